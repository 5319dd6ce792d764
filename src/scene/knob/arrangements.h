/* A row of very different arrangements of some objects, and the way from each to the next. */
#ifndef WFSMIX_SCENE_KNOB_ARRANGEMENTS_H
#define WFSMIX_SCENE_KNOB_ARRANGEMENTS_H

#include "base/bounds.h"
#include "base/error.h"
#include "base/geometry.h"

#include <stddef.h>

enum { MAX_KNOB_STOPS = 16, KNOB_GRID_POINTS = 80 };

/* The paper's 9 by 9 points 0.75 m apart, less the listener's own at the origin. */
void arrangement_grid(Point points[KNOB_GRID_POINTS]);

/* What can be chosen from. */
typedef struct ArrangementSpace {
    const Point *points; /* up to KNOB_GRID_POINTS, at least one */
    size_t point_count;
    size_t object_count;
    const double *products[MAX_OBJECTS]; /* per object, as from ear_spectra_products() */
} ArrangementSpace;

/* A place as the listener has it; the splines run in these two. */
typedef struct Bearing {
    double azimuth_deg, log_distance;
} Bearing;

typedef struct Arrangements {
    size_t object_count, stop_count;
    Point stops[MAX_KNOB_STOPS][MAX_OBJECTS];
    Bearing bearings[MAX_KNOB_STOPS][MAX_OBJECTS]; /* of the same */
    double candidate_count;
    /* The paper's Eq. 14: 1 if the stops' vectors are orthogonal, 1 / stop_count if all alike. */
    double diagonality;
    double random_diagonality; /* the mean for stops drawn at random from the candidates */
} Arrangements;

/* Picks the stops, at least two, and puts them in the order of the shortest path. With no objects
 * there are none. The same space always gives the same. */
bool arrangements_choose(Arrangements *arrangements, const ArrangementSpace *space,
                         size_t stop_count, Error *error);

/* Audio thread. Where an object is, from 0 at the first stop to 1 at the last. It never comes
 * nearer to the listener, or further to a side, than at the stops on either side. */
Point arrangements_position(const Arrangements *arrangements, size_t object, double setting);

#endif
