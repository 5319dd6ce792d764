/* The cost of each head model, and of the preview beside the array that it predicts. */
#include "render/headphones.h"

#include "base/denormals.h"
#include "base/random.h"
#include "dsp/gliding_delay.h"
#include "io/sofa.h"
#include "render/array_renderer.h"
#include "scene/scene.h"

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { RATE_HZ = 48000, VOICES = 16, ROUNDS = 9, ROUND_BLOCKS = 200, WARM_UP_BLOCKS = 1500 };

typedef enum Motion { AT_REST, VOICES_MOVE, LISTENER_MOVES } Motion;

typedef struct Run {
    Pool pool;
    Renderer *renderer;
    Motion motion;
    size_t block;
    float **noise, **delayed, **channels;
    GlidingDelay lines[VOICES];
    double delays_frames[VOICES];
} Run;

static void stop(const Error *error) {
    (void)fprintf(stderr, "%s\n", error->message);
    exit(1);
}

static double cpu_now_s(void) {
    struct timespec now;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* The travel time belongs to a model's cost, although the engine is what adds it. */
static void play_block(Run *run) {
    const double sway = sin((double)run->block * BLOCK_FRAMES / RATE_HZ);
    Voice voices[VOICES];
    for (size_t i = 0; i < VOICES; i++) {
        Point position = point_from_polar(-24 + 48.0 * (double)i / (VOICES - 1), 6);
        position.x += run->motion == VOICES_MOVE ? sway / 2 : 0;
        voices[i] = (Voice){.samples = run->noise[i],
                            .fresh = run->block == 0,
                            .gain = 1,
                            .position = position,
                            .reference_width_deg = DEFAULT_WIDTH_DEG,
                            .reference_distance_m = DEFAULT_DISTANCE_M};
        if (!run->renderer->doppler)
            continue;
        const double delay_frames = point_length(position) / DEFAULT_SOUND_SPEED_M_S * RATE_HZ;
        gliding_delay_process(&run->lines[i], run->delayed[i], run->noise[i], run->delays_frames[i],
                              delay_frames);
        run->delays_frames[i] = delay_frames;
        voices[i].samples = run->delayed[i];
    }
    RenderInput input = {.voices = voices, .voice_count = VOICES};
    if (run->motion == LISTENER_MOVES)
        input.listener = (Pose){{sway / 2, 0}, 30 * sway};
    run->renderer->process(run->renderer, &input, run->channels);
    run->block++;
}

static void prepare(Run *run, Error *error) {
    run->noise = pool_take_rows(&run->pool, VOICES, BLOCK_FRAMES);
    run->delayed = pool_take_rows(&run->pool, VOICES, BLOCK_FRAMES);
    run->channels = pool_take_rows(&run->pool, MAX_CHANNELS, BLOCK_FRAMES);
    for (size_t i = 0; i < VOICES; i++)
        gliding_delay_init(&run->lines[i], &run->pool, 0.03 * RATE_HZ);
    if (run->pool.failed)
        error_set(error, "out of memory");
    if (run->pool.failed || !run->renderer)
        stop(error);
    Random random = {1};
    for (size_t i = 0; i < VOICES * BLOCK_FRAMES; i++)
        run->noise[i % VOICES][i / VOICES] = (float)(0.1 * random_normal(&random));
}

/* Microseconds per block, in the fastest round. Destroys the renderer. */
static double cost_us(Renderer *renderer, Motion motion, Error *error) {
    Run run = {.renderer = renderer, .motion = motion};
    prepare(&run, error);
    while (run.block < WARM_UP_BLOCKS)
        play_block(&run);
    double best_s = INFINITY;
    for (int round = 0; round < ROUNDS; round++) {
        const double began_s = cpu_now_s();
        for (int block = 0; block < ROUND_BLOCKS; block++)
            play_block(&run);
        best_s = fmin(best_s, cpu_now_s() - began_s);
    }
    renderer->destroy(renderer);
    pool_release(&run.pool);
    return 1e6 * best_s / ROUND_BLOCKS;
}

static const RendererSettings SETTINGS = {.rate_hz = RATE_HZ, .voice_capacity = VOICES};

static void time_models(const HrtfSet *set, Error *error) {
    static const char *const names[] = {"pan",  "pan-doppler",  "itd",      "itd-pan",
                                        "hrtf", "hrtf-doppler", "hrtf-room"};
    double costs_us[COUNT_OF(names)][2];
    for (HeadModel model = HEAD_PAN; model <= HEAD_HRTF_ROOM; model++)
        for (Motion motion = AT_REST; motion <= VOICES_MOVE; motion++)
            costs_us[model][motion] = cost_us(
                head_renderer_create(&SETTINGS, &(HeadphoneSettings){set, .model = model}, error),
                motion, error);
    printf("%-24s %17s %17s\n", "head model, against hrtf", "at rest", "moving");
    for (HeadModel model = HEAD_PAN; model <= HEAD_HRTF_ROOM; model++) {
        printf("%-24s", names[model]);
        for (Motion motion = AT_REST; motion <= VOICES_MOVE; motion++)
            printf(" %7.1f us %5.2fx", costs_us[model][motion],
                   costs_us[model][motion] / costs_us[HEAD_HRTF][motion]);
        printf("\n");
    }
}

static void time_preview(const HrtfSet *set, Error *error) {
    static const char *const names[] = {"at rest", "objects moving", "listener moving"};
    static Array array;
    array_init_reference(&array);
    const HeadphoneSettings headphones = {.hrtfs = set};
    printf("%-24s %10s %17s\n", "preview, against array", "array", "preview");
    for (Motion motion = AT_REST; motion <= LISTENER_MOVES; motion++) {
        const double array_us =
            cost_us(array_renderer_create(&SETTINGS, &array, error), motion, error);
        const double preview_us =
            cost_us(preview_renderer_create(&SETTINGS, &array, &headphones, error), motion, error);
        printf("%-24s %7.1f us %7.1f us %5.2fx\n", names[motion], array_us, preview_us,
               preview_us / array_us);
    }
    const double began_s = cpu_now_s();
    Renderer *preview = preview_renderer_create(&SETTINGS, &array, &headphones, error);
    if (!preview)
        stop(error);
    printf("%-24s %7.1f ms\n", "making the preview", 1e3 * (cpu_now_s() - began_s));
    preview->destroy(preview);
}

int main(int count, char **arguments) {
    Error error;
    denormals_flush();
    const double began_s = cpu_now_s();
    HrtfSet *set = sofa_read(count > 1 ? arguments[1] : NULL, &error);
    const double reading_s = cpu_now_s() - began_s;
    if (!set)
        stop(&error);
    printf("Headphones: CPU time per block of %d frames (%.0f us), %d objects, %s\n", BLOCK_FRAMES,
           1e6 * BLOCK_FRAMES / RATE_HZ, VOICES, isa_name(isa_best()));
    time_models(set, &error);
    time_preview(set, &error);
    printf("%-24s %7.1f ms\n", "reading the HRTF set", 1e3 * reading_s);
    sofa_free(set);
    return 0;
}
