/* Independent components of a recording, bin by bin, as votes on where sound comes from. */
#ifndef WFSMIX_ANALYSIS_MICROPHONES_VOTERS_H
#define WFSMIX_ANALYSIS_MICROPHONES_VOTERS_H

#include "analysis/microphones/diffuse.h"
#include "analysis/microphones/spectra.h"
#include "base/pool.h"

/* Above COHERENT_HZ, neighbouring bins say much the same, and one of this many is taken. */
enum { SPARSE_BIN_STEP = 4 };

typedef struct Voter {
    size_t bin;
    const Whitener *whitener; /* of its bin */
    float weight;
    float telling_vote; /* a vote above this is hardly due to chance */
    /* Its mixing vector: compressed, whitened and conjugated. */
    float complex vector[MAX_MICROPHONES];
} Voter;

typedef struct Voters {
    const Antenna *antenna;
    Voter *voters; /* by rising bin */
    size_t count;
    double bin_hz;
} Voters;

/* Runs ICA on each bin. The voters live in the pool. Needs lapack_acquire(). */
bool voters_collect(Voters *voters, Pool *pool, const Excerpts *excerpts, const Crew *crew,
                    Error *error);

#endif
