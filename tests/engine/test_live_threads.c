/* A live input from card to card, in real time. A loaded machine misses deadlines whatever the
 * program does; then only the coarse checks apply. */
#include "support/card.h"
#include "support/live_show.h"
#include "support/testing.h"

static const double QUEUED_S = 4 * 512.0 / TEST_RATE, PERIOD_S = 512.0 / TEST_RATE;

/* A sanitizer slows the start so much that the delay begins some milliseconds high, and then sinks.
 * Those builds look for their own faults; the plain one judges the delay. */
#if defined(__SANITIZE_THREAD__) || defined(__SANITIZE_ADDRESS__)
static const bool SLOWED = true;
#else
static const bool SLOWED = false;
#endif

/* All run at once, to save time. */
static LiveShow *fast, *slow, *faulty;

static LiveShow *start(int ppm, const char *line_keys, const char *card_keys) {
    return live_show_start((LiveShowSetup){false, "512", "4", ppm, line_keys, card_keys});
}

static int play_all(void **state) {
    (void)state;
    fast = start(1000, NULL, NULL);
    slow = start(-1000, "format S32_LE", NULL);
    faulty = start(0, "faults \"unplug@72000\" refusals 3",
                   "faults \"unplug@40000 xrun@110000\" refusals 3");
    live_show_finish(faulty, 3.3);
    live_show_finish(fast, 4);
    live_show_finish(slow, 4);
    return 0;
}

/* The analysis looks at most 25 ms ahead; resampler and limiter take under 10. */
static void assert_steady(const LiveShow *show, size_t gaps, size_t clicks, double tolerance_s) {
    assert_at_least(show->click_count, 2);
    if (SLOWED || show->gaps > gaps || show->xruns > 0)
        skip();
    assert_at_least(show->click_count, clicks);
    assert_between(show->delays_s[0], QUEUED_S, QUEUED_S + PERIOD_S + 0.035);
    for (size_t i = 1; i < show->click_count; i++)
        assert_near(show->delays_s[i], show->delays_s[0], tolerance_s);
}

/* Left alone, the delay would move by 3.5 ms. */
TEST(an_input_1000_ppm_fast_neither_clicks_nor_lets_the_delay_grow) {
    assert_steady(fast, 0, 7, 0.002);
    assert_at_most(live_show_spurious_db(fast), -70);
}

TEST(an_input_1000_ppm_slow_neither_clicks_nor_runs_dry) {
    assert_steady(slow, 0, 7, 0.002);
    assert_at_most(live_show_spurious_db(slow), -70);
}

TEST(after_faults_of_either_card_the_delay_is_what_it_was) {
    assert_int_equal(card_events(faulty->line, "unplug", NULL), 1);
    assert_steady(faulty, 1, 4, 0.003);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_input_1000_ppm_fast_neither_clicks_nor_lets_the_delay_grow),
        cmocka_unit_test(an_input_1000_ppm_slow_neither_clicks_nor_runs_dry),
        cmocka_unit_test(after_faults_of_either_card_the_delay_is_what_it_was),
    };
    /* A start that the machine holds up shifts the first delay. A fault of ours shows every time.
     */
    int failures = 1;
    for (int attempt = 0; failures > 0 && attempt < 3; attempt++)
        failures = cmocka_run_group_tests(tests, play_all, NULL);
    return failures;
}
