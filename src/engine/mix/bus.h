/* Collects a block's input for the renderer: voices, and feeds for single speakers. Audio thread.
 */
#ifndef WFSMIX_ENGINE_MIX_BUS_H
#define WFSMIX_ENGINE_MIX_BUS_H

#include "base/random.h"
#include "dsp/kernels/block.h"
#include "engine/mix/panel.h"
#include "engine/mix/voices.h"

typedef struct Bus {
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
} Bus;

/* Failure shows in the pool. */
void bus_init(Bus *bus, Pool *pool, const Rig *rig);

/* Ignores commands that are not its own. */
void bus_apply(Bus *bus, const Command *command);

void bus_begin_block(Bus *bus);

/* Adds to a speaker's feed in this block. */
void bus_feed(Bus *bus, size_t speaker, const float *samples, Ramp ramp);

/* A level meter's next value. */
static inline float bus_meter(const Bus *bus, float level, float peak) {
    return fmaxf(peak, level * (float)bus->meter_decay);
}

void bus_render(Bus *bus, const Panel *panel, float *const *channels);

#endif
