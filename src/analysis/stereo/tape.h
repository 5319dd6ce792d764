/* The latest part of an endless signal, addressed by frames from its start. */
#ifndef WFSMIX_ANALYSIS_STEREO_TAPE_H
#define WFSMIX_ANALYSIS_STEREO_TAPE_H

#include "base/pool.h"

#include <stdint.h>

/* A ring whose first `span` frames stand again after its last, so that any `span` frames in a row
 * can be read in place. Frames before the start read as silence until the ring has gone round. */
typedef struct Tape {
    float **channels;
    size_t channel_count, capacity, span;
    int64_t end; /* its writer keeps this: every channel is complete before it */
} Tape;

/* `capacity` is a multiple of BLOCK_FRAMES, so that blocks are aligned and never wrap. */
Tape tape_make(Pool *pool, size_t channel_count, size_t capacity, size_t span);

/* `position` is above -capacity. */
static inline float *tape_at(const Tape *tape, size_t channel, int64_t position) {
    const size_t index = (size_t)(position + (int64_t)tape->capacity) % tape->capacity;
    return tape->channels[channel] + index;
}

void tape_write(const Tape *tape, size_t channel, int64_t position, const float *samples,
                size_t frames);

#endif
