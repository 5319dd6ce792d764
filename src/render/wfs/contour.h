/* The speakers as the reference seat sees them: in order of azimuth, joined into stretches.
 *
 * Lines, rings and single speakers all become this, so nothing else needs to know an array's shape.
 * An object is in reach if a stretch lies in its direction. */
#ifndef WFSMIX_RENDER_WFS_CONTOUR_H
#define WFSMIX_RENDER_WFS_CONTOUR_H

#include "scene/array.h"

/* A focused source keeps this share of the array's distance from the seat. Nearer, most listeners
 * would sit before the focus, where the wave runs the wrong way. */
#define NEAREST_FOCUS_SHARE (1.0 / 3)

typedef struct ContourPoint {
    size_t speaker; /* its index in the array */
    Point position, normal;
    double azimuth_deg, distance_m;
    double facing;    /* the cosine between its normal and the way to the seat; positive */
    double spacing_m; /* to its nearest neighbour, muted or not; 0 if there is none */
    double width_m;   /* of the piece of the stretch that it stands for */
    double taper;     /* below 1 near the ends of a stretch */
    bool joined;      /* to the next point; the last one to the first */
} ContourPoint;

typedef struct Contour {
    /* Azimuths rise, by less than a turn in all. Unless the contour is closed, point 0 starts a
     * stretch. */
    ContourPoint points[MAX_SPEAKERS];
    size_t count;
} Contour;

/* Of all speakers but the subwoofers, muted or not. One that turns its back on the seat is left
 * out, unless all do. */
void contour_init(Contour *contour, const Array *array);

/* The part of `whole` that is not muted. Neighbours grow to fill a small hole; a large one ends the
 * stretch. Suits the audio thread. */
void contour_without(Contour *contour, const Contour *whole, const bool *muted);

/* The median spacing, or 0. */
double contour_spacing_m(const Contour *contour);

/* Where that spacing is half a wavelength, or 0. */
double contour_aliasing_hz(const Contour *contour, double sound_speed_m_s);

/* Where a direction meets the contour: `share` of the way from one point to the next. */
typedef struct Crossing {
    size_t point, next;
    double share;
    double azimuth_deg, distance_m, spacing_m;
    bool moved; /* the direction was out of reach, and this is the nearest that is not */
} Crossing;

/* The contour is not empty. */
Crossing contour_cross(const Contour *contour, double azimuth_deg);

/* As Renderer.reach, given the crossing of the position's azimuth. It keeps the distance where it
 * can, and with that the level. */
Point contour_reach(const Crossing *crossing, Point position, bool plane);

#endif
