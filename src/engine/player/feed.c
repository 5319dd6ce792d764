#include "engine/player/feed.h"

static EngineStatus process(void *engine, const Cue *cue, EngineBlock *block) {
    (void)cue;
    return engine_process(engine, block);
}

static void idle(void *engine) {
    engine_idle(engine);
}

static void set_health(void *engine, Health health) {
    engine_set_health(engine, health);
}

Feed feed_of_engine(Engine *engine) {
    const EngineInfo *info = engine_info(engine);
    return (Feed){.channel_count = info->channel_count,
                  .rate_hz = info->rate_hz,
                  .context = engine,
                  .process = process,
                  .idle = idle,
                  .set_health = set_health};
}
