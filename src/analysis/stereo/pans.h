/* A layout in the form that the tile kernels take. */
#ifndef WFSMIX_ANALYSIS_STEREO_PANS_H
#define WFSMIX_ANALYSIS_STEREO_PANS_H

#include "analysis/stereo/timeline.h"
#include "dsp/kernels/tiles.h"

typedef struct PannedSlots {
    Pans pans;
    size_t slots[MAX_OBJECTS]; /* of each of them */
} PannedSlots;

/* The layout has at least one object. */
void panned_slots_set(PannedSlots *panned, const Layout *layout);

#endif
