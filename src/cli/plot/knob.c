/* The ways that a scene's objects take as the knob turns. */
#include "engine/knob.h"

#include "base/numbers.h"
#include "cli/plot/pictures.h"
#include "io/array_file.h"
#include "io/plot/plan.h"

#include <stdlib.h>

enum { SIDE = 440, GAP = 72, STEPS = 300, MOST_NAMED = 8, NAMES_PER_ROW = 4 };

/* What a panel shows of an object at a setting of the knob. */
typedef Point (*View)(const Knob *knob, size_t object, double setting);

static Point from_above(const Knob *knob, size_t object, double setting) {
    return knob_position(knob, object, setting);
}

static Point over_the_knob(const Knob *knob, size_t object, double setting) {
    return (Point){setting,
                   point_azimuth(arrangements_position(&knob->arrangements, object, setting))};
}

static double stop_setting(const Knob *knob, size_t stop) {
    return (double)stop / (double)(knob->arrangements.stop_count - 1);
}

static void draw_way(const Axes *axes, const Knob *knob, size_t object, View view) {
    cairo_t *pen = figure_pen(axes->figure);
    Point last = {NAN, NAN};
    for (int step = 0; step <= STEPS; step++) {
        const Point place = axes_place(axes, view(knob, object, (double)step / STEPS));
        /* An azimuth wraps behind the listener. */
        if (fabs(place.y - last.y) < axes->box.height / 2)
            cairo_line_to(pen, place.x, place.y);
        else
            cairo_move_to(pen, place.x, place.y);
        last = place;
    }
    pen_stroke(pen, series_colour(object), 1.5);
}

static void draw_panel(const Axes *axes, const Knob *knob, View view, const char *name) {
    cairo_t *pen = figure_pen(axes->figure);
    const Arrangements *arrangements = &knob->arrangements;
    axes_frame(axes);
    for (size_t object = 0; object < arrangements->object_count; object++)
        draw_way(axes, knob, object, view);
    for (size_t stop = arrangements->stop_count; stop-- > 0;)
        for (size_t object = 0; object < arrangements->object_count; object++)
            pen_dot(pen, axes_place(axes, view(knob, object, stop_setting(knob, stop))),
                    stop ? 2.8 : 5.5, series_colour(object));
    pen_text(pen, (Point){axes->box.left, axes->box.top - 14},
             (TextStyle){TEXT_NORMAL, COLOUR_INK, .bold = true}, "%s", name);
}

/* `array` is NULL on a head. */
static void draw_panels(Figure *figure, Box box, const Knob *knob, const Array *array) {
    Extent extent = {knob->listener.position, knob->listener.position};
    double widest_deg = 10;
    if (array)
        extent_include_array(&extent, array);
    for (size_t object = 0; object < knob->arrangements.object_count; object++)
        for (int step = 0; step <= STEPS; step++) {
            const double setting = (double)step / STEPS;
            extent_include(&extent, from_above(knob, object, setting));
            widest_deg = fmax(widest_deg, fabs(over_the_knob(knob, object, setting).y));
        }
    const Axes plan = plan_axes(figure, box, extent, 0.08);
    axes_grid(&plan);
    if (array)
        plan_speakers(&plan, array);
    plan_listener(&plan, knob->listener);
    draw_panel(&plan, knob, from_above, "From above");

    box.left += SIDE + GAP;
    const Axes turning = {figure,
                          box,
                          {-0.03, 1.03, "knob", false},
                          {-1.1 * widest_deg, 1.1 * widest_deg, "azimuth (degrees)", false}};
    axes_grid(&turning);
    draw_panel(&turning, knob, over_the_knob, "As the knob turns");
}

static Figure *draw(const PlotRequest *request, const Knob *knob, const Array *array,
                    Error *error) {
    const size_t count = knob->arrangements.object_count, named = min_size(count, MOST_NAMED);
    const size_t rows = (named + NAMES_PER_ROW - 1) / NAMES_PER_ROW;
    const Box box = {FIGURE_MARGIN + AXES_LEFT, FIGURE_HEADING + (double)(rows + 1) * LEGEND_HEIGHT,
                     SIDE, SIDE};
    Figure *figure = figure_create(request->format, box.left + 2 * SIDE + GAP + FIGURE_MARGIN,
                                   box.top + SIDE + AXES_BELOW, error);
    if (!figure)
        return NULL;
    figure_heading(figure, "The knob's arrangements",
                   "%zu stops, the first drawn large, for %zu object%s of %s",
                   knob->arrangements.stop_count, count, count == 1 ? "" : "s", request->title);
    Point legend = {0, FIGURE_HEADING + 4 - LEGEND_HEIGHT};
    for (size_t object = 0; object < named; object++) {
        if (object % NAMES_PER_ROW == 0)
            legend = (Point){box.left, legend.y + LEGEND_HEIGHT};
        legend_add(figure, &legend, series_colour(object), 0, knob->names[object]);
    }
    draw_panels(figure, box, knob, array);
    return figure;
}

Figure *picture_knob(const PlotRequest *request, Error *error) {
    const Settings *settings = request->settings;
    const bool speakers = settings->target == TARGET_ARRAY || settings->target == TARGET_BINAURAL;
    Array array;
    if (speakers && !array_file_read(settings->array_file, &array, error))
        return NULL;
    Knob *knob = knob_plan_input(request->input, settings, request->reporter, error);
    Figure *figure = NULL;
    if (knob && knob->arrangements.object_count)
        figure = draw(request, knob, speakers ? &array : NULL, error);
    else if (knob)
        error_set(error, "%s: there are no objects, so the knob has nothing to move",
                  request->input);
    free(knob);
    return figure;
}
