/* A room seen from above: axes in metres, and the things that stand in it. */
#ifndef WFSMIX_IO_PLOT_PLAN_H
#define WFSMIX_IO_PLOT_PLAN_H

#include "io/plot/axes.h"
#include "scene/array.h"

/* A rectangle of the room. Start it as a single point. */
typedef struct Extent {
    Point low, high;
} Extent;

void extent_include(Extent *extent, Point point);

/* The speakers and the audience. */
void extent_include_array(Extent *extent, const Array *array);

/* Axes of equal scale that show an extent whole, with a margin of that share of its longer side. */
Axes plan_axes(Figure *figure, Box box, Extent extent, double margin_share);

/* Wedges that open the way they face; subwoofers are squares, and muted speakers hollow. */
void plan_speakers(const Axes *axes, const Array *array);

/* Its outline, and a cross at the reference seat. */
void plan_audience(const Axes *axes, const Array *array);

/* A head with a nose. */
void plan_listener(const Axes *axes, Pose listener);

/* An arrow of a length in points, centred on a place in the room. */
void plan_arrow(const Axes *axes, Point at, double azimuth_deg, double length, Colour colour);

/* A dot and its name, or an arrow at the edge for a position beyond it. */
void plan_marker(const Axes *axes, Point at, Colour colour, const char *name);

#endif
