/* Turns spectra of objects, half a frame apart, into signals on a tape. */
#ifndef WFSMIX_ANALYSIS_STEREO_OVERLAP_H
#define WFSMIX_ANALYSIS_STEREO_OVERLAP_H

#include "analysis/stereo/tape.h"
#include "dsp/stft.h"

typedef struct Overlap {
    Tape *tape;
    size_t hop;
    size_t used_count; /* slots from this one on have always been silent */
    float **sums;      /* a frame per slot, and a spare one to pair with an odd object */
    Spectrum *silence;
    bool started;
} Overlap;

Overlap overlap_make(Pool *pool, Tape *tape, size_t hop);

/* Adds the next frame, in which `count` slots sound. The first is centred on the tape's start;
 * each later one completes a hop. `stft` is two hops long. */
void overlap_add(Overlap *overlap, Stft *stft, const Spectrum *spectra, const size_t *slots,
                 size_t count);

#endif
