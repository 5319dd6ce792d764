#include "support/live_show.h"

#include "support/card.h"
#include "support/running.h"
#include "support/testing.h"

#include <signal.h>
#include <stdio.h>

enum { CLICK_EVERY = TEST_RATE / 2, CLICK_AT = CLICK_EVERY / 2, CLICK_WIDTH = 1000 };

static size_t channels_of(const LiveShow *show) {
    return show->setup.to_array ? 34 : 2;
}

LiveShow *live_show_start(LiveShowSetup setup) {
    static int count;
    LiveShow *show = TEST_TAKE(LiveShow, 1);
    char keys[256], input[64];
    show->setup = setup;
    snprintf(show->line, sizeof show->line, "line%d", count);
    snprintf(show->card, sizeof show->card, "card%d", count++);
    snprintf(input, sizeof input, "alsa:%s", show->line);
    snprintf(keys, sizeof keys, "channels 2 clock strict ppm %d %s", setup.ppm,
             setup.line_keys ? setup.line_keys : "");
    card_define(show->line, keys);
    snprintf(keys, sizeof keys, "channels %zu clock strict %s", channels_of(show),
             setup.card_keys ? setup.card_keys : "");
    card_define(show->card, keys);
    const Sound line = sound_silence(2, CLICK_EVERY, TEST_RATE);
    if (!setup.to_array)
        line.channels[0] = sound_tone(LIVE_SHOW_TONE_HZ, 0.5, 0.25).channels[0];
    line.channels[1][CLICK_AT] = 0.5F;
    card_load_tape(show->line, line);
    show->process = program_start(LIST("wfsmix", "play", input, "-D", show->card, "--to",
                                       setup.to_array ? "array" : "stereo", "--period",
                                       setup.period, "--periods", setup.periods));
    return show;
}

/* The last start of a card's clock before a frame and a time. */
static CardEvent start_before(const char *card, double frame, double time_s) {
    const CardEvent *starts;
    size_t last = card_events(card, "start", &starts) - 1;
    while (last > 0 && ((double)starts[last].number > frame || starts[last].time_s > time_s))
        last--;
    return starts[last];
}

static double delay_of_click(const LiveShow *show, size_t frame) {
    const CardEvent out = start_before(show->card, (double)frame, INFINITY);
    const double heard_s = out.time_s + (double)((long)frame - out.number) / TEST_RATE;
    const CardEvent in = start_before(show->line, INFINITY, heard_s);
    const double line_rate_hz = TEST_RATE * (1 + 1e-6 * show->setup.ppm);
    const double reached = (double)in.number + (heard_s - in.time_s) * line_rate_hz;
    return fmod(reached + CLICK_EVERY - CLICK_AT, CLICK_EVERY) / line_rate_hz;
}

static void time_clicks(LiveShow *show) {
    const Sound watched = {show->tape.channels + channels_of(show) * 3 / 4, 1, show->tape.frames,
                           TEST_RATE};
    const double threshold = 0.4 * sound_peak(watched);
    for (size_t frame = 0; frame < watched.frames && show->click_count < LIVE_SHOW_MOST_CLICKS;
         frame++) {
        if (fabsf(watched.channels[0][frame]) > threshold) {
            show->delays_s[show->click_count++] = delay_of_click(show, frame);
            frame += CLICK_WIDTH;
        }
    }
}

void live_show_finish(LiveShow *show, double duration_s) {
    card_await(show->card, channels_of(show), (size_t)(duration_s * TEST_RATE));
    kill(show->process, SIGTERM);
    const Outcome outcome = outcome_check(program_finish(show->process), __FILE__, __LINE__);
    for (const char *at = outcome.err; (at = strstr(at, "a gap in the sound")); at++)
        show->gaps++;
    show->xruns = card_events(show->card, "late", NULL) + card_events(show->line, "late", NULL);
    show->tape = card_tape(show->card, channels_of(show), TEST_RATE);
    time_clicks(show);
}

double live_show_spurious_db(const LiveShow *show) {
    Sound tone = sound_slice(show->tape, TEST_RATE / 2, show->tape.frames - TEST_RATE);
    tone.channel_count = 1;
    return sound_spurious_db(tone, LIVE_SHOW_TONE_HZ, 20);
}
