/* Chooses the directions of a mix's objects from its pan histogram. */
#ifndef WFSMIX_ANALYSIS_STEREO_DIRECTIONS_H
#define WFSMIX_ANALYSIS_STEREO_DIRECTIONS_H

#include "analysis/stereo/voter.h"

typedef struct Directions {
    size_t count;
    double azimuths_deg[MAX_OBJECTS];
} Directions;

typedef struct DirectionRules {
    size_t most;
    bool fill;      /* exactly `most`, rather than from 1 to that many */
    double caution; /* at least 1: a direction that is not held needs so many times the evidence */
} DirectionRules;

/* First the peaks that are instruments, then as many more as cover what lies between and beside
 * them; from left to right. Where it matters little, the `held` directions stay as they are. The
 * histograms are normalised or empty. */
Directions directions_choose(const Poll *poll, const Directions *held, DirectionRules rules);

#endif
