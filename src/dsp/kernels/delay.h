/* Kernels that read one signal at many fractional delays (a Farrow structure).
 *
 * Each frame of the signal is expanded, once, into a polynomial in the fraction of the delay:
 *
 *     signal(frame - DELAY_REACH - fraction) = sum over t of row[t][frame] * fraction^t
 *
 * for fractions from -1/2 to 1/2. A tap then costs one multiplication per term, whether it moves or
 * not, and needs no filter of its own. */
#ifndef WFSMIX_DSP_KERNELS_DELAY_H
#define WFSMIX_DSP_KERNELS_DELAY_H

#include "base/bounds.h"
#include "dsp/kernels/isa.h"

#include <stdbool.h>
#include <stddef.h>

enum {
    DELAY_REACH = 8, /* frames either side that the expansion looks at, and so the least delay */
    DELAY_FINE_TERMS = 5,
    DELAY_COARSE_TERMS = 3,
    DELAY_COARSE_REACH = 2, /* a coarse expansion has no weights beyond it */
    DELAY_STRIDE = 16,      /* frames for which a moving tap keeps the whole part of its delay */
};

/* Row 0 is the signal itself. Row t weighs the frames k before and after by weights[t - 1][k] and
 * (-1)^t weights[t - 1][k], and the frame itself (k = 0) once. */
typedef struct DelayExpansion {
    size_t terms; /* DELAY_FINE_TERMS or DELAY_COARSE_TERMS */
    float weights[DELAY_FINE_TERMS - 1][DELAY_REACH + 1];
} DelayExpansion;

/* Rings of `length` frames, a multiple of BLOCK_FRAMES, each followed by a copy of its first block
 * and DELAY_STRIDE frames of any finite value. Aligned as a Pool aligns. */
typedef struct DelayRows {
    float *samples;
    size_t terms, length, row_stride;
    size_t head; /* where the newest block starts */
} DelayRows;

/* One tap per output. Delays are from DELAY_REACH to that plus the length less one block. */
typedef struct DelayTaps {
    const float *gains, *delay_frames;
    float scale; /* on all gains */
} DelayTaps;

typedef struct DelayKernels {
    /* Fills the block at the head from a block that follows 2 DELAY_REACH older frames in `in`. */
    void (*expand)(const DelayRows *rows, const DelayExpansion *expansion, const float *in);
    /* Adds a block to each output. Gains and delays ramp from `from`, just before the block, to
     * `to` at its last frame. It is accurate while a delay changes by less than 0.1 frames per
     * frame. */
    void (*read)(const DelayRows *rows, const DelayTaps *from, const DelayTaps *to,
                 float *const *outputs, size_t count);
} DelayKernels;

extern const DelayKernels delay_plain, delay_avx2, delay_avx512;

static inline const DelayKernels *delay_kernels(Isa isa) {
    return ISA_SELECT(delay, isa);
}

/* The rest is shared by the kernels. */

/* The nearest whole number to a delay that is not negative. */
static inline int delay_whole(float delay_frames) {
    return (int)(2 * delay_frames + 1) / 2;
}

/* Where in the rows a frame of the newest block is found at a whole delay. */
static inline size_t delay_index(const DelayRows *rows, int frame, int whole) {
    const ptrdiff_t index = (ptrdiff_t)rows->head + frame + DELAY_REACH - whole;
    return (size_t)(index < 0 ? index + (ptrdiff_t)rows->length : index);
}

/* One tap over a block: the values just before it, and their change per frame. */
typedef struct DelayRamp {
    float gain, gain_step, delay_frames, delay_step;
} DelayRamp;

/* False if the tap is silent. */
static inline bool delay_ramp(const DelayTaps *from, const DelayTaps *to, size_t tap,
                              DelayRamp *ramp) {
    if (from->gains[tap] == 0 && to->gains[tap] == 0)
        return false;
    ramp->gain = from->gains[tap] * from->scale;
    const bool steady = from->gains[tap] == to->gains[tap] && from->scale == to->scale;
    ramp->gain_step = steady ? 0 : (to->gains[tap] * to->scale - ramp->gain) / BLOCK_FRAMES;
    ramp->delay_frames = from->delay_frames[tap];
    ramp->delay_step = (to->delay_frames[tap] - ramp->delay_frames) / BLOCK_FRAMES;
    return true;
}

/* The whole delay of the DELAY_STRIDE frames from `frame` on. */
static inline int delay_stride_whole(const DelayRamp *ramp, int frame) {
    return delay_whole(ramp->delay_frames +
                       ramp->delay_step * ((float)frame + DELAY_STRIDE / 2.0F));
}

#endif
