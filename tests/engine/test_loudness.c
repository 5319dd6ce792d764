/* Loudness against the test signals of EBU Tech 3341, and normalised files against ffmpeg's meter.
 */
#include "engine/loudness.h"

#include "base/numbers.h"
#include "support/notices.h"
#include "support/scratch.h"
#include "support/sound.h"
#include "support/testing.h"

#include <sys/stat.h>

/* A stereo tone of 1 kHz has the loudness of its peak level. */
static const char *write_tone(const char *name, size_t channel_count, double level_db,
                              double duration_s) {
    const Sound tone = sound_tone(1000, duration_s, gain_from_db(level_db));
    float *channels[] = {tone.channels[0], tone.channels[0]};
    return sound_write(scratch_path(name),
                       (Sound){channels, channel_count, tone.frames, TEST_RATE});
}

static Settings settings_for(double loudness_lufs) {
    Settings settings;
    settings_init(&settings);
    settings.loudness_lufs = loudness_lufs;
    return settings;
}

static double gain_for(const char *input, Settings settings, const Reporter *reporter) {
    Error error;
    double gain_db = NAN;
    assert_ok(loudness_gain(input, &settings, reporter, &gain_db, &error), error);
    return gain_db;
}

static double metered_lufs(const char *name) {
    const char *said =
        RUN_OK("ffmpeg", "-nostdin", "-i", name, "-af", "ebur128", "-f", "null", "-").err;
    assert_contains(said, "Integrated loudness:");
    return strtod(strstr(strstr(said, "Integrated loudness:"), " I:") + 3, NULL);
}

TEST(for_the_array_it_is_the_programme_that_counts) {
    Settings settings = settings_for(-23);
    settings.gain_db = -9; /* goes on top */
    assert_near(gain_for(write_tone("a.wav", 2, -33, 2), settings, NULL), 10, 0.1);
    assert_near(gain_for(write_tone("a.wav", 1, -33, 2), settings, NULL), 13.01, 0.1);
}

TEST(a_scene_counts_with_its_gains_and_distances) {
    write_tone("a.wav", 1, -3, 2);
    const char *scene = scratch_write(
        "scene.cfg",
        "objects = ({ file = \"a.wav\"; azimuth = 20; distance = 12; gain_db = 16; });");
    assert_near(gain_for(scene, settings_for(-23), NULL), -23 - (-3 - 3.01 - 6.02 + 16), 0.1);
}

TEST(an_album_is_gated_as_one_programme) {
    const double levels_db[] = {-20, -26, -45}, durations_s[] = {2.3, 4.3, 5};
    Loudness *tracks[4] = {0};
    Error error;
    for (size_t i = 0; i < 3; i++) {
        tracks[i] =
            loudness_of_file(write_tone("a.wav", 2, levels_db[i], durations_s[i]), NULL, &error);
        assert_ok(tracks[i], error);
    }
    /* 20 and 40 blocks; the third track is under the relative gate. */
    assert_near(loudness_integrated_lufs(tracks, 4), db_from_power((1e-2 + 2 * pow(10, -2.6)) / 3),
                0.1);
    assert_near(loudness_integrated_lufs(tracks + 2, 1), -45, 0.1);
    for (size_t i = 0; i < 3; i++)
        loudness_destroy(tracks[i]);
}

TEST(silence_keeps_its_level_and_a_whisper_is_raised_only_so_far) {
    Notices *notices = notices_create();
    assert_true(gain_for(write_tone("a.wav", 2, -300, 1), settings_for(-23), &notices->reporter) ==
                0);
    assert_contains(notices->text, "a.wav: is too quiet or too short");
    assert_true(gain_for(write_tone("a.wav", 2, -65, 1), settings_for(-14), &notices->reporter) ==
                40);
    assert_contains(notices->text, "no more than 40 dB");
}

TEST(a_pipe_is_refused_before_it_is_read) {
    assert_int_equal(mkfifo(scratch_path("fifo"), 0600), 0);
    const Settings settings = settings_for(-23);
    double gain_db;
    Error error;
    assert_false(loudness_gain(scratch_path("fifo"), &settings, NULL, &gain_db, &error));
    assert_contains(error.message, "fifo: --loudness reads its input twice");
}

TEST(two_channel_files_come_out_at_the_loudness_asked_for) {
    const Sound mix = sound_silence(2, 2 * TEST_RATE, TEST_RATE);
    sound_add_panned(mix, sound_noise(2, 0.4, 1), 0, -20); /* loud enough for the limiter */
    sound_add_panned(mix, sound_tone(300, 2, 0.5), 0, 25);
    sound_write(scratch_path("mix.wav"), mix);
    const char *const targets[] = {"stereo", "binaural-direct"};
    for (size_t i = 0; i < 2; i++) {
        RUN_OK("wfsmix", "render", "mix.wav", "--to", targets[i], "--format", "pcm24", "--loudness",
               "-23", "-o", "out.wav");
        assert_near(metered_lufs("out.wav"), -23, 0.2);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(for_the_array_it_is_the_programme_that_counts),
        cmocka_unit_test(a_scene_counts_with_its_gains_and_distances),
        cmocka_unit_test(an_album_is_gated_as_one_programme),
        cmocka_unit_test(silence_keeps_its_level_and_a_whisper_is_raised_only_so_far),
        cmocka_unit_test(a_pipe_is_refused_before_it_is_read),
        cmocka_unit_test(two_channel_files_come_out_at_the_loudness_asked_for),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
