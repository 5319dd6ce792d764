#include "analysis/stereo/feed.h"

#include <string.h>

Feed feed_make(Pool *pool, StereoInput input, size_t capacity, size_t span) {
    return (Feed){.input = input,
                  .mix = tape_make(pool, 2, capacity, span),
                  .length = INT64_MAX,
                  .piece = pool_take_rows(pool, 2, span),
                  .piece_frames = span};
}

void feed_fill(Feed *feed, int64_t end) {
    const size_t wanted = feed->piece_frames;
    for (; feed->mix.end < end; feed->mix.end += (int64_t)wanted) {
        size_t frames = 0;
        if (!feed_ends_by(feed, feed->mix.end)) {
            frames = feed->input.read(feed->input.context, feed->piece[0], feed->piece[1], wanted);
            if (frames < wanted)
                feed->length = feed->mix.end + (int64_t)frames;
        }
        for (size_t side = 0; side < 2; side++) {
            memset(feed->piece[side] + frames, 0, (wanted - frames) * sizeof(float));
            tape_write(&feed->mix, side, feed->mix.end, feed->piece[side], wanted);
        }
    }
}
