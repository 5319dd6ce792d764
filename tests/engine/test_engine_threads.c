/* Controllers, the changer and the decks all at once, for ThreadSanitizer to watch. */
#include "base/random.h"
#include "support/running.h"
#include "support/scratch.h"
#include "support/testing.h"

#include <pthread.h>
#include <stdatomic.h>

enum { CONTROLLERS = 2, ROUNDS = 150 };

typedef struct Controller {
    Engine *engine;
    uint64_t seed;
    atomic_bool done;
    int torn_snapshots;
    EngineState state;
} Controller;

/* The two gains always change in one batch, so every snapshot must show them equal. */
static void *control(void *context) {
    static const CommandType others[] = {COMMAND_NEXT,       COMMAND_PREVIOUS,       COMMAND_TRACK,
                                         COMMAND_SEEK,       COMMAND_OBJECT_AZIMUTH, COMMAND_PAUSE,
                                         COMMAND_TRANSITION, COMMAND_PLAIN_STEREO};
    Controller *controller = context;
    Random random = {controller->seed};
    for (int round = 0; round < ROUNDS; round++) {
        const double gain_db = random_between(&random, -20, 0);
        const Command batch[] = {{.type = COMMAND_MASTER_GAIN, .value = gain_db},
                                 {.type = others[random_below(&random, COUNT_OF(others))],
                                  .index = random_below(&random, 3),
                                  .value = (double)random_below(&random, 2)},
                                 {.type = COMMAND_AMBIENCE_GAIN, .value = gain_db}};
        engine_send(controller->engine, batch, COUNT_OF(batch));
        engine_rename(controller->engine, 0, "name");
        engine_state(controller->engine, &controller->state);
        controller->torn_snapshots +=
            controller->state.master_gain_db != controller->state.ambience_gain_db;
    }
    atomic_store(&controller->done, true);
    return NULL;
}

TEST(a_storm_of_commands_leaves_snapshots_whole_and_the_sound_bounded) {
    const char *tone = scratch_sound("tone.wav", sound_tone(400, 0.3, 0.5));
    const char *scene = scratch_scene(
        "scene.cfg", "objects = ({ file = \"tone.wav\"; x = 1; y = 5; doppler = true; });"
                     "ambience = { file = \"tone.wav\"; };");
    Run run = run_start(LIST(tone, scene, scratch_path("missing.wav")),
                        "to=stereo transition-time=0.1 stops=2", true);
    Controller *controllers = TEST_TAKE(Controller, CONTROLLERS);
    pthread_t threads[CONTROLLERS];
    for (size_t i = 0; i < CONTROLLERS; i++) {
        controllers[i].engine = run.engine;
        controllers[i].seed = i;
        assert_int_equal(pthread_create(&threads[i], NULL, control, &controllers[i]), 0);
    }
    for (size_t i = 0; i < CONTROLLERS; i++) {
        while (!atomic_load(&controllers[i].done)) {
            EngineBlock block;
            assert_int_equal(engine_process_waiting(run.engine, &block), ENGINE_BLOCK);
            for (size_t frame = 0; frame < block.frames; frame++)
                assert_true(fabsf(block.channels[0][frame]) <= 0.8913F);
        }
        pthread_join(threads[i], NULL);
        assert_int_equal(controllers[i].torn_snapshots, 0);
    }
    run_stop(&run);
}

TEST(reading_ahead_on_threads_gives_the_samples_of_one_thread) {
    const char *noise = scratch_sound("noise.wav", sound_noise(3.01, 0.1, 1));
    const Sound alone =
        render_inputs(LIST(noise, noise, noise), "to=stereo transition=fade threads=1", NULL);
    const Sound shared =
        render_inputs(LIST(noise, noise, noise), "to=stereo transition=fade threads=2", NULL);
    assert_int_equal(alone.frames, shared.frames);
    assert_memory_equal(alone.channels[0], shared.channels[0], alone.frames * sizeof(float));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_storm_of_commands_leaves_snapshots_whole_and_the_sound_bounded),
        cmocka_unit_test(reading_ahead_on_threads_gives_the_samples_of_one_thread),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
