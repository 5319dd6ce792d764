/* Convolves a mono signal with one fixed stereo filter of seconds, at the same cost in every block.
 *
 * The filter's start is in partitions of one block, for no latency. The rest is in partitions of
 * sixteen, whose products are spread over the blocks that pass while the next one fills. */
#ifndef WFSMIX_DSP_LONG_CONVOLVER_H
#define WFSMIX_DSP_LONG_CONVOLVER_H

#include "base/error.h"

#include <stddef.h>

typedef struct LongConvolver LongConvolver;

LongConvolver *long_convolver_create(const float *left, const float *right, size_t frames,
                                     Error *error);
void long_convolver_destroy(LongConvolver *convolver);

/* Audio thread. Takes a block, and adds a block to each of two channels. */
void long_convolver_mix_into(LongConvolver *convolver, const float *samples,
                             float *const *channels);

#endif
