#include "io/plot/axes.h"

#include "base/bounds.h"
#include "base/numbers.h"

#include <stdio.h>

enum { TICK_LENGTH = 4, TICK_SPACING = 44, MOST_LEGEND_WIDTH = 190 };

double scale_share(Scale scale, double value) {
    return scale.logarithmic ? log(value / scale.low) / log(scale.high / scale.low)
                             : (value - scale.low) / (scale.high - scale.low);
}

static double scale_value(Scale scale, double share) {
    return scale.logarithmic ? scale.low * pow(scale.high / scale.low, share)
                             : lerp(scale.low, scale.high, share);
}

/* 1, 2, 5, 10, 20 and so on, from index 0. */
static double round_number(int index) {
    static const double digits[] = {1, 2, 5};
    const int decade = (int)floor(index / 3.0);
    return digits[index - 3 * decade] * pow(10, decade);
}

/* Allows for rounding, so that a round value gets its own index. */
static int round_index_from(double value) {
    int index = 3 * (int)floor(log10(value));
    while (round_number(index) < value * (1 - 1e-9))
        index++;
    return index;
}

static bool add_tick(Ticks *ticks, Scale scale, double value) {
    if (ticks->count == MOST_TICKS || scale_share(scale, value) > 1 + 1e-9)
        return false;
    const bool thousands = scale.logarithmic && value >= 1000;
    snprintf(ticks->labels[ticks->count], sizeof ticks->labels[0], "%s%g%s", value < 0 ? MINUS : "",
             fabs(thousands ? value / 1000 : value), thousands ? "k" : "");
    ticks->values[ticks->count++] = value;
    return true;
}

Ticks scale_ticks(Scale scale, double length, double spacing) {
    Ticks ticks = {0};
    if (scale.logarithmic) {
        for (int index = round_index_from(scale.low); add_tick(&ticks, scale, round_number(index));)
            index++;
        return ticks;
    }
    const double step = round_number(round_index_from((scale.high - scale.low) * spacing / length));
    const double first = ceil(scale.low / step - 1e-9);
    while (add_tick(&ticks, scale, (first + (double)ticks.count) * step))
        continue;
    return ticks;
}

Point axes_place(const Axes *axes, Point values) {
    return (Point){axes->box.left + axes->box.width * scale_share(axes->x, values.x),
                   axes->box.top + axes->box.height * (1 - scale_share(axes->y, values.y))};
}

Point axes_values(const Axes *axes, Point place) {
    return (Point){scale_value(axes->x, (place.x - axes->box.left) / axes->box.width),
                   scale_value(axes->y, 1 - (place.y - axes->box.top) / axes->box.height)};
}

static void trace_box(const Axes *axes) {
    cairo_rectangle(figure_pen(axes->figure), axes->box.left, axes->box.top, axes->box.width,
                    axes->box.height);
}

void axes_clip(const Axes *axes) {
    cairo_save(figure_pen(axes->figure));
    trace_box(axes);
    cairo_clip(figure_pen(axes->figure));
}

/* A line at each tick from the left or the bottom edge, `across` to the right or `up`. */
static void trace_ticks(const Axes *axes, double across, double up) {
    cairo_t *pen = figure_pen(axes->figure);
    const Ticks x = scale_ticks(axes->x, axes->box.width, TICK_SPACING);
    const Ticks y = scale_ticks(axes->y, axes->box.height, TICK_SPACING);
    for (size_t i = 0; i < x.count + y.count; i++) {
        const bool vertical = i < x.count;
        const Point start =
            axes_place(axes, vertical ? (Point){x.values[i], axes->y.low}
                                      : (Point){axes->x.low, y.values[i - x.count]});
        cairo_move_to(pen, start.x, start.y);
        cairo_rel_line_to(pen, vertical ? 0 : across, vertical ? -up : 0);
    }
}

void axes_grid(const Axes *axes) {
    trace_ticks(axes, axes->box.width, axes->box.height);
    pen_stroke(figure_pen(axes->figure), COLOUR_GRID, 1);
}

void axes_frame(const Axes *axes) {
    cairo_t *pen = figure_pen(axes->figure);
    const Box box = axes->box;
    const double bottom = box.top + box.height;
    trace_box(axes);
    trace_ticks(axes, -TICK_LENGTH, -TICK_LENGTH);
    pen_stroke(pen, COLOUR_RULE, 1);

    const Ticks x = scale_ticks(axes->x, box.width, TICK_SPACING);
    for (size_t i = 0; i < x.count; i++)
        pen_text(pen, (Point){axes_place(axes, (Point){x.values[i], axes->y.low}).x, bottom + 14},
                 (TextStyle){TEXT_SMALL, COLOUR_NOTE, .align = 0.5}, "%s", x.labels[i]);
    const Ticks y = scale_ticks(axes->y, box.height, TICK_SPACING);
    for (size_t i = 0; i < y.count; i++)
        pen_text(pen, (Point){box.left - 8, axes_place(axes, (Point){axes->x.low, y.values[i]}).y},
                 (TextStyle){TEXT_SMALL, COLOUR_NOTE, .align = 1}, "%s", y.labels[i]);
    if (axes->x.label)
        pen_text(pen, (Point){box.left + box.width / 2, bottom + 34},
                 (TextStyle){TEXT_NORMAL, COLOUR_INK, .align = 0.5}, "%s", axes->x.label);
    if (axes->y.label)
        pen_text(pen, (Point){box.left - AXES_LEFT + 6, box.top + box.height / 2},
                 (TextStyle){TEXT_NORMAL, COLOUR_INK, .align = 0.5, .upwards = true}, "%s",
                 axes->y.label);
}

void axes_trace(const Axes *axes, const Point *values, size_t count) {
    cairo_t *pen = figure_pen(axes->figure);
    cairo_new_sub_path(pen);
    for (size_t i = 0; i < count; i++) {
        const Point place = axes_place(axes, values[i]);
        cairo_line_to(pen, place.x, place.y);
    }
}

/* After Okabe and Ito, whose colours stay apart under colour blindness; their yellow is too pale
 * for a line, and gives way to a brown. */
Colour series_colour(size_t index) {
    static const Colour colours[] = {0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7,
                                     0xe69f00, 0x56b4e9, 0x7a5230, 0x3e4c59};
    return colours[index % COUNT_OF(colours)];
}

void legend_add(Figure *figure, Point *place, Colour colour, double line_width, const char *name) {
    cairo_t *pen = figure_pen(figure);
    if (line_width > 0) {
        cairo_move_to(pen, place->x, place->y);
        cairo_rel_line_to(pen, 18, 0);
        pen_stroke(pen, colour, line_width);
    } else {
        pen_dot(pen, (Point){place->x + 4, place->y}, 4, colour);
    }
    place->x += line_width > 0 ? 24 : 14;
    place->x += 20 + pen_text(pen, *place,
                              (TextStyle){TEXT_SMALL, COLOUR_INK, .most_width = MOST_LEGEND_WIDTH},
                              "%s", name);
}
