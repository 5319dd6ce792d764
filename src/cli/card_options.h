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

/* The entry for --level, in the table of a verb that plays a test signal. */
#define TEST_LEVEL_OPTION(offset)                                                                  \
    {                                                                                              \
        "level", 0, OPTION_NUMBER, offset, "DB", "-26", -80, -10,                                  \
            "the signal's RMS level, against full scale"                                           \
    }

/* `urgent`: somebody waits to hear the effect of what they do. Call it before any thread starts. */
PlayerSettings card_options_settings(const CardOptions *options, bool urgent);

/* The device in "alsa:DEVICE", or NULL for any other input. */
const char *capture_device_of(const char *input);

/* Warns if the device will not give each of the feed's channels an output of its own. */
void warn_of_remixing(const Player *player, const char *device, size_t channel_count);

/* player_start(), with that warning, and with advice on failure. */
Player *start_test_signal(const PlayerSettings *settings, const Feed *feed,
                          const Reporter *reporter, Error *error);

/* Stops a player. If a driver holds on to it, nothing can be freed, and the program ends here. */
void stop_player_or_exit(Player *player, const char *device);

#endif
