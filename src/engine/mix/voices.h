/* Lends the renderer's voices to signals while they sound, and lets them ring out. Audio thread. */
#ifndef WFSMIX_ENGINE_MIX_VOICES_H
#define WFSMIX_ENGINE_MIX_VOICES_H

#include "base/pool.h"
#include "render/renderer.h"

#include <stdint.h>

/* A signal's claim on a voice. Starts as {0}, and must not move while it holds one. */
typedef struct VoiceClaim {
    bool held;
    size_t index;
} VoiceClaim;

typedef struct Loan {
    VoiceClaim *claim;   /* NULL once the signal is gone */
    int64_t frames_left; /* until the voice is free */
} Loan;

typedef struct Voices {
    Voice *voices;
    Loan *loans;
    size_t count, capacity; /* none from `count` on is in use */
    int64_t ring_frames;
    const float *silence;
} Voices;

/* Failure shows in the pool. */
void voices_init(Voices *voices, Pool *pool, const RendererSettings *settings, size_t tail_frames);

/* Every voice in use is silent in the new block, until it is fed. */
void voices_begin_block(Voices *voices);

/* A signal with no samples keeps its voice until it has rung out, and takes no new one. */
void voices_feed(Voices *voices, VoiceClaim *claim, const Voice *voice);

/* The voice rings out by itself. */
void voices_give_up(Voices *voices, VoiceClaim *claim);

#endif
