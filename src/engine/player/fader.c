#include "engine/player/fader.h"

#include "base/numbers.h"

#include <string.h>

/* In: no click even on a deep bass note, yet a track's first attack survives. Out: heard as a fade,
 * and over before anybody presses the key again. */
static const double FADE_IN_S = 0.02, FADE_OUT_S = 0.15, TAIL_S = 0.003;

void fader_init(Fader *fader, Pool *pool, size_t channel_count, size_t max_frames, int rate_hz) {
    *fader = (Fader){.channel_count = channel_count,
                     .rate_hz = rate_hz,
                     .opening_step = 1 / (FADE_IN_S * rate_hz),
                     .last = POOL_TAKE(pool, float, channel_count),
                     .held = POOL_TAKE(pool, float, channel_count),
                     .gains = POOL_TAKE(pool, float, max_frames)};
}

void fader_restart(Fader *fader) {
    fader->opening = fader->tail = 0;
    fader->in_gap = true;
}

size_t fader_close(Fader *fader) {
    fader->opening_step = -1 / (FADE_OUT_S * fader->rate_hz);
    return (size_t)ceil(fader->opening * FADE_OUT_S * fader->rate_hz);
}

/* Fills in the gains along a fade, and returns where it has got to. */
static double trace_fade(Fader *fader, double share, double step, size_t frames) {
    for (size_t frame = 0; frame < frames; frame++) {
        share = clamp(share + step, 0, 1);
        fader->gains[frame] = (float)smoothstep(share);
    }
    return share;
}

static void add_tail(Fader *fader, float *const *channels, size_t frames) {
    if (fader->tail == 0)
        return;
    fader->tail = trace_fade(fader, fader->tail, -1 / (TAIL_S * fader->rate_hz), frames);
    for (size_t channel = 0; channel < fader->channel_count; channel++)
        for (size_t frame = 0; frame < frames; frame++)
            channels[channel][frame] += fader->held[channel] * fader->gains[frame];
}

void fader_apply(Fader *fader, float *const *channels, size_t frames) {
    if (frames == 0)
        return;
    if (fader->opening < 1 || fader->opening_step < 0) {
        fader->opening = trace_fade(fader, fader->opening, fader->opening_step, frames);
        for (size_t channel = 0; channel < fader->channel_count; channel++)
            for (size_t frame = 0; frame < frames; frame++)
                channels[channel][frame] *= fader->gains[frame];
    }
    add_tail(fader, channels, frames);
    for (size_t channel = 0; channel < fader->channel_count; channel++)
        fader->last[channel] = channels[channel][frames - 1];
    fader->in_gap = false;
}

void fader_fill_gap(Fader *fader, float *const *channels, size_t frames) {
    if (!fader->in_gap) {
        memcpy(fader->held, fader->last, fader->channel_count * sizeof *fader->held);
        fader->in_gap = true;
        fader->opening = 0;
        fader->tail = 1;
    }
    for (size_t channel = 0; channel < fader->channel_count; channel++)
        memset(channels[channel], 0, frames * sizeof **channels);
    add_tail(fader, channels, frames);
}

size_t fader_tail_frames(const Fader *fader) {
    return (size_t)ceil(TAIL_S * fader->rate_hz);
}
