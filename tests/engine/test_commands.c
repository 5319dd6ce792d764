/* What controllers can do to a playing scene, heard on the stereo target unless it takes another.
 */
#include "base/numbers.h"
#include "io/scene_file.h"
#include "support/running.h"
#include "support/scratch.h"
#include "support/testing.h"

#include <complex.h>

static const char *duet(void) {
    scratch_sound("low.wav", sound_tone(500, 8, 0.2));
    scratch_sound("high.wav", sound_tone(2000, 8, 0.1));
    return scratch_scene(
        "duet.cfg",
        "objects = ({ name = \"low\"; file = \"low.wav\"; azimuth = -30; distance = 6; },"
        "{ name = \"high\"; file = \"high.wav\"; azimuth = 30; distance = 6; });");
}

/* Once what was sent has taken effect. */
static double amplitude(Run *run, size_t channel, double frequency_hz) {
    run_for(run, 0.25);
    const Sound sound = run_for(run, 0.05);
    return cabs(signal_phasor(sound.channels[channel], sound.frames, frequency_hz / TEST_RATE));
}

TEST(gain_mute_solo_and_reset_do_what_they_say) {
    Run run = run_start(LIST(duet()), "to=stereo", false);
    run_send(&run, COMMAND_OBJECT_GAIN, 0, -20);
    assert_near(amplitude(&run, 0, 500), 0.02, 1e-4);
    run_send(&run, COMMAND_OBJECT_SOLO, 0, 1);
    assert_near(amplitude(&run, 1, 2000), 0, 1e-6);
    run_send(&run, COMMAND_OBJECT_MUTE, 0, 1);
    assert_near(amplitude(&run, 0, 500), 0, 1e-6);
    run_send(&run, COMMAND_RESET, 0, 0);
    assert_near(amplitude(&run, 0, 500), 0.2, 1e-4);
    run_send(&run, COMMAND_MASTER_GAIN, 0, 6.0206);
    assert_near(amplitude(&run, 1, 2000), 0.2, 1e-4);
    run_send(&run, COMMAND_PANIC, 0, 1);
    assert_near(amplitude(&run, 1, 2000), 0, 0);
    run_stop(&run);
}

TEST(a_moved_object_is_panned_there_and_as_loud_as_its_distance_says) {
    Run run = run_start(LIST(duet()), "to=stereo", false);
    run_send(&run, COMMAND_OBJECT_AZIMUTH, 0, 0);
    run_send(&run, COMMAND_OBJECT_DISTANCE, 0, 12);
    assert_near(amplitude(&run, 1, 500), 0.1 * M_SQRT1_2, 1e-4);
    assert_near(run_state(&run)->objects[0].position.y, 12, 1e-9);
    run_send(&run, COMMAND_OBJECT_RELEASE, 0, 0);
    assert_near(amplitude(&run, 0, 500), 0.2, 1e-4);
    run_send(&run, COMMAND_WIDTH, 0, 10);
    assert_near(point_azimuth(run_state(&run)->objects[1].position), 10, 1e-9);
    run_stop(&run);
}

TEST(a_mute_is_half_done_within_eight_milliseconds) {
    Run run = run_start(LIST(scratch_sound("steady.wav", sound_constant(TEST_RATE, 0.5F))),
                        "to=stereo", false);
    run_for(&run, 0.1);
    run_send(&run, COMMAND_OBJECT_MUTE, 0, 1);
    const Sound fade = run_for(&run, 0.1);
    assert_at_most(fade.channels[0][TEST_RATE * 8 / 1000], fade.channels[0][0] / 2);
    assert_at_most(sound_largest_step(fade), 1e-3);
    run_stop(&run);
}

TEST(dragging_on_the_array_leaves_no_audible_products) {
    Run run = run_start(LIST(scratch_sound("tone.wav", sound_tone(500, 3, 0.1))), "", false);
    const Sound heard = sound_silence(34, 60 * 1024, TEST_RATE);
    run_for(&run, 0.2);
    for (size_t step = 0; step < 60; step++) {
        run_send(&run, COMMAND_OBJECT_AZIMUTH, 0, 0.25 * step);
        const Sound part = run_for(&run, 1023.0 / TEST_RATE);
        for (size_t channel = 0; channel < 34; channel++)
            memcpy(heard.channels[channel] + step * 1024, part.channels[channel],
                   1024 * sizeof(float));
    }
    assert_at_most(sound_spurious_db(heard, 500, 200), -60);
    run_stop(&run);
}

TEST(wild_commands_are_clamped_ignored_or_refused) {
    Run run = run_start(LIST(duet()), "", false);
    assert_false(engine_send(run.engine, &(Command){COMMAND_OBJECT_X, 0, NAN, {0, 0}}, 1));
    for (CommandType type = 0; type <= COMMAND_TRANSITION_TIME; type++) {
        for (int i = 0; i < 6; i++) {
            const double value = i % 3 ? (i % 3 - 1.5) * 1e308 : 0;
            assert_true(engine_send(
                run.engine, &(Command){type, i < 3 ? 0 : SIZE_MAX, value, {value, value}}, 1));
            assert_at_most(sound_peak(run_for(&run, 0.005)), 0.8913);
            assert_at_most(point_length(run_state(&run)->objects[0].position),
                           MAX_DISTANCE_M + 1e-6);
        }
    }
    run_stop(&run);
}

TEST(a_speaker_can_be_tested_alone_and_muted) {
    Run run =
        run_start(LIST(scratch_sound("rest.wav", sound_constant(3 * TEST_RATE, 0))), "", false);
    run_send(&run, COMMAND_SPEAKER_TEST, 6, 0);
    const Sound test = sound_slice(run_for(&run, 0.5), TEST_RATE / 4, TEST_RATE / 4);
    assert_near(db_from_power(sound_power(test)), -30, 1);
    assert_near(signal_power(test.channels[6], test.frames) / sound_power(test), 1, 1e-6);
    run_send(&run, COMMAND_SPEAKER_MUTE, 6, 1);
    run_for(&run, 0.2);
    assert_near(sound_peak(run_for(&run, 0.1)), 0, 1e-6);
    run_stop(&run);
}

TEST(a_saved_scene_sounds_as_it_was_left) {
    const Sound mix = sound_silence(2, 3 * TEST_RATE, TEST_RATE);
    sound_add_panned(mix, sound_tone(500, 3, 0.2), 0, -20);
    sound_add_panned(mix, sound_tone(2000, 3, 0.1), 0, 15);
    const char *const inputs[] = {duet(), scratch_sound("mix.wav", mix)};
    for (size_t i = 0; i < COUNT_OF(inputs); i++) {
        Run run = run_start(LIST(inputs[i]), "to=stereo objects=2", false);
        run_for(&run, 0.1);
        run_send(&run, COMMAND_OBJECT_AZIMUTH, 0, 5);
        run_send(&run, COMMAND_OBJECT_GAIN, 1, -7);
        run_state(&run);
        engine_rename(run.engine, 1, "flute");
        const size_t skipped = 38 * BLOCK_FRAMES + run_for(&run, 0.5).frames - BLOCK_FRAMES;
        const Sound played = run_for(&run, 0.5);
        Error error;
        assert_ok(engine_save_scene(run.engine, scratch_path("saved"), &error), error);
        run_stop(&run);

        const Sound saved = render_inputs(LIST(scratch_path("saved")), "to=stereo", NULL);
        assert_at_most(sound_residual_db(played, sound_slice(saved, skipped, played.frames)), -90);
        assert_contains(scratch_read("saved/" SCENE_FILE_NAME, NULL), "\"flute\"");
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(gain_mute_solo_and_reset_do_what_they_say),
        cmocka_unit_test(a_moved_object_is_panned_there_and_as_loud_as_its_distance_says),
        cmocka_unit_test(a_mute_is_half_done_within_eight_milliseconds),
        cmocka_unit_test(dragging_on_the_array_leaves_no_audible_products),
        cmocka_unit_test(wild_commands_are_clamped_ignored_or_refused),
        cmocka_unit_test(a_speaker_can_be_tested_alone_and_muted),
        cmocka_unit_test(a_saved_scene_sounds_as_it_was_left),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
