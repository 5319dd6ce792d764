/* Whole renderings and analyses: length, timing, level, scenes, and what is refused. */
#include "base/numbers.h"
#include "support/running.h"
#include "support/scratch.h"
#include "support/testing.h"

#include <complex.h>
#include <stdio.h>

/* Two noises take turns, and change places half way. */
static const char *changing_mix(double duration_s) {
    const Sound mix = sound_silence(2, (size_t)(duration_s * TEST_RATE) + 37, TEST_RATE);
    const double azimuths_deg[2][2] = {{-20, 10}, {-5, 25}};
    const size_t turns = (size_t)(duration_s * 4);
    for (size_t turn = 0; turn < turns; turn++)
        sound_add_panned(mix, sound_noise(0.25, 0.05, turn), turn * TEST_RATE / 4,
                         azimuths_deg[turn >= turns / 2][turn % 2]);
    return scratch_sound("mix.wav", mix);
}

static bool analyze(const char *input, const char *folder, const char *settings, Error *error) {
    Scene *scene = TEST_TAKE(Scene, 1);
    const bool done = job_analyze(input, scratch_path(folder), settings_from(settings), NULL, scene,
                                  TEST_TAKE(TrackSummary, 1), error);
    scene_clear(scene);
    return done;
}

TEST(an_object_ahead_leaves_the_middle_of_the_array_on_time) {
    const size_t lengths[] = {1, BLOCK_FRAMES, 5000};
    const Sound noise = sound_noise(0.2, 0.05, 1);
    Sound feeds = {0};
    for (size_t i = 0; i < COUNT_OF(lengths); i++) {
        feeds = render_inputs(LIST(scratch_sound("in.wav", sound_slice(noise, 0, lengths[i]))), "",
                              NULL);
        assert_int_equal(feeds.frames, lengths[i]);
        assert_int_equal(feeds.channel_count, 34);
    }
    assert_near(signal_lag(noise.channels[0], feeds.channels[16], feeds.frames, 300), 0, 2);
}

TEST(the_samples_are_the_same_on_any_threads_and_when_played) {
    const char *mix = changing_mix(2);
    const Sound one = render_inputs(
        LIST(mix, mix), "array=linear16 transition=slide transition-time=0.5 threads=1", NULL);
    const Sound five = render_inputs(
        LIST(mix, mix), "array=linear16 transition=slide transition-time=0.5 threads=5", NULL);
    Run run =
        run_start(LIST(mix, mix), "array=linear16 transition=slide transition-time=0.5", false);
    const Sound played =
        sound_slice(run_for(&run, 9), engine_info(run.engine)->latency_frames, one.frames);
    run_stop(&run);
    assert_at_least(sound_peak(one), 0.01);
    for (size_t channel = 0; channel < one.channel_count; channel++)
        assert_memory_equal(one.channels[channel], five.channels[channel],
                            one.frames * sizeof(float));
    assert_at_most(sound_residual_db(played, one), -120);
}

TEST(a_stored_scene_remixes_to_its_input) {
    const char *mix = changing_mix(16);
    const char *const settings[] = {"width=50 distance=3", "method=srv", "live=true"};
    for (size_t i = 0; i < COUNT_OF(settings); i++) {
        Error error;
        assert_ok(analyze(mix, "scene", settings[i], &error), error);
        const Sound remix = render_inputs(LIST(scratch_path("scene")), "to=stereo", NULL);
        assert_int_equal(remix.frames, sound_read(mix).frames);
        assert_at_most(sound_residual_db(remix, sound_read(mix)), -100);
    }
}

TEST(a_stored_scene_renders_like_its_input) {
    const char *mix = changing_mix(3);
    Error error;
    assert_ok(analyze(mix, "scene", "", &error), error);
    assert_at_most(
        sound_residual_db(render_inputs(LIST(scratch_path("scene")), "array=linear16", NULL),
                          render_inputs(LIST(mix), "array=linear16", NULL)),
        -70);
}

TEST(a_stereo_stem_is_a_pair_and_a_scene_lasts_as_long_as_its_longest_file) {
    const Sound stem = sound_silence(2, 1000, TEST_RATE);
    stem.channels[0][10] = stem.channels[1][20] = 0.5F;
    scratch_sound("stem.wav", stem);
    scratch_sound("long.wav", sound_constant(3000, 0));
    const Sound out = render_inputs(
        LIST(scratch_scene("pair.cfg",
                           "objects = ({ file = \"stem.wav\"; azimuth = -15; distance = 6; spread "
                           "= 30; }, { file = \"long.wav\"; azimuth = 0; distance = 6; });")),
        "to=stereo", NULL);
    assert_int_equal(out.frames, 3000);
    assert_near(out.channels[0][10], 0.5, 1e-6);
    assert_near(out.channels[1][20], 0.5 * M_SQRT1_2, 1e-6);
}

TEST(doppler_gives_the_travel_time_and_its_change_in_pitch) {
    scratch_sound("tone.wav", sound_tone(1000, 1, 0.3));
    const Sound out = render_inputs(
        LIST(scratch_scene("away.cfg",
                           "objects = ({ file = \"tone.wav\"; doppler = true; path = ({ t = 0; x = "
                           "0; y = 34.3; }, { t = 1; x = 0; y = 51.45; }); });")),
        "to=stereo", NULL);
    assert_near(sound_peak(sound_slice(out, 0, TEST_RATE / 10)), 0, 1e-5);
    assert_at_most(sound_spurious_db(sound_slice(out, TEST_RATE / 4, TEST_RATE / 2), 950, 20), -70);
}

TEST(objects_out_of_reach_get_one_notice_and_none_once_fitted) {
    scratch_sound("tone.wav", sound_tone(500, 0.2, 0.1));
    const char *scene =
        scratch_scene("round.cfg", "objects = ({ name = \"behind\"; file = \"tone.wav\"; x = 0; y "
                                   "= -2; }, { file = \"tone.wav\"; x = 3; y = 0; });");
    Notices *notices = notices_create();
    render_inputs(LIST(scene, scene), "", notices);
    render_inputs(LIST(scene), "fit=true", notices);
    assert_int_equal(notices->count, 1);
    assert_contains(notices->text, "'behind' and 1 more");
    assert_contains(notices->text, "--fit");
}

TEST(too_much_gain_is_limited_cleanly_but_a_float_remix_is_not) {
    const char *loud = scratch_sound("loud.wav", sound_tone(110, 1, 1));
    const Sound limited = render_inputs(LIST(loud), "array=linear16 gain=30", NULL);
    assert_between(sound_peak(limited), 0.88, 0.8913);
    assert_at_most(sound_spurious_db(sound_slice(limited, TEST_RATE / 2, TEST_RATE / 2), 110, 30),
                   -45);
    assert_near(sound_peak(render_inputs(LIST(loud), "to=stereo gain=20", NULL)), 10 * M_SQRT1_2,
                1e-3);
    assert_at_most(sound_peak(render_inputs(LIST(loud), "to=stereo gain=20 format=pcm24", NULL)),
                   0.8913);
}

TEST(feeds_of_a_trimmed_array_come_through_unchanged) {
    char settings[512];
    snprintf(settings, sizeof settings, "from=array array=%s",
             scratch_scene("trimmed.cfg",
                           "lines = ({ count = 4; spacing = 0.2; x = 0; y = 2; facing = 180; });"
                           "speakers = ({ channel = 2; gain_db = -4; delay_ms = 3.33; invert = "
                           "true; }, { channel = 3; delay_ms = -1.01; });"));
    const Sound feeds = sound_silence(4, TEST_RATE / 2, TEST_RATE);
    for (size_t channel = 0; channel < 4; channel++)
        feeds.channels[channel] = sound_tone(300 + 500 * channel, 0.5, 0.2).channels[0];
    const Sound out = render_inputs(LIST(scratch_sound("feeds.wav", feeds)), settings, NULL);
    assert_int_equal(out.frames, feeds.frames);
    assert_at_most(
        sound_residual_db(sound_slice(out, 1000, 20000), sound_slice(feeds, 1000, 20000)), -60);
}

TEST(no_output_takes_the_place_of_anything_that_it_is_made_from) {
    const char *stem = scratch_sound("object1.wav", sound_tone(500, 0.1, 0.1));
    const char *scene =
        scratch_scene("own.cfg", "objects = ({ file = \"object1.wav\"; x = 0; y = 6; });");
    const char *list = scratch_write("list.m3u", "own.cfg\n");
    const char *const cases[][2] = {
        {stem, stem}, {scene, stem}, {list, stem}, {list, scene}, {list, list}};
    Error error;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_false(job_render(cases[i], 1, cases[i][1], settings_from(""), NULL,
                                TEST_TAKE(RenderSummary, 1), &error));
        assert_contains(error.message, "also an input");
    }
    assert_false(analyze(stem, ".", "", &error));
    assert_contains(error.message, "also an input");
    assert_int_equal(sound_read(stem).channel_count, 1);
}

static bool cancel(__attribute__((unused)) void *context, __attribute__((unused)) const char *stage,
                   __attribute__((unused)) double share) {
    return false;
}

TEST(a_cancelled_job_leaves_nothing) {
    const char *mix = changing_mix(1);
    const Reporter reporter = {.progress = cancel};
    Error error;
    assert_false(job_render(&mix, 1, scratch_path("cut.wav"), settings_from(""), &reporter,
                            TEST_TAKE(RenderSummary, 1), &error));
    assert_false(job_analyze(mix, scratch_path("cut"), settings_from(""), &reporter,
                             TEST_TAKE(Scene, 1), TEST_TAKE(TrackSummary, 1), &error));
    assert_contains(error.message, "interrupted");
    assert_false(scratch_exists("cut.wav") || scratch_exists("cut"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_object_ahead_leaves_the_middle_of_the_array_on_time),
        cmocka_unit_test(the_samples_are_the_same_on_any_threads_and_when_played),
        cmocka_unit_test(a_stored_scene_remixes_to_its_input),
        cmocka_unit_test(a_stored_scene_renders_like_its_input),
        cmocka_unit_test(a_stereo_stem_is_a_pair_and_a_scene_lasts_as_long_as_its_longest_file),
        cmocka_unit_test(doppler_gives_the_travel_time_and_its_change_in_pitch),
        cmocka_unit_test(objects_out_of_reach_get_one_notice_and_none_once_fitted),
        cmocka_unit_test(too_much_gain_is_limited_cleanly_but_a_float_remix_is_not),
        cmocka_unit_test(feeds_of_a_trimmed_array_come_through_unchanged),
        cmocka_unit_test(no_output_takes_the_place_of_anything_that_it_is_made_from),
        cmocka_unit_test(a_cancelled_job_leaves_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
