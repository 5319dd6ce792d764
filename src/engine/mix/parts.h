/* What an Engine consists of, for the files that implement engine.h. */
#ifndef WFSMIX_ENGINE_MIX_PARTS_H
#define WFSMIX_ENGINE_MIX_PARTS_H

#include "engine/mix/mailbox.h"
#include "engine/mix/master.h"
#include "engine/mix/transport.h"

struct Engine {
    Pool pool;
    Settings settings;
    EngineSetup setup;
    EngineInfo info;
    PathList paths;
    Rig rig;
    Loader loader;
    Changer changer;
    Mailbox mailbox;
    Wake news;
    Deck *live_deck; /* or NULL */

    /* The audio thread's. */
    Panel panel;
    Bus bus;
    Transport transport;
    Master master;
    Health health;
    int64_t frames_to_drop, blocks_since_snapshot;
    const float *channels[MAX_CHANNELS];
};

/* Audio thread: lets controllers see how things stand. */
void engine_publish(Engine *engine);

#endif
