/* A layout in the form that the tile kernels take. */
#ifndef WFSMIX_ANALYSIS_STEREO_PANS_H
#define WFSMIX_ANALYSIS_STEREO_PANS_H

#include "analysis/stereo/timeline.h"
#include "dsp/kernels/tiles.h"

typedef struct PannedSlots {
    Pans pans;
    size_t slots[MAX_OBJECTS]; /* of each of them */
    float crowding;            /* from 0 for objects far apart, to 1 for those that tile a hump */
} PannedSlots;

/* The layout has at least one object. */
void panned_slots_set(PannedSlots *panned, const Layout *layout);

#endif
