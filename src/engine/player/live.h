/* A capture device played through an engine, at a short delay that neither clock can change. */
#ifndef WFSMIX_ENGINE_PLAYER_LIVE_H
#define WFSMIX_ENGINE_PLAYER_LIVE_H

#include "engine/player/player.h"

/* All that it points to outlives the Live. */
typedef struct LiveSettings {
    const char *device;
    size_t first_channel;         /* from 0 */
    const PlayerSettings *output; /* gives the rate, the period and the priority */
    const Settings *settings;
} LiveSettings;

typedef struct Live Live;

/* In order: open, create an engine on live_input(), play live_feed(); stop the player, interrupt,
 * destroy the engine, close. */
Live *live_open(const LiveSettings *settings, const Reporter *reporter, Error *error);
const LiveInput *live_input(const Live *live);
bool live_feed(Live *live, Engine *engine, Feed *feed, Error *error);

/* Both take NULL. */
void live_interrupt(Live *live);
void live_close(Live *live);

#endif
