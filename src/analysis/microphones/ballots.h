/* Independent components of a recording, bin by bin, as votes on where sound comes from. */
#ifndef WFSMIX_ANALYSIS_MICROPHONES_BALLOTS_H
#define WFSMIX_ANALYSIS_MICROPHONES_BALLOTS_H

#include "analysis/microphones/spectra.h"
#include "base/pool.h"

/* Votes are counted for this many places at once. */
enum { POLL_PLACES = 64 };

typedef struct Ballot {
    size_t bin;
    float weight;                          /* grows with its share of its bin's energy */
    float complex vector[MAX_MICROPHONES]; /* the conjugate of its compressed mixing vector */
} Ballot;

typedef struct Ballots {
    const Aperture *aperture;
    Ballot *ballots; /* by rising bin */
    size_t count;
    double bin_hz;
} Ballots;

/* Runs ICA on each bin. The ballots live in the pool. Needs lapack_acquire(). */
bool ballots_collect(Ballots *ballots, Pool *pool, const Excerpts *excerpts, const Crew *crew,
                     Error *error);

/* votes[ballot * POLL_PLACES + place], from 0 to 1: how well each ballot fits a source at each
 * place. Phases are compared across the whole layout up to `coherent_hz`. */
void ballots_poll(const Ballots *ballots, const Place *places, double coherent_hz, float *votes);

#endif
