/* An object's frequency response at a seat and over the audience, and the equaliser behind it. */
#include "base/numbers.h"
#include "cli/plot/subject.h"

#define LOW_HZ 20.0
#define HIGH_HZ 20000.0

enum { WIDTH = 840, HEIGHT = 400, FINE_POINTS = 1200, SMOOTH_POINTS = 241, PER_THIRD = 24 };

typedef enum Curve { CURVE_EXACT, CURVE_EQUALISER, CURVE_AUDIENCE, CURVE_SEAT, CURVE_COUNT } Curve;

static const struct {
    const char *name;
    Colour colour;
    double line_width;
} curves[CURVE_COUNT] = {
    [CURVE_EXACT] = {"at the seat, unsmoothed", 0xa9cbe3, 0.9},
    [CURVE_EQUALISER] = {"the object's equaliser", COLOUR_NOTE, 1.2},
    [CURVE_AUDIENCE] = {"mean over the audience", 0xd55e00, 2},
    [CURVE_SEAT] = {"at the seat", 0x0072b2, 2},
};

static double power_of(Curve curve, Subject *subject, Point seat, double frequency_hz) {
    Field *field = &subject->field;
    if (curve == CURVE_EQUALISER) {
        double complex bands[BAND_COUNT];
        drive_band_responses(subject->driver, &subject->drive, frequency_hz, bands);
        return pow(cabs(bands[BAND_LOW] + bands[BAND_HIGH]), 2);
    }
    if (curve == CURVE_EXACT)
        field_init(field, &subject->array, frequency_hz, frequency_hz, 1);
    else
        field_init_third(field, &subject->array, frequency_hz, PER_THIRD);
    field_drive(field, subject->driver, &subject->drive);
    return curve == CURVE_AUDIENCE ? field_audience_power(field) : field_power(field, seat);
}

static void draw_curve(const Axes *axes, Curve curve, Subject *subject, Point seat) {
    Point values[FINE_POINTS];
    const size_t count = curve == CURVE_EXACT ? FINE_POINTS : SMOOTH_POINTS;
    for (size_t i = 0; i < count; i++) {
        const double hz = LOW_HZ * pow(HIGH_HZ / LOW_HZ, (double)i / (double)(count - 1));
        values[i] = (Point){hz, db_from_power(power_of(curve, subject, seat, hz))};
    }
    axes_trace(axes, values, count);
    pen_stroke(figure_pen(axes->figure), curves[curve].colour, curves[curve].line_width);
}

static void mark_frequency(const Axes *axes, double frequency_hz, const char *name) {
    if (frequency_hz <= LOW_HZ || frequency_hz >= HIGH_HZ)
        return;
    cairo_t *pen = figure_pen(axes->figure);
    const Point top = axes_place(axes, (Point){frequency_hz, axes->y.high});
    cairo_move_to(pen, top.x, top.y);
    cairo_rel_line_to(pen, 0, axes->box.height);
    cairo_set_dash(pen, (double[]){3, 3}, 2, 0);
    pen_stroke(pen, COLOUR_RULE, 1);
    cairo_set_dash(pen, NULL, 0, 0);
    pen_text(pen, (Point){top.x + 6, top.y + 13},
             (TextStyle){TEXT_SMALL, COLOUR_NOTE, .halo = true}, "%s, %.0f Hz", name, frequency_hz);
}

static Figure *draw(const PlotRequest *request, Subject *subject, Error *error) {
    const Point asked = request->settings->listener.position;
    const Point seat = isnan(asked.x) ? (Point){0, 0} : asked;
    const Box box = {FIGURE_MARGIN + AXES_LEFT, FIGURE_HEADING + LEGEND_HEIGHT, WIDTH, HEIGHT};
    Figure *figure = figure_create(request->format, box.left + WIDTH + FIGURE_MARGIN,
                                   box.top + HEIGHT + AXES_BELOW, error);
    if (!figure)
        return NULL;
    figure_heading(figure, "Response at a seat",
                   "%s, heard at x = %g m, y = %g m in a free field; smoothed over a third of an "
                   "octave.",
                   subject->caption, seat.x, seat.y);
    const Axes axes = {figure,
                       box,
                       {LOW_HZ, HIGH_HZ, "frequency (Hz)", true},
                       {-25, 10, "level against the ideal at the reference seat (dB)", false}};
    axes_grid(&axes);
    axes_clip(&axes);
    mark_frequency(&axes, subject->traits.aliasing_hz, "aliasing");
    mark_frequency(&axes, subject->array.crossover_hz, "crossover");
    for (Curve curve = 0; curve < CURVE_COUNT; curve++)
        draw_curve(&axes, curve, subject, seat);
    cairo_restore(figure_pen(figure));
    axes_frame(&axes);
    Point legend = {box.left, box.top - 16};
    for (size_t curve = CURVE_COUNT; curve-- > 0;)
        legend_add(figure, &legend, curves[curve].colour, curves[curve].line_width,
                   curves[curve].name);
    return figure;
}

Figure *picture_response(const PlotRequest *request, Error *error) {
    return subject_draw(draw, request, error);
}
