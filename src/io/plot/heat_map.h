/* Values over a plane, shown as colours, and the bar that explains them. */
#ifndef WFSMIX_IO_PLOT_HEAT_MAP_H
#define WFSMIX_IO_PLOT_HEAT_MAP_H

#include "io/plot/axes.h"

typedef enum Palette {
    PALETTE_SIGNED, /* from blue through near-white to red */
    PALETTE_RISING, /* from pale yellow to deep purple, darker all the way */
} Palette;

/* The room that a bar takes to the right of its axes. */
enum { COLOUR_BAR_WIDTH = 76 };

typedef struct HeatMap {
    Palette palette;
    Scale scale; /* values beyond it get the colour of its end */
    /* Called from several threads at once, with the axes' values. NaN leaves a neutral shade. */
    double (*value)(const void *context, Point at);
    const void *context;
    double cell; /* the side of the squares that get one value each, in points */
    int thread_count;
} HeatMap;

Colour palette_colour(Palette palette, double share);

/* Fills the axes' rectangle. */
void heat_map_draw(const HeatMap *map, const Axes *axes);

void heat_map_bar(const HeatMap *map, const Axes *beside);

#endif
