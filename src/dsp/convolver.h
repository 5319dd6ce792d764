/* Convolves any number of mono signals, each with its own stereo filter, into one stereo mix.
 *
 * Filters are cut into partitions of one block, so there is no latency. The mix is summed as
 * spectra: a signal costs one transform, and changing its filter needs none more. */
#ifndef WFSMIX_DSP_CONVOLVER_H
#define WFSMIX_DSP_CONVOLVER_H

#include "base/error.h"
#include "base/pool.h"
#include "dsp/kernels/convolution.h"

typedef struct ConvolverFilter {
    StereoSpectrum *partitions;
    size_t first, count; /* those before the first, and from the count on, are silent */
} ConvolverFilter;

/* A signal's recent past. */
typedef struct ConvolverInput {
    float *last_block;
    Spectrum *ring;
    size_t capacity, newest;
    size_t filled;        /* spectra since it was last cleared; 0 once it has rung out */
    size_t silent_blocks; /* in a row, up to now */
} ConvolverInput;

/* For filters of up to `blocks` blocks. The caller tests the pool. */
ConvolverFilter convolver_filter_take(Pool *pool, size_t blocks);
ConvolverInput convolver_input_take(Pool *pool, size_t blocks);

/* Drops partitions at both ends, as long as no frequency changes by more than `tolerance` times the
 * filter's root-mean-square gain. */
void convolver_filter_trim(ConvolverFilter *filter, double tolerance);

/* Forgets the past, and from now on keeps only as much of it as this filter needs, which must not
 * be more than the input was taken for. */
void convolver_input_fit(ConvolverInput *input, const ConvolverFilter *filter);

/* Forgets the past. */
void convolver_input_clear(ConvolverInput *input);

/* All but creation and destruction may run on the audio thread. */
typedef struct Convolver Convolver;

Convolver *convolver_create(Error *error);
void convolver_destroy(Convolver *convolver);

/* Sets one partition from a block of taps per channel, and makes it the filter's last. */
void convolver_set_partition(Convolver *convolver, ConvolverFilter *filter, size_t index,
                             const float *left, const float *right);

/* Sets a whole filter from `blocks` blocks of taps per channel. */
void convolver_set_filter(Convolver *convolver, ConvolverFilter *filter, const float *left,
                          const float *right, size_t blocks);

/* Takes a signal's next block; NULL is silence. Returns false if the signal has rung out, and so
 * need not be added. */
bool convolver_push(Convolver *convolver, ConvolverInput *input, const float *samples);

void convolver_add(Convolver *convolver, const ConvolverInput *input,
                   const ConvolverFilter *filter);

/* Adds the signal through a blend of two filters. The share of `to` ramps as in BlockKernels. */
void convolver_add_fading(Convolver *convolver, const ConvolverInput *input,
                          const ConvolverFilter *from, const ConvolverFilter *to,
                          float share_before, float share_after);

/* Adds the block's mix to two channels, and starts the next one. */
void convolver_mix_into(Convolver *convolver, float *const *channels);

#endif
