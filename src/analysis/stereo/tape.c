#include "analysis/stereo/tape.h"

#include "base/numbers.h"

#include <string.h>

Tape tape_make(Pool *pool, size_t channel_count, size_t capacity, size_t span) {
    return (Tape){.channels = pool_take_rows(pool, channel_count, capacity + span),
                  .channel_count = channel_count,
                  .capacity = capacity,
                  .span = span};
}

void tape_write(const Tape *tape, size_t channel, int64_t position, const float *samples,
                size_t frames) {
    float *ring = tape->channels[channel];
    for (size_t index = (size_t)position % tape->capacity; frames > 0; index = 0) {
        const size_t run = min_size(frames, tape->capacity - index);
        memcpy(ring + index, samples, run * sizeof *samples);
        if (index < tape->span)
            memcpy(ring + tape->capacity + index, samples,
                   min_size(run, tape->span - index) * sizeof *samples);
        samples += run;
        frames -= run;
    }
}
