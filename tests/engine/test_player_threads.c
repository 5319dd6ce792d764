/* The player, from a feed of known samples to what a simulated card has played. */
#include "engine/player/player.h"

#include "base/clock.h"
#include "base/numbers.h"
#include "support/card.h"
#include "support/notices.h"
#include "support/testing.h"

#include <complex.h>
#include <stdatomic.h>
#include <stdio.h>

enum { PERIOD = 256, FADE_IN_FRAMES = 960, FADE_OUT_FRAMES = 7200, TAIL_FRAMES = 144 };

typedef struct SoundFeed {
    Sound sound;
    bool loops;
    size_t position;
    const float *rows[2];
    size_t starves_at,
        hiccups; /* from this frame on, it is starved for so many requests, or until a gap */
    size_t fails_at;
    atomic_size_t idles;
    atomic_bool saw_card_lost;
} SoundFeed;

static EngineStatus process(void *context, const Cue *cue, EngineBlock *block) {
    SoundFeed *feed = context;
    if (cue->after_gap)
        feed->hiccups = 0;
    if (feed->hiccups > 0 && feed->position >= feed->starves_at) {
        feed->hiccups--;
        return ENGINE_STARVED;
    }
    if (feed->fails_at > 0 && feed->position >= feed->fails_at)
        return ENGINE_FAILED;
    if (feed->position == feed->sound.frames && !feed->loops)
        return ENGINE_ENDED;
    feed->position %= feed->sound.frames;
    for (size_t channel = 0; channel < feed->sound.channel_count; channel++)
        feed->rows[channel] = feed->sound.channels[channel] + feed->position;
    *block = (EngineBlock){feed->rows, min_size(BLOCK_FRAMES, feed->sound.frames - feed->position)};
    feed->position += block->frames;
    return ENGINE_BLOCK;
}

static void idle(void *context) {
    ((SoundFeed *)context)->idles++;
}

static void set_health(void *context, Health health) {
    if (health.card == CARD_LOST)
        ((SoundFeed *)context)->saw_card_lost = true;
}

static Player *start(const char *device, SoundFeed *source, const Reporter *reporter) {
    const PlayerSettings settings = {.device = device, .period_frames = PERIOD, .period_count = 3};
    const Feed feed = {.channel_count = source->sound.channel_count,
                       .rate_hz = source->sound.rate_hz,
                       .context = source,
                       .process = process,
                       .idle = idle,
                       .set_health = set_health};
    Error error;
    Player *player = player_start(&settings, &feed, reporter, &error);
    assert_ok(player, error);
    return player;
}

static PlayerStatus play(const char *device, SoundFeed *source, const Reporter *reporter) {
    Player *player = start(device, source, reporter);
    for (const double began_s = clock_now_s(); !player_wait(player, 1);)
        assert_at_most(clock_now_s() - began_s, 60);
    const PlayerStatus status = player_status(player);
    assert_true(player_stop(player));
    return status;
}

/* The first channel is 1 and shows the player's gain; the second tells every frame from all others.
 */
static Sound counter(size_t frames) {
    const Sound sound = sound_silence(2, frames, TEST_RATE);
    for (size_t frame = 0; frame < frames; frame++) {
        sound.channels[0][frame] = 1;
        sound.channels[1][frame] = 0x1p-16F * (float)(frame + 1);
    }
    return sound;
}

/* Every frame of a counter is on the tape, in order, and at most `repeats` of them twice. */
static void assert_nothing_lost(Sound tape, size_t frames, size_t repeats) {
    long reached = 0;
    size_t repeated = 0;
    for (size_t frame = 0; frame < tape.frames; frame++) {
        if (tape.channels[0][frame] == 0)
            continue;
        const long number = lround(0x1p16 * tape.channels[1][frame] / tape.channels[0][frame]);
        assert_at_most(number, reached + 1);
        repeated += number <= reached;
        reached += number > reached;
    }
    assert_int_equal(reached, frames);
    assert_at_most(repeated, repeats);
}

static double steepest(const float *samples, size_t frames, int sign) {
    double step = sign * (double)samples[0];
    for (size_t frame = 1; frame < frames; frame++)
        step = fmax(step, sign * ((double)samples[frame] - samples[frame - 1]));
    return step;
}

TEST(after_the_fade_in_the_card_plays_the_very_samples_to_the_last) {
    SoundFeed feed = {.sound = counter(10001)};
    Notices *notices = notices_create();
    const PlayerStatus status = play(card_define("plain", "channels 2"), &feed, &notices->reporter);
    const Sound tape = card_tape("plain", 2, TEST_RATE);
    assert_between(tape.frames, 10001, 10001 + 4 * PERIOD);
    assert_memory_equal(tape.channels[1] + FADE_IN_FRAMES, feed.sound.channels[1] + FADE_IN_FRAMES,
                        (10001 - FADE_IN_FRAMES) * sizeof(float));
    assert_at_most(steepest(tape.channels[0], tape.frames, 1), 1.6 / FADE_IN_FRAMES);
    assert_int_equal(status.dropouts, 0);
    assert_string_equal(notices->text, "");
}

TEST(a_sound_shorter_than_a_period_is_heard) {
    SoundFeed feed = {.sound = counter(50)};
    play(card_define("brief", "channels 2"), &feed, NULL);
    assert_nothing_lost(card_tape("brief", 2, TEST_RATE), 50, 0);
}

TEST(another_rate_keeps_pitch_level_and_length) {
    const int rates_hz[] = {8000, 44100, 192000};
    for (size_t i = 0; i < COUNT_OF(rates_hz); i++) {
        const int rate_hz = rates_hz[i];
        char name[32], keys[64];
        snprintf(name, sizeof name, "rate%d", rate_hz);
        snprintf(keys, sizeof keys, "channels 1 clock none rate %d", rate_hz);
        SoundFeed feed = {.sound = sound_tone(1000, 0.5, 0.5)};
        play(card_define(name, keys), &feed, NULL);
        const Sound tape = card_tape(name, 1, rate_hz);
        const Sound middle = sound_slice(tape, (size_t)rate_hz / 5, (size_t)rate_hz / 4);
        assert_near(cabs(signal_phasor(middle.channels[0], middle.frames, 1000.0 / rate_hz)), 0.5,
                    1e-3);
        assert_at_most(sound_spurious_db(middle, 1000, 100), -100);
        const double sounding_s = sound_power(tape) * (double)tape.frames / rate_hz / 0.125;
        assert_between(sounding_s, 0.5 - 0.02, 0.5);
    }
}

TEST(after_each_kind_of_fault_it_logs_a_line_and_goes_on_where_the_sound_stopped) {
    const struct {
        const char *fault, *said;
        size_t openings;
    } kinds[] = {{"xrun", "had an underrun", 1},
                 {"suspend", "was suspended", 1},
                 {"eio", "had an I/O error", 2},
                 {"unplug", "was unplugged", 2},
                 {"stall", "stopped answering", 2}};
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        const char *name = kinds[i].fault;
        char keys[64];
        snprintf(keys, sizeof keys, "channels 2 ppm 2000000 faults \"%s@4000\"", name);
        SoundFeed feed = {.sound = counter(8000)};
        Notices *notices = notices_create();
        const PlayerStatus status = play(card_define(name, keys), &feed, &notices->reporter);
        const Sound tape = card_tape(name, 2, TEST_RATE);
        assert_nothing_lost(tape, 8000, 3 * PERIOD);
        assert_at_most(steepest(tape.channels[0], tape.frames, 1), 1.6 / FADE_IN_FRAMES);
        assert_contains(notices->text, kinds[i].said);
        assert_int_equal(notices->count, strstr(notices->text, "is back") ? 2 : 1);
        assert_int_equal(card_events(name, "open", NULL), kinds[i].openings);
        assert_int_equal(status.dropouts, 1);
        assert_int_equal(status.health.underruns, i == 0);
    }
}

TEST(while_the_card_is_away_the_pauses_grow_and_the_feed_hears_of_it) {
    SoundFeed feed = {.sound = counter(4000)};
    play(card_define("away", "channels 2 faults \"unplug@2000\" refusals 4"), &feed, NULL);
    const CardEvent *refusals;
    assert_int_equal(card_events("away", "refuse", &refusals), 4);
    for (size_t i = 1; i < 4; i++)
        assert_at_least(refusals[i].time_s - refusals[i - 1].time_s, 0.024 * (1 << i));
    assert_true(feed.saw_card_lost);
    assert_at_least(feed.idles, 1);
}

TEST(a_card_that_opens_and_fails_at_once_is_not_hammered) {
    SoundFeed feed = {.sound = counter(2000)};
    play(card_define("sick", "channels 2 faults \"eio@0 eio@0 xrun@0 xrun@0\""), &feed, NULL);
    const CardEvent *first, *last;
    assert_int_equal(card_events("sick", "eio", &first), 2);
    assert_int_equal(card_events("sick", "xrun", &last), 2);
    assert_at_least(last[1].time_s - first[0].time_s, 0.05 + 0.1);
    assert_nothing_lost(card_tape("sick", 2, TEST_RATE), 2000, 0);
}

TEST(a_device_that_only_ever_underruns_is_opened_again) {
    SoundFeed feed = {.sound = counter(2000)};
    play(card_define("dead_server", "channels 2 faults \"xrun@0 xrun@0 xrun@0 xrun@0\""), &feed,
         NULL);
    assert_int_equal(card_events("dead_server", "open", NULL), 2);
}

TEST(a_feed_that_falls_behind_loses_nothing_and_causes_no_step) {
    SoundFeed feed = {.sound = counter(9000), .starves_at = 4000, .hiccups = 1000};
    Notices *notices = notices_create();
    const PlayerStatus status =
        play(card_define("hungry", "channels 2 period 1024"), &feed, &notices->reporter);
    const Sound tape = card_tape("hungry", 2, TEST_RATE);
    assert_nothing_lost(tape, 9000, TAIL_FRAMES);
    assert_at_most(steepest(tape.channels[0], tape.frames, 1), 1.6 / FADE_IN_FRAMES);
    assert_at_most(steepest(tape.channels[0], 9000, -1), 1.6 / TAIL_FRAMES);
    if (card_events("hungry", "wait", NULL) > 0)
        return; /* on a loaded machine, the card may have waited for the feed itself */
    assert_int_equal(status.health.underruns, 1);
    assert_contains(notices->text, "a gap in the sound");
}

TEST(a_device_with_no_clock_waits_for_a_slow_feed) {
    SoundFeed feed = {.sound = counter(9000), .starves_at = 4000, .hiccups = 20};
    const PlayerStatus status = play(card_define("unpaced", "channels 2 clock none"), &feed, NULL);
    assert_memory_equal(card_tape("unpaced", 2, TEST_RATE).channels[1] + FADE_IN_FRAMES,
                        feed.sound.channels[1] + FADE_IN_FRAMES,
                        (9000 - FADE_IN_FRAMES) * sizeof(float));
    assert_int_equal(status.dropouts, 0);
}

TEST(stopping_fades_out_and_waits_until_that_has_been_heard) {
    SoundFeed feed = {.sound = counter(1024), .loops = true};
    Player *player = start(card_define("stopped", "channels 2"), &feed, NULL);
    card_await("stopped", 2, 4000);
    assert_true(player_stop(player));
    const Sound tape = card_tape("stopped", 2, TEST_RATE);
    assert_true(tape.channels[0][2000] == 1 && tape.channels[0][tape.frames - 1] == 0);
    assert_at_most(steepest(tape.channels[0], tape.frames, -1), 1.6 / FADE_OUT_FRAMES);
}

TEST(it_stops_while_the_card_is_away_or_stalled) {
    const char *const keys[] = {"channels 2 faults \"unplug@1000\" refusals 1000",
                                "channels 2 faults \"stall@1000\""};
    const char *const names[] = {"gone", "frozen"};
    for (size_t i = 0; i < 2; i++) {
        SoundFeed feed = {.sound = counter(1024), .loops = true};
        Player *player = start(card_define(names[i], keys[i]), &feed, NULL);
        while (card_events(names[i], i ? "stall" : "refuse", NULL) == 0)
            clock_sleep(0.01);
        assert_true(player_stop(player));
    }
}

TEST(a_feed_that_fails_ends_the_playing_without_a_step) {
    SoundFeed feed = {.sound = counter(9000), .fails_at = 2048};
    assert_true(play(card_define("failed", "channels 2"), &feed, NULL).feed_failed);
    const Sound tape = card_tape("failed", 2, TEST_RATE);
    assert_nothing_lost(tape, 2048, TAIL_FRAMES);
    assert_at_most(steepest(tape.channels[0], tape.frames, -1), 1.6 / TAIL_FRAMES);
    assert_true(tape.channels[0][tape.frames - 1] == 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(after_the_fade_in_the_card_plays_the_very_samples_to_the_last),
        cmocka_unit_test(a_sound_shorter_than_a_period_is_heard),
        cmocka_unit_test(another_rate_keeps_pitch_level_and_length),
        cmocka_unit_test(
            after_each_kind_of_fault_it_logs_a_line_and_goes_on_where_the_sound_stopped),
        cmocka_unit_test(while_the_card_is_away_the_pauses_grow_and_the_feed_hears_of_it),
        cmocka_unit_test(a_card_that_opens_and_fails_at_once_is_not_hammered),
        cmocka_unit_test(a_device_that_only_ever_underruns_is_opened_again),
        cmocka_unit_test(a_feed_that_falls_behind_loses_nothing_and_causes_no_step),
        cmocka_unit_test(a_device_with_no_clock_waits_for_a_slow_feed),
        cmocka_unit_test(stopping_fades_out_and_waits_until_that_has_been_heard),
        cmocka_unit_test(it_stops_while_the_card_is_away_or_stalled),
        cmocka_unit_test(a_feed_that_fails_ends_the_playing_without_a_step),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
