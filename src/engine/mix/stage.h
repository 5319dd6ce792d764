/* Collects a block's input for the renderer: voices, and feeds for single speakers. Audio thread.
 */
#ifndef WFSMIX_ENGINE_MIX_STAGE_H
#define WFSMIX_ENGINE_MIX_STAGE_H

#include "base/random.h"
#include "dsp/kernels/block.h"
#include "engine/mix/panel.h"
#include "engine/mix/voices.h"

typedef struct Stage {
    const Rig *rig;
    const BlockKernels *kernels;
    Voices voices;
    float **feeds;                  /* per speaker */
    const float *fed[MAX_SPEAKERS]; /* the same, but NULL while silent */
    bool any_fed;
    double meter_decay; /* what a level meter keeps of its value per block */

    /* The test signal. */
    int64_t test_frames_left[MAX_SPEAKERS];
    size_t test_count;
    Random random;
    float noise_state;
    float *noise;
} Stage;

/* Failure shows in the pool. */
void stage_init(Stage *stage, Pool *pool, const Rig *rig);

/* Ignores commands that are not its own. */
void stage_apply(Stage *stage, const Command *command);

void stage_begin_block(Stage *stage);

/* Adds to a speaker's feed in this block. */
void stage_feed(Stage *stage, size_t speaker, const float *samples, Ramp ramp);

/* A level meter's next value. */
static inline float stage_meter(const Stage *stage, float level, float peak) {
    return fmaxf(peak, level * (float)stage->meter_decay);
}

void stage_render(Stage *stage, const Panel *panel, float *const *channels);

#endif
