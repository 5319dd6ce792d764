/* A peak limiter with one gain for all channels, so that a wavefront keeps its shape. It looks one
 * block ahead, and leaves a signal below its ceiling exactly as it is. */
#ifndef WFSMIX_DSP_LIMITER_H
#define WFSMIX_DSP_LIMITER_H

#include <stddef.h>

#define LIMITER_CEILING_DB (-1.0)

typedef struct Limiter {
    double ceiling;
    double release; /* share of the way back to unity gain per block */
    size_t hold_blocks;
    double gain;         /* at the end of the last block that went out */
    double waiting_gain; /* the most that the block now waiting can take */
    size_t held_blocks;  /* since a peak last needed about this gain */
} Limiter;

void limiter_init(Limiter *limiter, int rate_hz);

/* Takes the finite peak of a new block. The block before it may then go out, with a gain that ramps
 * from the last value of `gain` to the one returned. */
double limiter_step(Limiter *limiter, double peak);

#endif
