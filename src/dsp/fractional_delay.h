/* A delay line that is read at many fractional, moving delays. dsp/kernels/delay.h has the method.
 */
#ifndef WFSMIX_DSP_FRACTIONAL_DELAY_H
#define WFSMIX_DSP_FRACTIONAL_DELAY_H

#include "base/pool.h"
#include "dsp/kernels/delay.h"

enum { FRACTIONAL_TAPS = 2 * DELAY_REACH + 1 };

/* The fine one errs by less than -55 dB up to 0.35 of the rate, and -65 dB up to a fifth. The
 * coarse one, at about half the cost, by less than -55 dB up to a 16th, and -70 dB up to a 32nd.
 * Whole delays are exact. */
DelayExpansion delay_expansion_fine(void);
DelayExpansion delay_expansion_coarse(void);

/* The filter that a tap at rest amounts to; returns the frame of its first coefficient. */
size_t delay_expansion_filter(const DelayExpansion *expansion, float delay_frames,
                              float filter[FRACTIONAL_TAPS]);

typedef struct FractionalDelay {
    const DelayKernels *kernels;
    const DelayExpansion *expansion;
    DelayRows rows;
    float recent[2 * DELAY_REACH]; /* the last frames written */
} FractionalDelay;

/* For delays from DELAY_REACH to `longest_frames`. Borrows the expansion; test the pool afterwards.
 */
void fractional_delay_init(FractionalDelay *line, const DelayExpansion *expansion,
                           size_t longest_frames, Isa isa, Pool *pool);

void fractional_delay_clear(FractionalDelay *line);

/* Takes BLOCK_FRAMES. */
void fractional_delay_write(FractionalDelay *line, const float *block);

/* Adds the block just written, delayed, to each output. See DelayKernels.read. */
static inline void fractional_delay_read(const FractionalDelay *line, const DelayTaps *from,
                                         const DelayTaps *to, float *const *outputs, size_t count) {
    line->kernels->read(&line->rows, from, to, outputs, count);
}

#endif
