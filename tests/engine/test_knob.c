/* The knob on a playing scene. */
#include "engine/knob.h"

#include "base/numbers.h"
#include "support/running.h"
#include "support/scratch.h"
#include "support/testing.h"

#include <stdio.h>

/* At levels 20 dB apart, so that it matters which of them comes near. */
static const char *trio(double duration_s) {
    scratch_sound("a.wav", sound_tone(300, duration_s, 0.02));
    scratch_sound("b.wav", sound_tone(500, duration_s, 0.006));
    scratch_sound("c.wav", sound_tone(700, duration_s, 0.002));
    return scratch_scene(
        "trio.cfg",
        "objects = ({ file = \"a.wav\"; x = 0; y = 6; }, { file = \"b.wav\"; x = 0; y = 6; },"
        "{ file = \"c.wav\"; x = 0; y = 6; });");
}

static Knob *plan(const char *input, const char *settings) {
    Error error;
    Knob *knob = knob_plan_input(input, settings_from(settings), NULL, &error);
    assert_ok(knob, error);
    return knob;
}

TEST(a_setting_puts_the_objects_at_its_stop) {
    const char *scene = trio(0.2);
    Knob *knob = plan(scene, "to=stereo stops=5 asv=3");
    char body[512];
    const Point a = knob_stop(knob, 0, 3), b = knob_stop(knob, 1, 3), c = knob_stop(knob, 2, 3);
    free(knob);
    snprintf(
        body, sizeof body,
        "objects = ({ file = \"a.wav\"; x = %g; y = %g; }, { file = \"b.wav\"; x = %g; y = %g; },"
        "{ file = \"c.wav\"; x = %g; y = %g; });",
        a.x, a.y, b.x, b.y, c.x, c.y);
    const Sound placed = render_inputs(LIST(scratch_scene("placed.cfg", body)), "to=stereo", NULL);
    const Sound turned = render_inputs(LIST(scene), "to=stereo stops=5 asv=3 knob=0.75", NULL);
    const float scale = (float)sqrt(sound_power(turned) / sound_power(placed));
    for (size_t i = 0; i < 2 * placed.frames; i++)
        placed.channels[i % 2][i / 2] *= scale;
    assert_at_most(sound_residual_db(turned, placed), -100);
}

TEST(a_sweep_keeps_the_loudness_and_does_not_click) {
    const char *scene = trio(6);
    const Sound swept =
        render_inputs(LIST(scene), "to=binaural-direct head=pan asv=2 knob-sweep=5", NULL);
    const double unturned =
        sound_power(render_inputs(LIST(scene), "to=binaural-direct head=pan", NULL));
    double most_left = 0, most_right = 0;
    for (size_t at = TEST_RATE / 10; at + TEST_RATE / 10 <= swept.frames; at += TEST_RATE / 10) {
        const Sound part = sound_slice(swept, at, TEST_RATE / 10);
        const double left_share = signal_power(part.channels[0], part.frames) / sound_power(part);
        assert_near(db_from_power(sound_power(part) / unturned), 0, 1);
        most_left = fmax(most_left, left_share);
        most_right = fmax(most_right, 1 - left_share);
    }
    assert_at_least(fmin(most_left, most_right), 0.9);
    assert_at_most(sound_spurious_db(swept, 500, 600), -70);
}

TEST(the_arrays_stops_and_splines_are_all_in_its_reach) {
    const char *scene = trio(0.1);
    Knob *knob = plan(scene, "");
    Run run = run_start(LIST(scene), "", false);
    for (int step = 0; step <= 90; step++) {
        for (size_t object = 0; object < 3; object++) {
            const Point place = knob_position(knob, object, step / 90.0);
            assert_at_most(point_distance(engine_reach(run.engine, place), place), 0.01);
        }
    }
    run_stop(&run);
    free(knob);
}

TEST(the_stops_go_round_the_listener_wherever_that_is) {
    Knob *knob = plan(trio(0.1), "to=binaural-direct listener=0,1.5,90 stops=4");
    for (int step = 0; step <= 300; step++) {
        const Point place = knob_position(knob, step % 3, step / 300.0);
        assert_at_least(point_distance(place, (Point){0, 1.5}), 0.749);
        assert_at_least(place.x, -1e-9);
    }
    free(knob);
}

static bool first_object_has_moved(const EngineState *state, double from_y) {
    return !point_equal(state->objects[0].position, (Point){0, from_y});
}

TEST(a_controller_turns_it_on_takes_an_object_off_it_and_turns_it_off) {
    const char *scene = trio(5);
    Knob *knob = plan(scene, "to=stereo");
    Run run = run_start(LIST(scene), "to=stereo", false);
    run_send(&run, COMMAND_KNOB, 0, 1);
    run_until(&run, first_object_has_moved, 6);
    run_send(&run, COMMAND_OBJECT_X, 1, 0.1);
    assert_at_most(point_distance(run_state(&run)->objects[2].position, knob_stop(knob, 2, 9)),
                   1e-9);
    assert_near(run_state(&run)->objects[1].position.x, 0.1, 0);
    run_send(&run, COMMAND_KNOB, 0, -1);
    assert_near(run_state(&run)->objects[1].position.y, 6, 0);
    run_stop(&run);
    free(knob);
}

static bool is_on_second_track(const EngineState *state, __attribute__((unused)) double unused) {
    return state->track == 1;
}

TEST(a_knob_that_was_turned_late_holds_in_the_next_track) {
    const char *scene = trio(8);
    Run run = run_start(LIST(scene, scene), "to=stereo stops=2", false);
    run_for(&run, 0.1);
    run_send(&run, COMMAND_KNOB, 0, 1);
    run_until(&run, first_object_has_moved, 6);
    const Point turned = run_state(&run)->objects[0].position;
    run_send(&run, COMMAND_NEXT, 0, 0);
    run_until(&run, is_on_second_track, 0);
    assert_true(point_equal(run_state(&run)->objects[0].position, turned));
    run_stop(&run);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_setting_puts_the_objects_at_its_stop),
        cmocka_unit_test(a_sweep_keeps_the_loudness_and_does_not_click),
        cmocka_unit_test(the_arrays_stops_and_splines_are_all_in_its_reach),
        cmocka_unit_test(the_stops_go_round_the_listener_wherever_that_is),
        cmocka_unit_test(a_controller_turns_it_on_takes_an_object_off_it_and_turns_it_off),
        cmocka_unit_test(a_knob_that_was_turned_late_holds_in_the_next_track),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
