#include "cli/card_options.h"

#include "cli/console.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Three of the first are 16 ms at 48 kHz. Three of the second survive a busy desktop. */
enum { URGENT_PERIOD_FRAMES = 256, RELAXED_PERIOD_FRAMES = 1024 };

#define FIELD(name) offsetof(CardOptions, name)

const Option card_options[] = {
    {"device", 'D', OPTION_TEXT, FIELD(device), "DEVICE", "default", 0, 0,
     "the ALSA device to play on; wfsmix devices lists them"},
    {"period", 0, OPTION_INTEGER, FIELD(period_frames), "FRAMES", NULL, 16, 16384,
     "how much the card takes at a time (default at 48 kHz: 1024, or 256 if live or controlled)"},
    {"periods", 0, OPTION_INTEGER, FIELD(period_count), "N", "3", 2, 32,
     "how many periods to keep queued; more are safer and slower to answer"},
    {"priority", 0, OPTION_INTEGER, FIELD(priority), "N", "70", 0, 99,
     "the real-time priority to ask for; 0 asks for neither that nor locked memory"},
    {0},
};

PlayerSettings card_options_settings(const CardOptions *options, bool urgent) {
    /* One thread at a time uses a device, so the audio thread can do without alsa-lib's lock. */
    setenv("LIBASOUND_THREAD_SAFE", "0", 0);
    const int usual_frames = urgent ? URGENT_PERIOD_FRAMES : RELAXED_PERIOD_FRAMES;
    return (PlayerSettings){
        .device = options->device,
        .period_frames = (size_t)(options->period_frames ? options->period_frames : usual_frames),
        .period_adapts = options->period_frames == 0,
        .period_count = (size_t)options->period_count,
        .priority = options->priority};
}

const char *capture_device_of(const char *input) {
    static const char PREFIX[] = "alsa:";
    if (strncmp(input, PREFIX, strlen(PREFIX)) != 0)
        return NULL;
    return input[strlen(PREFIX)] ? input + strlen(PREFIX) : "default";
}

void warn_of_remixing(const Player *player, const char *device, size_t channel_count) {
    if (player_card(player)->sound_server && channel_count > 2)
        console_warn("%s is a sound server, which remixes or drops the channels that its own "
                     "device lacks; name the array's card with -D",
                     device);
}

Player *start_test_signal(const PlayerSettings *settings, const Feed *feed,
                          const Reporter *reporter, Error *error) {
    Error cause;
    Player *player = player_start(settings, feed, reporter, &cause);
    if (player)
        warn_of_remixing(player, settings->device, feed->channel_count);
    else
        error_set(error, "%s; wfsmix devices lists the cards", cause.message);
    return player;
}

void stop_player_or_exit(Player *player, const char *device) {
    if (player_stop(player))
        return;
    console_warn("%s: the device does not answer, even to being closed", device);
    _exit(EXIT_FAILURE);
}
