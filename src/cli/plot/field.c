/* The pressure that an object's feeds make, at one instant of one frequency. */
#include "cli/plot/subject.h"
#include "io/plot/heat_map.h"

#include <stdio.h>

#define DEFAULT_FREQUENCY_HZ 800.0
#define PRESSURE_RANGE 2.0
/* Behind the speakers, the wave that they imitate is drawn with this amplitude. */
#define GHOST_AMPLITUDE 0.4
/* The view takes in an object up to this many times as far away as the furthest speaker. */
#define FURTHEST_SHOWN 3.0

enum { SIDE = 560, SHORTEST_WAVE_POINTS = 2 /* four pixels */ };

typedef struct Wave {
    const Subject *subject;
    double wavenumber;
    double complex turn; /* puts a crest on the reference seat */
    bool ghost;
} Wave;

static double pressure_at(const void *context, Point at) {
    const Wave *wave = context;
    const Subject *subject = wave->subject;
    if (!array_hides(&subject->array, at))
        return creal(wave->turn * field_pressure(&subject->field, at));
    const Point source = subject->drive.position;
    const double further_m = subject->drive.plane
                                 ? -point_dot(at, point_from_polar(point_azimuth(source), 1))
                                 : point_distance(at, source) - point_length(source);
    return wave->ghost ? GHOST_AMPLITUDE * cos(wave->wavenumber * further_m) : NAN;
}

static Extent view_of(const Subject *subject) {
    Extent extent = {0};
    extent_include_array(&extent, &subject->array);
    const double radius_m = fmax(point_length(extent.low), point_length(extent.high));
    if (!subject->drive.plane && point_length(subject->drive.position) < FURTHEST_SHOWN * radius_m)
        extent_include(&extent, subject->drive.position);
    return extent;
}

static Figure *draw(const PlotRequest *request, Subject *subject, Error *error) {
    const double asked_hz = request->options->frequency_hz;
    const double frequency_hz = isnan(asked_hz) ? DEFAULT_FREQUENCY_HZ : asked_hz;
    field_init(&subject->field, &subject->array, frequency_hz, frequency_hz, 1);
    field_drive(&subject->field, subject->driver, &subject->drive);
    const Wave wave = {subject, 2 * M_PI * frequency_hz / subject->array.sound_speed_m_s,
                       cexp(-I * carg(field_pressure(&subject->field, (Point){0, 0}))),
                       subject->drive.plane ||
                           array_hides(&subject->array, subject->drive.position)};

    const Box box = {FIGURE_MARGIN + AXES_LEFT, FIGURE_HEADING, SIDE, SIDE};
    Figure *figure =
        figure_create(request->format, box.left + SIDE + COLOUR_BAR_WIDTH + FIGURE_MARGIN,
                      box.top + SIDE + AXES_BELOW, error);
    if (!figure)
        return NULL;
    char title[64];
    snprintf(title, sizeof title, "Wave field at %g Hz", frequency_hz);
    figure_heading(figure, title, "%s.%s", subject->caption,
                   wave.ghost ? " Pale, behind the speakers: the wave that they imitate." : "");
    const Axes axes = plan_axes(figure, box, view_of(subject), 0.12);
    const double wave_points = 2 * M_PI / wave.wavenumber * SIDE / (axes.x.high - axes.x.low);
    if (wave_points < SHORTEST_WAVE_POINTS)
        report_notice(request->reporter,
                      "at %g Hz the waves are too short to draw at this scale, so the pattern is "
                      "partly moire; try a lower --frequency",
                      frequency_hz);
    const HeatMap map = {
        .palette = PALETTE_SIGNED,
        .scale = {-PRESSURE_RANGE, PRESSURE_RANGE, "sound pressure, against the ideal at the seat",
                  false},
        .value = pressure_at,
        .context = &wave,
        .cell = wave_points < 4 * SHORTEST_WAVE_POINTS ? 0.5 : 1,
        .thread_count = settings_threads(request->settings),
    };
    heat_map_draw(&map, &axes);
    subject_mark(subject, &axes);
    axes_frame(&axes);
    heat_map_bar(&map, &axes);
    return figure;
}

Figure *picture_field(const PlotRequest *request, Error *error) {
    return subject_draw(draw, request, error);
}
