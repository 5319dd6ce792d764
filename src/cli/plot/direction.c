/* Where in the room an object is heard from the right direction: on the array, and in stereo. */
#include "base/numbers.h"
#include "cli/plot/subject.h"
#include "io/plot/heat_map.h"
#include "scene/laws.h"
#include "scene/scene.h"

#include <stdlib.h>

/* Where differences in time between the ears decide the direction. */
#define LOW_HZ 300.0
#define HIGH_HZ 1300.0
#define MOST_ERROR_DEG 30.0
/* Arrows turn white where the colour behind them is this far along the palette. */
#define DARK_SHARE 0.55

enum { SIDE = 400, GAP = 44, CAPTION = 20, FREQUENCIES = 24, ARROWS = 11, SEATS_PER_SIDE = 7 };

/* One of the two maps. */
typedef struct System {
    const Field *field;
    Point source; /* where the sound should seem to be */
    bool plane;
} System;

typedef struct Stereo {
    Array pair;
    Field field;
    Point phantom;
    bool panned; /* the object is within the pair's width */
} Stereo;

static double error_at(const void *context, Point at) {
    const System *system = context;
    if (array_hides(system->field->array, at))
        return NAN;
    return fabs(field_direction_error_deg(system->field, at, system->source, system->plane));
}

static double audience_error_deg(const System *system) {
    const Array *array = system->field->array;
    double sum_deg = 0;
    for (int row = 0; row < SEATS_PER_SIDE; row++)
        for (int column = 0; column < SEATS_PER_SIDE; column++) {
            const Point seat = {array->audience_width_m * (column / (SEATS_PER_SIDE - 1.0) - 0.5),
                                array->audience_depth_m * (row / (SEATS_PER_SIDE - 1.0) - 0.5)};
            sum_deg +=
                fabs(field_direction_error_deg(system->field, seat, system->source, system->plane));
        }
    return sum_deg / (SEATS_PER_SIDE * SEATS_PER_SIDE);
}

static double nearest_speaker_m(const Array *array) {
    double distance_m = INFINITY;
    for (size_t i = 0; i < array->speaker_count; i++)
        if (!array->speakers[i].subwoofer)
            distance_m = fmin(distance_m, point_length(array->speakers[i].position));
    return distance_m;
}

/* A pair as far ahead as the array is, panned by the tangent law. It is judged by its own phantom
 * image, on the line between the two, unless the object is beyond what it can pan to. */
static void set_up_stereo(Stereo *stereo, const Subject *subject, double width_deg) {
    const double ahead_m = nearest_speaker_m(&subject->array);
    const double azimuth_deg = point_azimuth(subject->drive.position);
    const double half_base_m = ahead_m * tan(radians(width_deg));
    stereo->pair = subject->array;
    stereo->pair.speaker_count = 2;
    stereo->pair.speakers[0] = (Speaker){.position = {-half_base_m, ahead_m}, .facing_deg = 180};
    stereo->pair.speakers[1] = (Speaker){.position = {half_base_m, ahead_m}, .facing_deg = 180};
    stereo->panned = fabs(azimuth_deg) <= width_deg;
    stereo->phantom =
        point_from_polar(azimuth_deg, ahead_m / cos(radians(fmin(fabs(azimuth_deg), width_deg))));
    stereo->field = subject->field;
    stereo->field.array = &stereo->pair;
    const PanGains gains = pan_gains(azimuth_deg, width_deg);
    for (size_t i = 0; i < FREQUENCIES; i++) {
        stereo->field.feeds[i][0] = gains.left;
        stereo->field.feeds[i][1] = gains.right;
    }
}

static void draw_arrows(const Axes *axes, const System *system) {
    for (int row = 0; row < ARROWS; row++)
        for (int column = 0; column < ARROWS; column++) {
            const Point at = {lerp(axes->x.low, axes->x.high, (column + 0.5) / ARROWS),
                              lerp(axes->y.low, axes->y.high, (row + 0.5) / ARROWS)};
            const double error_deg = error_at(system, at);
            if (!isnan(error_deg))
                plan_arrow(axes, at, field_direction_deg(system->field, at), 15,
                           error_deg > DARK_SHARE * MOST_ERROR_DEG ? COLOUR_PAPER : COLOUR_NOTE);
        }
}

static void draw_panel(const Axes *axes, HeatMap map, const System *system, const char *name) {
    map.context = system;
    heat_map_draw(&map, axes);
    draw_arrows(axes, system);
    axes_frame(axes);
    cairo_t *pen = figure_pen(axes->figure);
    const Point place = {axes->box.left, axes->box.top - 14};
    pen_text(pen, place, (TextStyle){TEXT_NORMAL, COLOUR_INK, .bold = true}, "%s", name);
    pen_text(pen, (Point){place.x + axes->box.width, place.y},
             (TextStyle){TEXT_SMALL, COLOUR_NOTE, .align = 1},
             "mean over the audience: %.1f" DEGREE, audience_error_deg(system));
}

static void draw_maps(Figure *figure, const PlotRequest *request, const Subject *subject,
                      const Stereo *stereo) {
    Extent extent = {0};
    extent_include_array(&extent, &subject->array);
    extent_include_array(&extent, &stereo->pair);
    Box box = {FIGURE_MARGIN + AXES_LEFT, FIGURE_HEADING + CAPTION, SIDE, SIDE};
    const Axes left = plan_axes(figure, box, extent, 0.14);
    box.left += SIDE + GAP;
    Axes right = plan_axes(figure, box, extent, 0.14);
    right.y.label = NULL;
    const HeatMap map = {
        .palette = PALETTE_RISING,
        .scale = {0, MOST_ERROR_DEG, "direction error (degrees)", false},
        .value = error_at,
        .cell = 2,
        .thread_count = settings_threads(request->settings),
    };
    draw_panel(&left, map,
               &(System){&subject->field, subject->drive.position, subject->drive.plane},
               "Wave field synthesis");
    subject_mark(subject, &left);
    draw_panel(&right, map, &(System){&stereo->field, stereo->phantom, false}, "Plain stereo");
    plan_speakers(&right, &stereo->pair);
    plan_audience(&right, &stereo->pair);
    plan_marker(&right, stereo->phantom, COLOUR_INK, stereo->panned ? "phantom image" : "object");
    heat_map_bar(&map, &right);
}

static Figure *draw(const PlotRequest *request, Subject *subject, Error *error) {
    const double centre_hz = request->options->frequency_hz;
    const double low_hz = isnan(centre_hz) ? LOW_HZ : centre_hz * M_SQRT1_2;
    const double high_hz = isnan(centre_hz) ? HIGH_HZ : centre_hz * M_SQRT2;
    field_init(&subject->field, &subject->array, low_hz, high_hz, FREQUENCIES);
    field_drive(&subject->field, subject->driver, &subject->drive);
    Stereo *stereo = malloc(sizeof *stereo);
    if (!stereo) {
        error_set(error, "out of memory");
        return NULL;
    }
    const double width_deg = request->settings->width_deg;
    set_up_stereo(stereo, subject, isnan(width_deg) ? DEFAULT_WIDTH_DEG : width_deg);
    Figure *figure = figure_create(request->format,
                                   2 * (FIGURE_MARGIN + SIDE) + AXES_LEFT + GAP + COLOUR_BAR_WIDTH,
                                   FIGURE_HEADING + CAPTION + SIDE + AXES_BELOW, error);
    if (figure) {
        figure_heading(figure, "Direction error over the room",
                       "%s, from %.0f to %.0f Hz. Arrows point to where the sound comes from; the "
                       "rectangle is the audience.",
                       subject->caption, low_hz, high_hz);
        draw_maps(figure, request, subject, stereo);
    }
    free(stereo);
    return figure;
}

Figure *picture_direction(const PlotRequest *request, Error *error) {
    return subject_draw(draw, request, error);
}
