/* wfsmix devices, identify and calibrate, as users run them. */
#include "base/numbers.h"
#include "io/array_file.h"
#include "support/card.h"
#include "support/running.h"
#include "support/scratch.h"
#include "support/testing.h"

#include <jansson.h>

/* Channel 3 is not used, and 5 is muted. */
static const char *small_array(void) {
    scratch_write(
        "small.cfg",
        "version = 1;\n"
        "lines = ({ count = 2; spacing = 0.4; x = -0.4; y = 2; facing = 180; first_channel = 1; "
        "},\n"
        "  { count = 3; spacing = 0.4; x = 0.6; y = 2; facing = 180; first_channel = 4; });\n"
        "speakers = ({ channel = 5; mute = true; }, { channel = 1; gain_db = 9; });\n");
    return "small.cfg";
}

TEST(devices_says_which_cards_fit_the_array) {
    card_define("wide", "channels 64 hint.description \"Wide card\"");
    card_define("narrow", "channels 8 min_channels 2 hint.description \"Narrow card\"");
    const char *table = RUN_OK("wfsmix", "devices").out;
    assert_contains(table, "wide    64       64       48          the array   Wide card\n");
    assert_contains(table, "narrow  2-8      2-8      48          headphones  Narrow card\n");
    assert_contains(table, "needs 34 channels.");

    const Outcome outcome =
        RUN_OK("wfsmix", "devices", "narrow", "absent", "--json", "--array", small_array());
    json_t *list = json_loads(outcome.out, 0, NULL);
    int needed = 0, fits = 0, most = 0, absent_fits = 1;
    assert_int_equal(json_unpack(list, "{s:i, s:[{s:b, s:{s:i}}, {s:b, s:n}!]}", "array_channels",
                                 &needed, "devices", "fits", &fits, "playback", "max_channels",
                                 &most, "fits", &absent_fits, "playback"),
                     0);
    assert_true(needed == 6 && fits && most == 8 && !absent_fits);
    json_decref(list);
}

TEST(identify_plays_one_speaker_at_a_time_at_the_level_and_says_where_each_is) {
    const Outcome outcome =
        RUN_OK("wfsmix", "identify", "--array", small_array(), "--dwell", "0.2", "-D",
               card_define("walk", "channels 6 clock none"), "--level", "-30");
    assert_string_equal(outcome.out, "channel   1   x -0.600 m   y  2.000 m   azimuth  -17 deg\n"
                                     "channel   2   x -0.200 m   y  2.000 m   azimuth   -6 deg\n"
                                     "channel   4   x  0.200 m   y  2.000 m   azimuth    6 deg\n"
                                     "channel   6   x  1.000 m   y  2.000 m   azimuth   27 deg\n");
    assert_contains(outcome.err, "channel 5 is muted");
    const Sound tape = card_tape("walk", 6, TEST_RATE);
    const size_t order[] = {0, 1, 3, 5}, turn = TEST_RATE / 5;
    for (size_t i = 0; i < COUNT_OF(order); i++) {
        const Sound part = sound_slice(tape, i * turn, turn);
        const float *samples = part.channels[order[i]];
        assert_near(db_from_power(signal_power(samples, 3 * turn / 4)), -30, 1);
        assert_near(sound_power(part), signal_power(samples, turn), 1e-12);
    }
}

/* What the microphone hears: channel 2 is 6 dB down, 4 is swapped and 12 frames late, 6 is dead. */
static Sound hear(Sound sweeps) {
    const double gains[] = {1, 0.5, 0, -1, 0, 0}, xs_m[] = {-0.6, -0.2, 0, 0.2, 0, 1};
    const Sound heard = sound_silence(2, sweeps.frames + 2 * TEST_RATE, TEST_RATE);
    heard.channels[1] = sound_noise((double)heard.frames / TEST_RATE, 1e-4, 1).channels[0];
    for (size_t channel = 0; channel < COUNT_OF(gains); channel++) {
        const double distance_m = hypot(xs_m[channel], 2);
        const size_t lag =
            5000 + (size_t)lround(distance_m / 343 * TEST_RATE) + 12 * (channel == 3);
        for (size_t frame = 0; frame < sweeps.frames; frame++)
            heard.channels[1][lag + frame] +=
                (float)(gains[channel] / distance_m * sweeps.channels[channel][frame]);
    }
    return heard;
}

static void assert_trims(const char *name, Outcome outcome) {
    Array *array = TEST_TAKE(Array, 1);
    Error error;
    assert_ok(array_file_read(scratch_path(name), array, &error), error);
    const Speaker *speakers = array->speakers;
    assert_near(speakers[0].gain_db, 0, 0.05);
    assert_near(speakers[1].gain_db, 6.02, 0.05);
    assert_near(speakers[2].delay_ms, -0.25, 0.021);
    assert_true(speakers[2].invert && !speakers[0].invert && speakers[3].mute && speakers[4].mute);
    assert_contains(outcome.err, "channel 6 is dead");
}

TEST(calibrate_gives_the_same_trims_in_two_steps_and_in_one) {
    RUN_OK("wfsmix", "calibrate", "--array", small_array(), "--write-sweeps", "sweeps.wav");
    const Sound sweeps = sound_read(scratch_path("sweeps.wav")), heard = hear(sweeps);
    scratch_sound("heard.wav", heard);
    const Outcome two = RUN_OK("wfsmix", "calibrate", "--array", "small.cfg", "--recording",
                               "heard.wav", "--input-channel", "2", "-o", "two.cfg", "--json");
    assert_trims("two.cfg", two);
    assert_contains(two.out, "\"finding\": \"dead\"");

    card_load_tape(card_define("microphone", "channels 2 clock none format S32_LE"), heard);
    card_define("speakers", "channels 6 clock none");
    assert_trims("one.cfg",
                 RUN_OK("wfsmix", "calibrate", "alsa:microphone", "-D", "speakers", "--array",
                        "small.cfg", "--input-channel", "2", "-o", "one.cfg", "--priority", "0"));
    const Sound played = sound_slice(card_tape("speakers", 6, TEST_RATE), 0, sweeps.frames);
    assert_at_most(sound_residual_db(played, sweeps), -100);
}

static void assert_refused(Outcome outcome, int status, const char *cause) {
    assert_int_equal(outcome.status, status);
    assert_contains(outcome.err, cause);
    assert_false(scratch_exists("out.cfg"));
}

TEST(calibrate_refuses_with_the_cause_and_writes_nothing) {
    const Sound quiet = sound_silence(1, 4800, TEST_RATE);
    scratch_sound("quiet.wav", quiet);
    assert_refused(RUN("wfsmix", "calibrate", "-o", "out.cfg"), 2, "give one of");
    assert_refused(RUN("wfsmix", "calibrate", "quiet.wav", "-o", "out.cfg"), 2, "--recording");
    assert_refused(RUN("wfsmix", "calibrate", "--recording", "quiet.wav"), 2, "-o is missing");
    assert_refused(RUN("wfsmix", "calibrate", "--recording", "quiet.wav", "-o", "quiet.wav"), 2,
                   "would replace");
    assert_refused(RUN("wfsmix", "calibrate", "--recording", "quiet.wav", "-o", "out.cfg"), 1,
                   "quiet.wav: the recording is silent");
    assert_refused(RUN("wfsmix", "calibrate", "--recording", "quiet.wav", "-o", "out.cfg",
                       "--input-channel", "2"),
                   1, "no channel 2");

    card_load_tape(card_define("flaky_in", "channels 1 clock none faults \"xrun@9000\""), quiet);
    card_load_tape(card_define("sound_in", "channels 1 clock none"), quiet);
    card_define("flaky_out", "channels 6 clock none record 0 faults \"xrun@9000\"");
    card_define("sound_out", "channels 6 clock none record 0");
    assert_refused(RUN("wfsmix", "calibrate", "alsa:flaky_in", "-D", "sound_out", "--array",
                       small_array(), "-o", "out.cfg"),
                   1, "had an overrun");
    assert_refused(RUN("wfsmix", "calibrate", "alsa:sound_in", "-D", "flaky_out", "--array",
                       "small.cfg", "-o", "out.cfg"),
                   1, "without a break");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(devices_says_which_cards_fit_the_array),
        cmocka_unit_test(identify_plays_one_speaker_at_a_time_at_the_level_and_says_where_each_is),
        cmocka_unit_test(calibrate_gives_the_same_trims_in_two_steps_and_in_one),
        cmocka_unit_test(calibrate_refuses_with_the_cause_and_writes_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
