/* Keeps steps away from the speakers where a sound starts, stops or breaks off. */
#ifndef WFSMIX_ENGINE_PLAYER_FADER_H
#define WFSMIX_ENGINE_PLAYER_FADER_H

#include "base/pool.h"

typedef struct Fader {
    size_t channel_count;
    int rate_hz;
    double opening, opening_step; /* from 0 to 1; the gain is its smoothstep */
    double tail;                  /* the same for `held`, which dies away after a break */
    float *last, *held;           /* a frame each */
    float *gains;
    bool in_gap;
} Fader;

/* It starts by fading in. Calls take up to `max_frames`. Failure shows in the pool. */
void fader_init(Fader *fader, Pool *pool, size_t channel_count, size_t max_frames, int rate_hz);

/* Fades in again, for an output that has fallen silent by itself. */
void fader_restart(Fader *fader);

/* Fades out for good; returns the frames that it takes. */
size_t fader_close(Fader *fader);

/* In place. */
void fader_apply(Fader *fader, float *const *channels, size_t frames);

/* Stands in for missing sound: lets the last frame die away, and fades in afterwards. */
void fader_fill_gap(Fader *fader, float *const *channels, size_t frames);

/* How long that takes to reach silence. */
size_t fader_tail_frames(const Fader *fader);

#endif
