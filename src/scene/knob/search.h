/* The search for arrangements whose vectors are as near to orthogonal as can be. */
#ifndef WFSMIX_SCENE_KNOB_SEARCH_H
#define WFSMIX_SCENE_KNOB_SEARCH_H

#include "scene/knob/arrangements.h"

/* Each object has a seat of its own; seat s is on point s % point_count. There is one seat to a
 * point, unless there are more objects than points. */
typedef struct Seating {
    unsigned short seats[MAX_OBJECTS];
} Seating;

/* The seatings that count: unless there is only one object, at least one stands to each side. */
double search_candidate_count(const ArrangementSpace *space);

void search_stops(const ArrangementSpace *space, Seating *stops, size_t stop_count);

double search_diagonality(const ArrangementSpace *space, const Seating *stops, size_t stop_count);
double search_random_diagonality(const ArrangementSpace *space, size_t stop_count);

#endif
