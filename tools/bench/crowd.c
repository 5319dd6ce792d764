/* Usage: crowd SCENE ARRAY
 * Plays a scene through the engine in periods of 256 frames, unpaced. Prints the whole process's
 * CPU time, and the time of the slowest period in a thousand, both as shares of real time. */
#include "base/clock.h"
#include "base/denormals.h"
#include "engine/engine.h"

#include <stdio.h>
#include <stdlib.h>

enum { PERIOD_FRAMES = 256, PERIODS = 3000 };

static int compare_times(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* Time spent waiting for the files is not the audio thread's. Negative at the end. */
static double time_period(Engine *engine) {
    double spent_s = 0;
    for (int frames = 0; frames < PERIOD_FRAMES;) {
        EngineBlock block;
        const double began_s = clock_now_s();
        const EngineStatus status = engine_process(engine, &block);
        spent_s += clock_now_s() - began_s;
        if (status == ENGINE_STARVED)
            clock_sleep(0.005);
        else if (status == ENGINE_BLOCK)
            frames += BLOCK_FRAMES;
        else
            return -1;
    }
    return spent_s;
}

int main(int count, char **arguments) {
    static double times_s[PERIODS];
    Settings settings;
    settings_init(&settings);
    settings.array_file = count == 3 ? arguments[2] : NULL;
    const EngineSetup setup = {.settings = &settings,
                               .inputs = (const char *const *)arguments + 1,
                               .input_count = 1,
                               .playing = true};
    Error error = {.message = "usage: crowd SCENE ARRAY"};
    Engine *engine = count == 3 ? engine_create(&setup, &error) : NULL;
    if (!engine) {
        fprintf(stderr, "%s\n", error.message);
        return 1;
    }
    denormals_flush();
    const double period_s = (double)PERIOD_FRAMES / engine_info(engine)->rate_hz;
    const clock_t began = clock();
    for (size_t i = 0; i < PERIODS; i++) {
        times_s[i] = time_period(engine);
        if (times_s[i] < 0) {
            fprintf(stderr, "the scene is shorter than %.0f s\n", PERIODS * period_s);
            return 1;
        }
    }
    const double cpu_s = (double)(clock() - began) / CLOCKS_PER_SEC;
    engine_destroy(engine);
    qsort(times_s, PERIODS, sizeof *times_s, compare_times);
    printf("%g %g\n", cpu_s / (PERIODS * period_s), times_s[PERIODS - PERIODS / 1000] / period_s);
    return 0;
}
