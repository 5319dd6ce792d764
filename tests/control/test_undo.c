/* Undo, against a real engine. */
#include "base/random.h"
#include "control/desk.h"
#include "support/show.h"
#include "support/testing.h"

#include <stdio.h>

typedef struct Bench {
    Show *show;
    Desk *desk;
} Bench;

static Bench start(void) {
    Show *show = show_start(LIST(show_scene("one.cfg"), show_scene("two.cfg")), "to=stereo",
                            (ControlSettings){0});
    return (Bench){show, desk_create(show->run.engine, NULL)};
}

static void stop(Bench bench) {
    desk_destroy(bench.desk);
    show_stop(bench.show);
}

static void apply(Bench bench, Gesture gesture, Command command) {
    static Change change = {.count = 1};
    change.commands[0] = command;
    assert_true(desk_apply(bench.desk, gesture, &change));
}

static Command gain(size_t object, double gain_db) {
    return (Command){COMMAND_OBJECT_GAIN, object, gain_db, {0, 0}};
}

static bool can_undo(Bench bench) {
    return desk_can_undo(bench.desk, show_state(bench.show));
}

/* All that undo restores. Where an object is matters only if it was moved there. */
static const char *describe(Bench bench) {
    const EngineState *now = show_state(bench.show);
    char *text = TEST_TAKE(char, 1024);
    int length =
        snprintf(text, 512, "knob %g ambience %g width %g stereo %d listener %g %g %g", now->knob,
                 now->ambience_gain_db, now->width_deg, now->plain_stereo, now->listener.position.x,
                 now->listener.position.y, now->listener.yaw_deg);
    for (const ObjectState *object = now->objects; object < now->objects + 2; object++)
        length += snprintf(text + length, 256, "; %s at %g %g gain %g mute %d solo %d",
                           object->name, object->moved ? object->position.x : NAN,
                           object->moved ? object->position.y : NAN, object->gain_db, object->mute,
                           object->solo);
    return text;
}

static Command random_command(Random *random) {
    static const CommandType types[] = {
        COMMAND_OBJECT_POSITION, COMMAND_OBJECT_X,    COMMAND_OBJECT_AZIMUTH,
        COMMAND_OBJECT_RELEASE,  COMMAND_OBJECT_GAIN, COMMAND_OBJECT_MUTE,
        COMMAND_OBJECT_SOLO, /* the rest have no index */
        COMMAND_AMBIENCE_GAIN,   COMMAND_WIDTH,       COMMAND_KNOB,
        COMMAND_PLAIN_STEREO,    COMMAND_RESET,       COMMAND_LISTENER_POSITION,
        COMMAND_LISTENER_YAW};
    const size_t choice = random_below(random, COUNT_OF(types));
    const double value = (double)random_below(random, 4);
    return (Command){types[choice],
                     choice < 7 ? random_below(random, 2) : 0,
                     types[choice] == COMMAND_KNOB ? value / 2 - 0.5 : 11 * value,
                     {random_between(random, -3, 3), 5}};
}

TEST(undoing_any_gestures_passes_through_every_earlier_state) {
    Bench bench = start();
    Random random = {7};
    for (uint64_t round = 0; round < 3; round++) {
        const char *before[HISTORY_STEPS];
        for (uint64_t step = 0; step < HISTORY_STEPS; step++) {
            before[step] = describe(bench);
            for (size_t count = 1 + random_below(&random, 3); count > 0; count--)
                apply(bench, (Gesture){round, step}, random_command(&random));
        }
        for (size_t step = HISTORY_STEPS; step-- > 0;) {
            desk_undo(bench.desk);
            assert_string_equal(describe(bench), before[step]);
        }
        assert_false(can_undo(bench));
    }
    stop(bench);
}

TEST(two_clients_at_once_make_a_step_each_and_osc_is_left_alone) {
    Bench bench = start();
    for (int i = 1; i <= 5; i++) {
        apply(bench, (Gesture){1, 1}, gain(0, -i));
        apply(bench, (Gesture){2, 1}, gain(1, -i));
    }
    OSC_SEND(bench.show->osc, "/adm/obj/2/mute", "i", 1);
    show_state(bench.show);
    desk_undo(bench.desk);
    const EngineState *now = show_state(bench.show);
    assert_true(now->objects[0].gain_db == -5 && now->objects[1].gain_db == 0 &&
                now->objects[1].mute);
    desk_undo(bench.desk);
    assert_near(show_state(bench.show)->objects[0].gain_db, 0, 0);
    assert_false(can_undo(bench));
    stop(bench);
}

TEST(a_sweep_that_a_turn_stopped_runs_again) {
    Bench bench = start();
    apply(bench, (Gesture){1, 1}, (Command){.type = COMMAND_KNOB_SWEEP, .value = 600});
    apply(bench, (Gesture){1, 2}, (Command){.type = COMMAND_KNOB, .value = 1});
    desk_undo(bench.desk);
    assert_near(show_state(bench.show)->knob_sweep_s, 600, 0);
    desk_undo(bench.desk);
    const EngineState *now = show_state(bench.show);
    assert_true(now->knob < 0 && now->knob_sweep_s == 0);
    stop(bench);
}

TEST(undo_never_lifts_the_panic_mute_or_the_master_level) {
    Bench bench = start();
    apply(bench, (Gesture){1, 1}, (Command){.type = COMMAND_PANIC, .value = 1});
    apply(bench, (Gesture){1, 2}, (Command){.type = COMMAND_MASTER_GAIN, .value = -30});
    assert_false(can_undo(bench));
    stop(bench);
}

TEST(the_history_keeps_the_latest_steps_of_the_current_track) {
    Bench bench = start();
    for (uint64_t step = 1; step <= HISTORY_STEPS + 5; step++)
        apply(bench, (Gesture){1, step}, gain(0, -(double)step));
    while (can_undo(bench))
        desk_undo(bench.desk);
    assert_near(show_state(bench.show)->objects[0].gain_db, -5, 0);
    apply(bench, (Gesture){2, 1}, gain(0, 3));
    apply(bench, (Gesture){2, 2}, (Command){.type = COMMAND_NEXT});
    show_await_track(bench.show, 1);
    assert_false(can_undo(bench));
    stop(bench);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(undoing_any_gestures_passes_through_every_earlier_state),
        cmocka_unit_test(two_clients_at_once_make_a_step_each_and_osc_is_left_alone),
        cmocka_unit_test(a_sweep_that_a_turn_stopped_runs_again),
        cmocka_unit_test(undo_never_lifts_the_panic_mute_or_the_master_level),
        cmocka_unit_test(the_history_keeps_the_latest_steps_of_the_current_track),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
