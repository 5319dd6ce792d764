/* Kernels on whole blocks of samples: mixing, peaks and interleaving. */
#ifndef WFSMIX_DSP_KERNELS_BLOCK_H
#define WFSMIX_DSP_KERNELS_BLOCK_H

#include "dsp/kernels/isa.h"

#include <stddef.h>

/* A block is BLOCK_FRAMES floats. A ramp goes linearly from `from`, the gain just before the block,
 * to `to` at its last frame. */
typedef struct BlockKernels {
    /* out = in * ramp; they may be the same block */
    void (*scale)(float *out, const float *in, float from, float to);
    /* out += in * ramp */
    void (*mix)(float *out, const float *in, float from, float to);
    /* out = in * gains, frame by frame; they may be the same block */
    void (*multiply)(float *out, const float *in, const float *gains);
    /* The largest magnitude; not finite if any sample is not. */
    float (*peak)(const float *in);
    /* out[frame * channel_count + channel] = in[channel][frame], for any number of frames */
    void (*interleave)(float *out, const float *const *in, size_t channel_count, size_t frames);
} BlockKernels;

extern const BlockKernels block_plain, block_avx2, block_avx512;

static inline const BlockKernels *block_kernels(Isa isa) {
    return ISA_SELECT(block, isa);
}

#endif
