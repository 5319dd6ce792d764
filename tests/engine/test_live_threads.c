/* A live input from card to card, in real time. */
#include "base/numbers.h"
#include "support/card.h"
#include "support/scratch.h"
#include "support/testing.h"

#include <signal.h>
#include <stdio.h>

enum { PERIOD = 512, PERIODS = 4, CLICK_EVERY = TEST_RATE / 2, MOST_CLICKS = 32 };

typedef struct Show {
    char line[32], card[32];
    double line_speed;
    pid_t process;
    Outcome outcome;
    Sound tape;
    double delays_s[MOST_CLICKS]; /* of each click that came out */
    size_t click_count;
} Show;

/* A tone on the left and clicks on the right, which a stereo remix keeps apart. */
static Show *start(int ppm, const char *line_keys, const char *card_keys) {
    static int count;
    Show *show = TEST_TAKE(Show, 1);
    char keys[128], input[64];
    snprintf(show->line, sizeof show->line, "line%d", count);
    snprintf(show->card, sizeof show->card, "card%d", count++);
    snprintf(input, sizeof input, "alsa:%s", show->line);
    snprintf(keys, sizeof keys, "channels 2 clock strict ppm %d %s", ppm, line_keys);
    card_define(show->line, keys);
    snprintf(keys, sizeof keys, "channels 2 clock strict %s", card_keys);
    card_define(show->card, keys);
    const Sound line = sound_silence(2, CLICK_EVERY, TEST_RATE);
    line.channels[0] = sound_tone(1000, 0.5, 0.25).channels[0];
    line.channels[1][CLICK_EVERY / 2] = 0.5F;
    card_load_tape(show->line, line);
    show->line_speed = 1 + 1e-6 * ppm;
    show->process =
        program_start((const char *const[]){"wfsmix", "play", input, "-D", show->card, "--to",
                                            "stereo", "--period", "512", "--periods", "4", NULL});
    return show;
}

/* The last start of a card's clock before a frame, or before a time. */
static CardEvent start_before(const char *card, double frame, double time_s) {
    const CardEvent *starts;
    size_t last = card_events(card, "start", &starts) - 1;
    while (last > 0 && ((double)starts[last].number > frame || starts[last].time_s > time_s))
        last--;
    return starts[last];
}

static double delay_of_click(const Show *show, size_t frame) {
    const CardEvent out = start_before(show->card, (double)frame, INFINITY);
    const double heard_s = out.time_s + (double)((long)frame - out.number) / TEST_RATE;
    const CardEvent in = start_before(show->line, INFINITY, heard_s);
    const double line_rate_hz = TEST_RATE * show->line_speed;
    const double reached = (double)in.number + (heard_s - in.time_s) * line_rate_hz;
    return fmod(reached + CLICK_EVERY / 2.0, CLICK_EVERY) / line_rate_hz;
}

static void finish(Show *show, double duration_s) {
    card_await(show->card, 2, (size_t)(duration_s * TEST_RATE));
    kill(show->process, SIGTERM);
    show->outcome = outcome_check(program_finish(show->process), __FILE__, __LINE__);
    show->tape = card_tape(show->card, 2, TEST_RATE);
    for (size_t frame = 0; frame < show->tape.frames && show->click_count < MOST_CLICKS; frame++) {
        if (show->tape.channels[1][frame] > 0.2) {
            show->delays_s[show->click_count++] = delay_of_click(show, frame);
            frame += PERIOD;
        }
    }
}

/* A loaded machine misses deadlines whatever the program does, and then nothing can be told. */
static bool was_disturbed(const Show *show, size_t expected_gaps) {
    size_t gaps = 0;
    for (const char *at = show->outcome.err; (at = strstr(at, "a gap in the sound")); at++)
        gaps++;
    return gaps > expected_gaps || card_events(show->card, "late", NULL) > 0 ||
           card_events(show->line, "late", NULL) > 0;
}

/* The analysis looks at most 25 ms ahead; resampler and limiter take under 10. */
static void assert_steady_delay(const Show *show, size_t clicks, double tolerance_s) {
    assert_at_least(show->click_count, clicks);
    assert_between(show->delays_s[0], 0.01, 0.035 + (PERIODS + 1.0) * PERIOD / TEST_RATE);
    for (size_t i = 1; i < show->click_count; i++)
        assert_near(show->delays_s[i], show->delays_s[0], tolerance_s);
}

/* All run at once, to save time. */
static Show *fast, *slow, *faulty;

static int play_all(void **state) {
    (void)state;
    fast = start(1000, "", "");
    slow = start(-1000, "format S32_LE", "");
    faulty = start(0, "faults \"unplug@72000\" refusals 3",
                   "faults \"unplug@40000 xrun@110000\" refusals 3");
    finish(faulty, 3.3);
    finish(fast, 4.5);
    finish(slow, 4.5);
    return 0;
}

static void assert_clean_and_steady(const Show *show) {
    assert_at_least(show->click_count, 2);
    if (was_disturbed(show, 0))
        skip();
    assert_steady_delay(show, 8, 0.002); /* left alone, it would move by 4 ms */
    Sound tone = sound_slice(show->tape, TEST_RATE / 2, 7 * TEST_RATE / 2);
    tone.channel_count = 1;
    assert_at_most(sound_spurious_db(tone, 1000, 20), -70);
}

TEST(an_input_1000_ppm_fast_neither_clicks_nor_lets_the_delay_grow) {
    assert_clean_and_steady(fast);
}

TEST(an_input_1000_ppm_slow_neither_clicks_nor_runs_dry) {
    assert_clean_and_steady(slow);
}

TEST(after_faults_of_either_card_the_delay_is_what_it_was) {
    assert_int_equal(card_events(faulty->line, "unplug", NULL), 1);
    assert_at_least(faulty->click_count, 2);
    if (was_disturbed(faulty, 1))
        skip();
    assert_steady_delay(faulty, 4, 0.003);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_input_1000_ppm_fast_neither_clicks_nor_lets_the_delay_grow),
        cmocka_unit_test(an_input_1000_ppm_slow_neither_clicks_nor_runs_dry),
        cmocka_unit_test(after_faults_of_either_card_the_delay_is_what_it_was),
    };
    return cmocka_run_group_tests(tests, play_all, NULL);
}
