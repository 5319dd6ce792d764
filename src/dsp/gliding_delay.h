/* A long delay that may be fractional and change fast, as a moving sound's travel time does. It has
 * one tap; fractional_delay.h is for many short, slow ones, and takes five times the memory. */
#ifndef WFSMIX_DSP_GLIDING_DELAY_H
#define WFSMIX_DSP_GLIDING_DELAY_H

#include "base/pool.h"
#include "dsp/kernels/convolution.h"

/* The interpolator reaches this far to either side, so no delay can be shorter. */
enum { GLIDING_DELAY_TAPS = SINC_TAPS, GLIDING_DELAY_LEAST_FRAMES = GLIDING_DELAY_TAPS / 2 };

typedef struct GlidingDelay {
    float *ring;
    size_t length, written; /* the length is a power of two */
    double most_frames;
    const ConvolutionKernels *kernels;
    /* The filter of the last delay that stood still. */
    double resting_frames;
    size_t first_tap;
    float taps[GLIDING_DELAY_TAPS];
} GlidingDelay;

/* Failure shows in the pool. */
void gliding_delay_init(GlidingDelay *delay, Pool *pool, double most_frames);

void gliding_delay_clear(GlidingDelay *delay);

/* One block; `in` may be `out`. The delay goes linearly from that of the frame before the block to
 * that of its last, each clamped to what is possible. A whole, constant delay is exact. */
void gliding_delay_process(GlidingDelay *delay, float *out, const float *in, double from_frames,
                           double to_frames);

/* The filter that a constant delay amounts to; returns the frame of its first tap. */
size_t gliding_delay_taps(double delay_frames, float taps[GLIDING_DELAY_TAPS]);

#endif
