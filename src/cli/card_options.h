/* The options of every verb that plays on a card. */
#ifndef WFSMIX_CLI_CARD_OPTIONS_H
#define WFSMIX_CLI_CARD_OPTIONS_H

#include "engine/options.h"
#include "engine/player/player.h"

/* Described by `card_options`. */
typedef struct CardOptions {
    const char *device;
    int period_frames; /* 0: by what is played */
    int period_count;
    int priority;
} CardOptions;

extern const Option card_options[];

/* `urgent`: somebody waits to hear the effect of what they do. Call it before any thread starts. */
PlayerSettings card_options_settings(const CardOptions *options, bool urgent);

/* The device in "alsa:DEVICE", or NULL for any other input. */
const char *capture_device_of(const char *input);

/* Stops a player. If a driver holds on to it, nothing can be freed, and the program ends here. */
void stop_player_or_exit(Player *player, const char *device);

#endif
