/* The CPU time of the array renderer alone, with no file, analysis or limiter around it. */
#include "render/array_renderer.h"
#include "base/denormals.h"
#include "base/pool.h"
#include "base/random.h"

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { RATE = 48000, BLOCKS = 3000 };

typedef struct Load {
    const char *name;
    int speakers;
    size_t points, planes, moving;
    double turn_deg_s;
} Load;

static const Load loads[] = {
    {"1 object on 34 speakers", 34, 1, 0, 0, 0},
    {"16 objects on 34 speakers", 34, 16, 0, 0, 0},
    {"up-mix: 8 objects, 6 plane waves", 34, 8, 6, 0, 0},
    {"the same, its objects gliding", 34, 8, 6, 8, 1},
    {"128 objects, 16 moving, on 64", 64, 128, 0, 16, 30},
    {"128 objects, all moving, on 256", 256, 128, 0, 128, 30},
};

static double cpu_s(void) {
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static int by_value(const void *first, const void *second) {
    const double a = *(const double *)first, b = *(const double *)second;
    return (a > b) - (a < b);
}

static Renderer *create(const Load *load) {
    static Array array;
    array_init(&array);
    for (int i = 0; i < load->speakers; i++)
        array.speakers[array.speaker_count++] =
            (Speaker){.channel = i + 1,
                      .position = {(i - (load->speakers - 1) / 2.0) * 0.085, 2},
                      .facing_deg = 180};
    Error error;
    Renderer *renderer = array_renderer_create(
        &(RendererSettings){.rate_hz = RATE, .voice_capacity = MAX_OBJECTS}, &array, &error);
    if (!renderer) {
        fprintf(stderr, "%s\n", error.message);
        exit(1);
    }
    return renderer;
}

static Voice voice_at(const Load *load, size_t index, int block, const float *samples) {
    const double time_s = index < load->moving ? (double)block * BLOCK_FRAMES / RATE : 0;
    const double azimuth_deg = 28 * sin((double)index + time_s * load->turn_deg_s / 28);
    return (Voice){.samples = samples,
                   .fresh = block == 0,
                   .plane = index >= load->points,
                   .position = point_from_polar(azimuth_deg, 6),
                   .gain = 1,
                   .reference_distance_m = 6};
}

static void run(const Load *load, const float *noise, float *const *channels) {
    static double times_s[BLOCKS];
    Renderer *renderer = create(load);
    Voice voices[MAX_OBJECTS];
    const RenderInput input = {.voices = voices, .voice_count = load->points + load->planes};
    double total_s = 0;
    for (int block = 0; block < BLOCKS; block++) {
        for (size_t i = 0; i < input.voice_count; i++)
            voices[i] = voice_at(load, i, block, noise);
        const double began_s = cpu_s();
        renderer->process(renderer, &input, channels);
        total_s += times_s[block] = cpu_s() - began_s;
    }
    renderer->destroy(renderer);
    qsort(times_s, BLOCKS, sizeof *times_s, by_value);
    const double block_s = (double)BLOCK_FRAMES / RATE;
    printf("%-36s %7.4f s per second; slowest block in a thousand %5.1f %% of its time\n",
           load->name, total_s / BLOCKS / block_s,
           100 * times_s[BLOCKS - 1 - BLOCKS / 1000] / block_s);
}

int main(void) {
    Pool pool = {0};
    float *const *channels = pool_take_rows(&pool, MAX_SPEAKERS, BLOCK_FRAMES);
    float *noise = POOL_TAKE(&pool, float, BLOCK_FRAMES);
    if (pool.failed)
        return 1;
    Random random = {1};
    for (int i = 0; i < BLOCK_FRAMES; i++)
        noise[i] = (float)random_normal(&random);
    denormals_flush();
    printf("The array renderer alone, at 48 kHz\n");
    for (size_t i = 0; i < COUNT_OF(loads); i++)
        run(&loads[i], noise, channels);
    pool_release(&pool);
    return 0;
}
