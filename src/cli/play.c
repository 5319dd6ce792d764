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

typedef struct Session {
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
} Session;

static bool read_request(Session *session, Error *error) {
    const Invocation *invocation = session->invocation;
    const PlayOptions *options = session->options;
    bool piped = false;
    for (size_t i = 0; i < invocation->input_count; i++) {
        piped = piped || strcmp(invocation->inputs[i], "-") == 0;
        if (capture_device_of(invocation->inputs[i]) && invocation->input_count > 1)
            return FAIL_USAGE(error, "%s: a live input never ends, so it cannot be in a playlist",
                              invocation->inputs[i]);
    }
    session->capture_device = capture_device_of(invocation->inputs[0]);
    session->remote = options->control.http || options->control.osc;
    session->keys = !piped && keyboard_is_there();
    session->player_settings =
        card_options_settings(&options->card, session->remote || session->capture_device);
    session->settings = invocation->settings;
    if (!session->capture_device)
        return true;
    if (session->settings.origin == FROM_ARRAY)
        return FAIL_USAGE(error, "a live input is stereo; leave out --from array");
    if (!isnan(session->settings.loudness_lufs))
        return FAIL_USAGE(error, "--loudness needs a whole track; give a live input --gain");
    session->settings.live = true;
    session->settings.thread_count = 1; /* helpers would lack the real-time priority */
    return settings_check(&session->settings, error);
}

static bool start_engine(Session *session, Error *error) {
    const Invocation *invocation = session->invocation;
    if (session->capture_device) {
        const LiveSettings live = {.device = session->capture_device,
                                   .first_channel = (size_t)session->options->input_channel - 1,
                                   .output = &session->player_settings,
                                   .settings = &session->settings};
        session->live = live_open(&live, invocation->reporter, error);
        if (!session->live)
            return false;
    }
    const EngineSetup setup = {.settings = &session->settings,
                               .inputs = invocation->inputs,
                               .input_count = session->live ? 0 : invocation->input_count,
                               .live = session->live ? live_input(session->live) : NULL,
                               .reporter = invocation->reporter,
                               .playing = true,
                               .controlled = session->remote || session->keys,
                               .loop = session->options->loop && !session->live};
    session->engine = engine_create(&setup, error);
    return session->engine != NULL;
}

static bool start_control(Session *session, Error *error) {
    if (!session->remote)
        return true;
    session->control = control_start(session->engine, &session->options->control,
                                     session->invocation->reporter, error);
    return session->control != NULL;
}

static bool fail_for_want_of_card(const Session *session, Error *error) {
    const Error cause = *error;
    char *command = session->live ? NULL : render_hint(session->invocation);
    const bool array = session->settings.target == TARGET_ARRAY;
    error_set(error, "%s; wfsmix devices lists the cards%s%s%s", cause.message,
              array ? ", --to binaural plays on headphones" : "",
              command ? ", and this writes a file instead: " : "", command ? command : "");
    free(command);
    return false;
}

static bool start_player(Session *session, Error *error) {
    Feed feed = feed_of_engine(session->engine);
    if (session->live && !live_feed(session->live, session->engine, &feed, error))
        return false;
    session->player =
        player_start(&session->player_settings, &feed, session->invocation->reporter, error);
    return session->player || fail_for_want_of_card(session, error);
}

/* False once playing is to end. */
static bool take_turn(const Session *session) {
    const int key = session->keys ? keyboard_read(TURN_S) : KEY_NONE;
    if (key != KEY_NONE && !play_keys_press(session->engine, key))
        return false;
    return !player_wait(session->player, session->keys ? 0 : TURN_S) && !console_interrupted();
}

static bool play_to_the_end(const Session *session, Error *error) {
    PlayStatus status = {.engine = session->engine};
    play_status_begin(&status, session->player_settings.device, player_card(session->player));
    warn_of_remixing(session->player, session->player_settings.device,
                     engine_info(session->engine)->channel_count);
    const char *address = session->control ? control_page_address(session->control) : NULL;
    if (address)
        console_warn("the page is at %s", address);
    if (session->keys) {
        keyboard_open();
        console_say("space pauses, n and p skip, q quits, ? lists all keys");
    }
    Service service;
    service_ready(&service);
    while (take_turn(session)) {
        const PlayerStatus player = player_status(session->player);
        play_status_update(&status, &player);
        service_update(&service, player.responsive, status.line);
    }
    service_stopping(&service);
    keyboard_close();
    console_clear_status();
    if (!player_status(session->player).feed_failed)
        return true;
    *error = *engine_failure(session->engine);
    return false;
}

static bool run(const Invocation *invocation, Error *error) {
    Session session = {.invocation = invocation, .options = invocation->own};
    const bool played = read_request(&session, error) && start_engine(&session, error) &&
                        start_control(&session, error) && start_player(&session, error) &&
                        play_to_the_end(&session, error);
    stop_player_or_exit(session.player, session.player_settings.device);
    if (session.control)
        control_stop(session.control);
    live_interrupt(session.live);
    if (session.engine)
        engine_destroy(session.engine);
    live_close(session.live);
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
