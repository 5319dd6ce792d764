/* A rectangle of a figure with a scale along each side, and curves and legends for it. */
#ifndef WFSMIX_IO_PLOT_AXES_H
#define WFSMIX_IO_PLOT_AXES_H

#include "io/plot/figure.h"

/* A typeset minus, and a degree sign. */
#define MINUS "\xe2\x88\x92"
#define DEGREE "\xc2\xb0"

/* The room that ticks and labels take left of the rectangle, and below it down to the edge. */
enum { AXES_LEFT = 52, AXES_BELOW = 58, LEGEND_HEIGHT = 24 };

typedef struct Box {
    double left, top, width, height;
} Box;

typedef struct Scale {
    double low, high;
    const char *label; /* with its unit; NULL for none */
    bool logarithmic;
} Scale;

typedef struct Axes {
    Figure *figure;
    Box box;
    Scale x, y;
} Axes;

/* From 0 at `low` to 1 at `high`. */
double scale_share(Scale scale, double value);

enum { MOST_TICKS = 32 };

typedef struct Ticks {
    size_t count;
    double values[MOST_TICKS];
    char labels[MOST_TICKS][24];
} Ticks;

/* Round values, no closer than `spacing` points on a linear scale of that length. */
Ticks scale_ticks(Scale scale, double length, double spacing);

/* Where a pair of values is on the page, and the reverse. */
Point axes_place(const Axes *axes, Point values);
Point axes_values(const Axes *axes, Point place);

/* What is drawn from here until cairo_restore() stays within the rectangle. */
void axes_clip(const Axes *axes);

void axes_grid(const Axes *axes);

/* The outline, the ticks and the labels. */
void axes_frame(const Axes *axes);

/* Makes a path through pairs of values, for the caller to stroke or fill. */
void axes_trace(const Axes *axes, const Point *values, size_t count);

/* A colour for each of a few series, repeating after eight. */
Colour series_colour(size_t index);

/* One entry of a legend that runs to the right from `place`, which it moves on. A line of that
 * width, or a dot for a width of 0. */
void legend_add(Figure *figure, Point *place, Colour colour, double line_width, const char *name);

#endif
