/* The search for arrangements whose vectors are as near to orthogonal as can be. */
#ifndef WFSMIX_SCENE_KNOB_SEARCH_H
#define WFSMIX_SCENE_KNOB_SEARCH_H

#include "scene/knob/arrangements.h"

/* Each object has a seat of its own; seat s is on point s % point_count. There is one seat to a
 * point, unless there are more objects than points. */
typedef struct Seating {
    unsigned short seats[MAX_OBJECTS];
} Seating;

static inline Point seating_point(const ArrangementSpace *space, const Seating *seating,
                                  size_t object) {
    return space->points[seating->seats[object] % space->point_count];
}

/* How far the objects travel in all, from one seating to another: the paper's Eq. 21. */
double search_distance_m(const ArrangementSpace *space, const Seating *a, const Seating *b);

/* The seatings that count: unless there is only one object, at least one stands to each side. */
double search_candidate_count(const ArrangementSpace *space);

void search_stops(const ArrangementSpace *space, Seating *stops, size_t stop_count);

double search_diagonality(const ArrangementSpace *space, const Seating *stops, size_t stop_count);
double search_random_diagonality(const ArrangementSpace *space, size_t stop_count);

#endif
