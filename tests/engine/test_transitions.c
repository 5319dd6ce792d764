/* Playlists: joins, fades, slides, skips and loops. On the stereo target every sample is known. */
#include "base/numbers.h"
#include "base/random.h"
#include "support/running.h"
#include "support/scratch.h"
#include "support/testing.h"

#include <stdio.h>
#include <unistd.h>

/* A steady level on one side only, so that two tracks can be told apart. */
static const char *sided(const char *name, double duration_s, int azimuth_deg) {
    char file[64], body[256];
    snprintf(file, sizeof file, "%s.wav", name);
    scratch_sound(file, sound_constant((size_t)(duration_s * TEST_RATE), 0.5F));
    snprintf(body, sizeof body, "objects = ({ file = \"%s\"; azimuth = %d; distance = 6; });", file,
             azimuth_deg);
    snprintf(file, sizeof file, "%s.cfg", name);
    return scratch_scene(file, body);
}

TEST(gapless_pieces_of_any_length_join_to_the_whole) {
    for (uint64_t seed = 0; seed < 6; seed++) {
        Random random = {seed};
        const Sound whole = sound_noise(0.5, 0.1, seed);
        const char *pieces[9] = {0};
        size_t at = 0;
        for (size_t i = 0; i < 8; i++) {
            const size_t lengths[] = {30, BLOCK_FRAMES, 2 * BLOCK_FRAMES,
                                      30 + random_below(&random, 2000)};
            const size_t frames = i < 7 ? lengths[random_below(&random, 4)] : whole.frames - at;
            pieces[i] = scratch_sound((char[]){(char)('a' + i), '.', 'w', 'a', 'v', 0},
                                      sound_slice(whole, at, frames));
            at += frames;
        }
        const char *settings = seed % 2 ? "array=linear16 threads=1" : "array=linear16 threads=2";
        const Sound wanted = render_inputs(LIST(scratch_sound("whole.wav", whole)), settings, NULL);
        const Sound joined = render_inputs(pieces, settings, NULL);
        assert_int_equal(joined.frames, whole.frames);
        assert_at_most(sound_residual_db(joined, wanted), -90);
    }
}

TEST(a_gapless_join_of_two_analyses_is_exact_in_sum_and_clicks_in_no_speaker) {
    const size_t cut = TEST_RATE + 77;
    const Sound whole = sound_silence(2, 2 * TEST_RATE, TEST_RATE);
    sound_add_panned(whole, sound_tone(310, 2, 0.1), 0, -20);
    sound_add_panned(whole, sound_tone(430, 1.1, 0.2), 0, 25);
    const char *const *halves =
        LIST(scratch_sound("a.wav", sound_slice(whole, 0, cut)),
             scratch_sound("b.wav", sound_slice(whole, cut, whole.frames - cut)));
    const Sound remix = render_inputs(halves, "to=stereo", NULL);
    assert_int_equal(remix.frames, whole.frames);
    assert_at_most(sound_residual_db(remix, whole), -100);
    /* With one object, the first analysis takes the louder tone and the second the longer one. */
    const Sound feeds = render_inputs(halves, "array=linear16 objects=1", NULL);
    assert_at_most(sound_spurious_db(sound_slice(feeds, cut - 2000, 4000), 370, 1500), -70);
}

TEST(a_fade_overlaps_by_its_time_at_equal_power) {
    const Sound out = render_inputs(LIST(sided("old", 1.01, -30), sided("new", 1, 30)),
                                    "to=stereo transition=fade transition-time=0.4", NULL);
    assert_int_equal(out.frames, 1.61 * TEST_RATE);
    for (size_t i = 0; i < out.frames; i++) {
        const double share = clamp((i + 0.5 - 0.61 * TEST_RATE) / (0.4 * TEST_RATE), 0, 1);
        assert_near(out.channels[0][i], 0.5 * cos(M_PI / 2 * share), 1e-6);
        assert_near(out.channels[1][i], 0.5 * sin(M_PI / 2 * share), 1e-6);
    }
}

TEST(a_slide_takes_the_old_track_left_at_constant_speed) {
    const char *silence = scratch_sound("silence.wav", sound_constant(3 * TEST_RATE, 0));
    const char *steady = sided("steady", 3, 0);
    const Sound leaving = render_inputs(LIST(steady, silence), "to=stereo transition=slide", NULL);
    const Sound arriving = render_inputs(LIST(silence, steady), "to=stereo transition=slide", NULL);
    assert_int_equal(leaving.frames, 4 * TEST_RATE);
    /* At 10 m/s, 0.8 s takes it to 8 m beside a point 6 m ahead: 10 m away, and hard to that side.
     */
    assert_near(leaving.channels[0][(size_t)(1.8 * TEST_RATE)], 0.3, 1e-3);
    assert_near(leaving.channels[1][(size_t)(1.8 * TEST_RATE)], 0, 1e-6);
    assert_near(arriving.channels[1][(size_t)(2.2 * TEST_RATE)], 0.3, 1e-3);
    assert_at_most(sound_largest_step(leaving), 1e-4);
    assert_at_most(sound_largest_step(arriving), 1e-4);
}

TEST(a_track_shorter_than_the_transition_is_half_way_in_and_half_way_out) {
    const Sound out =
        render_inputs(LIST(sided("a", 3, -30), sided("b", 0.5, 30), sided("c", 3, -30)),
                      "to=stereo transition=fade", NULL);
    assert_int_equal(out.frames, 6 * TEST_RATE);
    assert_near(out.channels[1][3 * TEST_RATE], 0.5, 1e-4);
    assert_at_most(sound_largest_step(out), 1e-4);
}

TEST(later_tracks_take_the_rate_of_the_first) {
    Sound slow = sound_tone(1000, 0.5, 0.3);
    slow.rate_hz = TEST_RATE / 2;
    const Sound out = render_inputs(LIST(sided("first", 0.25, 0), scratch_sound("slow.wav", slow)),
                                    "to=stereo", NULL);
    assert_int_equal(out.rate_hz, TEST_RATE);
    assert_int_equal(out.frames, 1.25 * TEST_RATE);
    assert_at_most(sound_spurious_db(sound_slice(out, TEST_RATE / 2, TEST_RATE / 2), 500, 30), -80);
}

TEST(a_loop_has_no_gap) {
    Run run = run_start(LIST(scratch_sound("cycles.wav", sound_tone(1000, 0.101, 0.3))),
                        "to=stereo", true);
    const Sound out = run_for(&run, 1);
    assert_at_most(sound_spurious_db(sound_slice(out, 1000, 40000), 1000, 30), -100);
    run_stop(&run);
}

TEST(playing_skips_broken_tracks_and_rendering_refuses_them) {
    const char *const *inputs = LIST(scratch_path("missing.wav"), sided("a", 0.1, -30),
                                     scratch_write("broken.wav", "text"), sided("b", 0.1, 30));
    Run run = run_start(inputs, "to=stereo", false);
    const Sound out = run_for(&run, 5);
    assert_int_equal(run.status, ENGINE_ENDED);
    run_stop(&run);
    assert_near(sound_power(out) * out.frames, 0.25 * 0.2 * TEST_RATE, 0.1);
    assert_int_equal(run.notices->count, 2);
    assert_contains(run.notices->text, "missing.wav");
    assert_contains(run.notices->text, "broken.wav");

    Error error;
    assert_false(job_render(inputs + 1, 3, scratch_path("no.wav"), settings_from("to=stereo"), NULL,
                            TEST_TAKE(RenderSummary, 1), &error));
    assert_contains(error.message, "broken.wav");
    assert_false(scratch_exists("no.wav"));
}

TEST(a_loop_fails_once_all_its_tracks_are_gone) {
    const char *only = scratch_sound("only.wav", sound_tone(1000, 0.1, 0.3));
    Run run = run_start(LIST(only), "to=stereo", true);
    unlink(only);
    run_for(&run, 2);
    assert_int_equal(run.status, ENGINE_FAILED);
    assert_contains(engine_failure(run.engine)->message, "only.wav");
    run_stop(&run);
}

static bool track_is(const EngineState *state, double wanted) {
    return state->track == (size_t)wanted;
}

static bool time_is_past(const EngineState *state, double wanted) {
    return state->time_s >= wanted;
}

TEST(previous_slides_the_other_way) {
    const char *silence = scratch_sound("silence.wav", sound_constant(9 * TEST_RATE, 0));
    Run run = run_start(LIST(silence, sided("steady", 9, 0)),
                        "to=stereo transition=slide transition-time=1", false);
    for (size_t back = 0; back < 2; back++) {
        run_send(&run, back ? COMMAND_PREVIOUS : COMMAND_NEXT, 0, 0);
        run_until(&run, track_is, !back);
        const Sound half_way = sound_slice(run_for(&run, 1.5), TEST_RATE / 2, 100);
        assert_near(signal_power(half_way.channels[0], 100), 0, 1e-9);
        assert_at_least(signal_power(half_way.channels[1], 100), 0.05);
    }
    run_stop(&run);
}

TEST(skipping_again_and_again_is_smooth_and_ends_on_the_right_track) {
    const char *const kinds[] = {"to=stereo", "to=stereo transition=fade",
                                 "to=stereo transition=slide"};
    const char *a = sided("a", 20, -10), *b = sided("b", 20, 20);
    for (size_t kind = 0; kind < COUNT_OF(kinds); kind++) {
        Run run = run_start(LIST(a, b, a, b, a, b), kinds[kind], false);
        run_send(&run, COMMAND_MASTER_GAIN, 0, -12);
        run_for(&run, 0.1);
        for (size_t track = 1; track < 5; track++) {
            run_send(&run, COMMAND_NEXT, 0, 0);
            assert_at_most(sound_largest_step(run_until(&run, track_is, track)), 3e-4);
            assert_at_most(sound_largest_step(run_for(&run, 0.3)), 3e-4);
        }
        run_send(&run, COMMAND_PREVIOUS, 0, 0);
        run_send(&run, COMMAND_PREVIOUS, 0, 0);
        run_until(&run, track_is, 2);
        assert_at_most(sound_largest_step(run_for(&run, 2.5)), 3e-4);
        assert_near(sound_power(run_for(&run, 0.1)), 0.25 * pow(10, -1.2), 1e-5);
        run_stop(&run);
    }
}

TEST(a_seek_keeps_the_edits_and_a_pause_loses_nothing) {
    const Sound ramp = sound_silence(1, 10 * TEST_RATE, TEST_RATE);
    for (size_t i = 0; i < ramp.frames; i++)
        ramp.channels[0][i] = 0.05F * i / TEST_RATE;
    Run run = run_start(LIST(scratch_sound("ramp.wav", ramp)), "to=stereo", false);
    run_send(&run, COMMAND_OBJECT_AZIMUTH, 0, 30);
    run_send(&run, COMMAND_SEEK, 0, 7);
    run_until(&run, time_is_past, 7);
    assert_near(run_for(&run, 0.6).channels[1][TEST_RATE / 2], 0.05 * 7.5, 1e-3);

    run_send(&run, COMMAND_PAUSE, 0, 1);
    assert_at_most(sound_largest_step(run_for(&run, 0.2)), 1e-3);
    const double paused_s = run_state(&run)->time_s;
    assert_near(sound_peak(run_for(&run, 1)), 0, 0);
    run_send(&run, COMMAND_PAUSE, 0, 0);
    assert_near(run_for(&run, 0.6).channels[1][TEST_RATE / 2], 0.05 * (paused_s + 0.5), 1e-3);
    run_stop(&run);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(gapless_pieces_of_any_length_join_to_the_whole),
        cmocka_unit_test(a_gapless_join_of_two_analyses_is_exact_in_sum_and_clicks_in_no_speaker),
        cmocka_unit_test(a_fade_overlaps_by_its_time_at_equal_power),
        cmocka_unit_test(a_slide_takes_the_old_track_left_at_constant_speed),
        cmocka_unit_test(a_track_shorter_than_the_transition_is_half_way_in_and_half_way_out),
        cmocka_unit_test(later_tracks_take_the_rate_of_the_first),
        cmocka_unit_test(a_loop_has_no_gap),
        cmocka_unit_test(playing_skips_broken_tracks_and_rendering_refuses_them),
        cmocka_unit_test(a_loop_fails_once_all_its_tracks_are_gone),
        cmocka_unit_test(previous_slides_the_other_way),
        cmocka_unit_test(skipping_again_and_again_is_smooth_and_ends_on_the_right_track),
        cmocka_unit_test(a_seek_keeps_the_edits_and_a_pause_loses_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
