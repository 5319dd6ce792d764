/* An HRTF set as minimum-phase spectra and time differences, at the rate of the output. */
#ifndef WFSMIX_RENDER_HEAD_HRTF_SPECTRA_H
#define WFSMIX_RENDER_HEAD_HRTF_SPECTRA_H

#include "base/error.h"
#include "base/numbers.h"
#include "scene/hrtf_set.h"

/* Rows are indexed by EAR_COUNT * measurement + ear. */
typedef struct HrtfSpectra {
    size_t size, bin_count; /* of the transform; size / 2 + 1 */
    double bin_hz;
    float **log_magnitudes; /* equalised, and at the set's fixed gain */
    float **phases;         /* the minimum phase that goes with them, not wrapped */
    /* Per measurement: how much later the left ear must come, on top of those phases, for the
     * measured time difference in the band where hearing follows the waveform. */
    double *left_lags_s;
} HrtfSpectra;

static inline double spectrum_between_bins(const float *values, double bin) {
    const size_t below = (size_t)bin;
    return lerp(values[below], values[below + 1], bin - (double)below);
}

/* The rows live in the pool. */
bool hrtf_spectra_make(HrtfSpectra *spectra, const HrtfSet *set, int rate_hz, Pool *pool,
                       Error *error);

#endif
