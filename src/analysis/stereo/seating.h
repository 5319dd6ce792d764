/* Gives each direction a slot, so that an instrument keeps its own. */
#ifndef WFSMIX_ANALYSIS_STEREO_SEATING_H
#define WFSMIX_ANALYSIS_STEREO_SEATING_H

#include "analysis/stereo/directions.h"
#include "analysis/stereo/sections.h"
#include "analysis/stereo/timeline.h"

/* Starts as {.slot_count = n}. */
typedef struct Seating {
    size_t slot_count;
    Layout layout; /* a vacant slot keeps its last azimuth */
    bool used[MAX_OBJECTS];
    bool provisional; /* its objects stand for nothing yet, and may go anywhere */
} Seating;

/* What the slots sounded like before a change of section, and the directions after it. */
typedef struct Timbres {
    Timbre of_slots[MAX_OBJECTS], of_directions[MAX_OBJECTS];
} Timbres;

/* `timbres` is NULL within a section. There are no more directions than slots. */
void seating_assign(Seating *seating, const Directions *directions, const Timbres *timbres);

Directions seating_directions(const Seating *seating);

#endif
