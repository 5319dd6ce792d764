/* A long delay that may be fractional and change all the time, as a moving sound's travel time
 * does.
 */
#ifndef WFSMIX_DSP_GLIDING_DELAY_H
#define WFSMIX_DSP_GLIDING_DELAY_H

#include "base/pool.h"

/* The interpolator reaches this far to either side, so no delay can be shorter. */
enum { GLIDING_DELAY_LEAST_FRAMES = 12 };

typedef struct GlidingDelay {
    float *ring;
    size_t length, written; /* the length is a power of two */
    double most_frames;
} GlidingDelay;

/* Failure shows in the pool. */
void gliding_delay_init(GlidingDelay *delay, Pool *pool, double most_frames);

/* One block; `in` may be `out`. The delay goes linearly from that of the frame before the block to
 * that of its last, each clamped to what is possible. A whole, constant delay is exact. */
void gliding_delay_process(GlidingDelay *delay, float *out, const float *in, double from_frames,
                           double to_frames);

#endif
