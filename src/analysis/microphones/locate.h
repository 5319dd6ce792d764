/* Finds how many sources a recording holds, and where they stand. */
#ifndef WFSMIX_ANALYSIS_MICROPHONES_LOCATE_H
#define WFSMIX_ANALYSIS_MICROPHONES_LOCATE_H

#include "analysis/microphones/spectra.h"

enum { MAX_FOUND_SOURCES = 16 };

/* How much of the sound points to each spot of the room, seen from above. */
typedef struct EvidenceMap {
    float *values; /* [row * columns + column], from 0 to 1; owned */
    size_t columns, rows;
    Point first;   /* where values[0] is; columns go right and rows go to the front */
    double step_m; /* between neighbours */
} EvidenceMap;

typedef struct FoundSource {
    Place place;
    double evidence; /* the share of all votes that it alone explains */
    Arrival arrival;
} FoundSource;

/* Starts as {0}. */
typedef struct Findings {
    FoundSource sources[MAX_FOUND_SOURCES]; /* from left to right */
    size_t count;
    EvidenceMap map;
} Findings;

/* A `wanted_count` of 0 finds the count, which may be 0. Needs lapack_acquire(). */
bool locate_sources(const Excerpts *excerpts, const MicrophoneLayout *layout, size_t wanted_count,
                    const Crew *crew, Findings *findings, Error *error);

void findings_clear(Findings *findings);

#endif
