/* What a player plays: an engine, a live input through one, or a test signal. */
#ifndef WFSMIX_ENGINE_PLAYER_FEED_H
#define WFSMIX_ENGINE_PLAYER_FEED_H

#include "engine/engine.h"

/* When a block is wanted. Only a live feed cares. */
typedef struct Cue {
    double heard_s; /* when its first frame will leave the card's buffer, by clock_now_s() */
    double lead_s;  /* the longest that the player asks ahead of that */
    bool after_gap; /* it does not follow on from the block before */
} Cue;

/* The functions are called on the audio thread, and behave like their namesakes in engine.h. */
typedef struct Feed {
    size_t channel_count;
    int rate_hz;
    bool live; /* what a fault swallowed is stale, and not played again */
    void *context;
    EngineStatus (*process)(void *context, const Cue *cue, EngineBlock *block);
    void (*idle)(void *context);                      /* may be NULL */
    void (*set_health)(void *context, Health health); /* may be NULL */
} Feed;

Feed feed_of_engine(Engine *engine);

#endif
