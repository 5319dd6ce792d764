/* wfsmix play: a playlist or a live input to a sound card. */
#include "cli/card_options.h"
#include "cli/console.h"
#include "cli/keyboard.h"
#include "cli/play_keys.h"
#include "cli/play_status.h"
#include "cli/render_hint.h"
#include "cli/service.h"
#include "cli/verbs.h"
#include "control/control.h"
#include "engine/player/live.h"

#include <stdlib.h>
#include <string.h>

/* Between two looks at the keys, the signals and the status. */
static const double TURN_S = 0.1;

typedef struct PlayOptions {
    CardOptions card;
    bool loop;
    int input_channel;
    ControlSettings control;
} PlayOptions;

static const Option play_options[] = {
    {"loop", 0, OPTION_FLAG, offsetof(PlayOptions, loop), NULL, NULL, 0, 0,
     "start again after the last track, with no gap"},
    {"input-channel", 0, OPTION_INTEGER, offsetof(PlayOptions, input_channel), "N", "1", 1,
     MAX_CHANNELS, "the left channel of a live input; the next is its right"},
    {0},
};

typedef struct Playback {
    const Invocation *invocation;
    const PlayOptions *options;
    Settings settings;
    PlayerSettings player_settings;
    const char *capture_device; /* or NULL */
    bool remote;                /* HTTP or OSC is on */
    bool keys;
    Live *live;
    Engine *engine;
    Control *control;
    Player *player;
} Playback;

static bool read_request(Playback *playback, Error *error) {
    const Invocation *invocation = playback->invocation;
    const PlayOptions *options = playback->options;
    bool piped = false;
    for (size_t i = 0; i < invocation->input_count; i++) {
        piped = piped || strcmp(invocation->inputs[i], "-") == 0;
        if (capture_device_of(invocation->inputs[i]) && invocation->input_count > 1)
            return FAIL_USAGE(error, "%s: a live input never ends, so it cannot be in a playlist",
                              invocation->inputs[i]);
    }
    playback->capture_device = capture_device_of(invocation->inputs[0]);
    playback->remote = options->control.http || options->control.osc;
    playback->keys = !piped && keyboard_is_there();
    playback->player_settings =
        card_options_settings(&options->card, playback->remote || playback->capture_device);
    playback->settings = invocation->settings;
    settings_report_idle(&playback->settings, invocation->reporter);
    if (!playback->capture_device)
        return true;
    if (playback->settings.origin == FROM_ARRAY)
        return FAIL_USAGE(error, "a live input is stereo; leave out --from array");
    if (!isnan(playback->settings.loudness_lufs))
        return FAIL_USAGE(error, "--loudness needs a whole track; give a live input --gain");
    playback->settings.live = true;
    playback->settings.thread_count = 1; /* further threads would lack the real-time priority */
    return settings_check(&playback->settings, error);
}

static bool start_engine(Playback *playback, Error *error) {
    const Invocation *invocation = playback->invocation;
    if (playback->capture_device) {
        const LiveSettings live = {.device = playback->capture_device,
                                   .first_channel = (size_t)playback->options->input_channel - 1,
                                   .output = &playback->player_settings,
                                   .settings = &playback->settings};
        playback->live = live_open(&live, invocation->reporter, error);
        if (!playback->live)
            return false;
    }
    const EngineSetup setup = {.settings = &playback->settings,
                               .inputs = invocation->inputs,
                               .input_count = playback->live ? 0 : invocation->input_count,
                               .live = playback->live ? live_input(playback->live) : NULL,
                               .reporter = invocation->reporter,
                               .playing = true,
                               .controlled = playback->remote || playback->keys,
                               .loop = playback->options->loop && !playback->live};
    playback->engine = engine_create(&setup, error);
    return playback->engine != NULL;
}

static bool start_control(Playback *playback, Error *error) {
    if (!playback->remote)
        return true;
    playback->control = control_start(playback->engine, &playback->options->control,
                                      playback->invocation->reporter, error);
    return playback->control != NULL;
}

static bool fail_for_want_of_card(const Playback *playback, Error *error) {
    const Error cause = *error;
    char *command = playback->live ? NULL : render_hint(playback->invocation);
    const bool array = playback->settings.target == TARGET_ARRAY;
    error_set(error, "%s; wfsmix devices lists the cards%s%s%s", cause.message,
              array ? ", --to binaural plays on headphones" : "",
              command ? ", and this writes a file instead: " : "", command ? command : "");
    free(command);
    return false;
}

static bool start_player(Playback *playback, Error *error) {
    Feed feed = feed_of_engine(playback->engine);
    if (playback->live && !live_feed(playback->live, playback->engine, &feed, error))
        return false;
    playback->player =
        player_start(&playback->player_settings, &feed, playback->invocation->reporter, error);
    return playback->player || fail_for_want_of_card(playback, error);
}

/* False once playing is to end. */
static bool take_turn(const Playback *playback) {
    const int key = playback->keys ? keyboard_read(TURN_S) : KEY_NONE;
    if (key != KEY_NONE && !play_keys_press(playback->engine, key))
        return false;
    return !player_wait(playback->player, playback->keys ? 0 : TURN_S) && !console_interrupted();
}

static bool play_to_the_end(const Playback *playback, Error *error) {
    PlayStatus status = {.engine = playback->engine};
    play_status_begin(&status, playback->player_settings.device, player_card(playback->player));
    warn_of_remixing(playback->player, playback->player_settings.device,
                     engine_info(playback->engine)->channel_count);
    const char *address = playback->control ? control_page_address(playback->control) : NULL;
    if (address)
        console_warn("the page is at %s", address);
    if (playback->keys) {
        keyboard_open();
        console_say("space pauses, n and p skip, q quits, ? lists all keys");
    }
    Service service;
    service_ready(&service);
    while (take_turn(playback)) {
        const PlayerStatus player = player_status(playback->player);
        play_status_update(&status, &player);
        service_update(&service, player.responsive, status.line);
    }
    service_stopping(&service);
    keyboard_close();
    console_clear_status();
    if (!player_status(playback->player).feed_failed)
        return true;
    *error = *engine_failure(playback->engine);
    return false;
}

static bool run(const Invocation *invocation, Error *error) {
    Playback playback = {.invocation = invocation, .options = invocation->own};
    const bool played = read_request(&playback, error) && start_engine(&playback, error) &&
                        start_control(&playback, error) && start_player(&playback, error) &&
                        play_to_the_end(&playback, error);
    stop_player_or_exit(playback.player, playback.player_settings.device);
    if (playback.control)
        control_stop(playback.control);
    live_interrupt(playback.live);
    if (playback.engine)
        engine_destroy(playback.engine);
    live_close(playback.live);
    return played;
}

const Verb verb_play = {
    .name = "play",
    .summary = "play on the loudspeakers or on headphones",
    .usage = "INPUT... [-D DEVICE]",
    .description =
        "Plays what render would write. An INPUT is an audio file, - for standard input,\n"
        "a scene or an .m3u playlist; alsa:DEVICE up-mixes a capture device as it comes.\n"
        "A card that fails is opened again, and a broken track is skipped.\n"
        "\n"
        "Keys, on a terminal:\n" PLAY_KEYS_HELP,
    .examples = "# a song on the array\n"
                "wfsmix play song.flac -D hw:1\n"
                "# the same array, heard on headphones\n"
                "wfsmix play song.flac --to binaural\n"
                "# all day, with the page on port 8080\n"
                "wfsmix play show.m3u -D hw:1 --loop --transition slide --http 8080\n"
                "# whatever arrives at the second card's input\n"
                "wfsmix play alsa:hw:2 -D hw:1 --period 128\n",
    .min_inputs = 1,
    .max_inputs = SIZE_MAX,
    .groups = GROUP_BIT(GROUP_ANALYSIS) | GROUP_BIT(GROUP_ARRAY) | GROUP_BIT(GROUP_RENDERING) |
              GROUP_BIT(GROUP_KNOB) | GROUP_BIT(GROUP_PLAYLIST) | GROUP_BIT(GROUP_THREADS),
    .own = {{play_options, 0, "Playing"},
            {card_options, offsetof(PlayOptions, card), "The card"},
            {control_options, offsetof(PlayOptions, control), "Remote control"}},
    .own_bytes = sizeof(PlayOptions),
    .run = run,
};
