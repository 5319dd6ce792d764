/* The last stop before a sink: master gain, limiter and meters. It delays by a block. Audio thread.
 */
#ifndef WFSMIX_ENGINE_MIX_MASTER_H
#define WFSMIX_ENGINE_MIX_MASTER_H

#include "dsp/limiter.h"
#include "engine/mix/bus.h"

enum { MASTER_LATENCY_FRAMES = BLOCK_FRAMES };

typedef struct Master {
    size_t channel_count;
    bool limited;
    Limiter limiter;
    float **incoming, **waiting; /* they swap with every block */
    float waiting_peak;
    float levels[MAX_CHANNELS];
    /* Since the start. */
    double peak, least_gain;
    int64_t limited_frames;
} Master;

/* Failure shows in the pool. */
void master_init(Master *master, Pool *pool, const Rig *rig, bool limited);

/* Takes the block that was rendered into `incoming`, and returns the one before it. */
float *const *master_process(Master *master, const Bus *bus, Ramp gain);

void master_describe(const Master *master, EngineState *state);

#endif
