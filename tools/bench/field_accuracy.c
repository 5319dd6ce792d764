/* Prints the figures of docs/rendering.md: direction, timbre and level in a free field, and what
 * motion adds to a tone. It reads the arrays from the project's root. */
#include "base/numbers.h"
#include "io/array_file.h"
#include "render/array_traits.h"
#include "support/stage.h"
#include "support/testing.h"

#include <stdio.h>

enum { POSITIONS = 21 };

typedef struct Case {
    const char *array, *source;
    int rate_hz;
    double distance_m; /* 0: a plane wave */
    double direction_span_deg, timbre_span_deg;
} Case;

static const Case cases[] = {
    {"linear34", "6 m", 48000, 6, 25, 30},      {"linear34", "6 m", 44100, 6, 25, 30},
    {"linear34", "6 m", 96000, 6, 25, 30},      {"linear34", "3 m", 48000, 3, 25, 30},
    {"linear34", "plane", 48000, 0, 20, 30},    {"linear34", "1.2 m", 48000, 1.2, 10, 20},
    {"linear34-wide", "6 m", 48000, 6, 15, 30}, {"linear34-subs", "6 m", 48000, 6, 25, 30},
    {"u64", "6 m", 48000, 6, 100, 100},         {"ring56", "6 m", 48000, 6, 177, 177},
};

static void place(Stage *stage, const Case *item, int position, double span_deg) {
    const double azimuth_deg = span_deg * (2.0 * position / (POSITIONS - 1) - 1);
    stage_place(stage, point_from_polar(azimuth_deg, item->distance_m ? item->distance_m : 6),
                !item->distance_m);
}

static void measure(const Case *item) {
    char path[256];
    snprintf(path, sizeof path, "arrays/%s.cfg", item->array);
    Array *array = stage_empty();
    Error error;
    assert_ok(array_file_read(path, array, &error), error);
    ArrayTraits traits;
    array_traits(array, &traits);
    const double coherent_hz = fmin(1300, 0.65 * traits.aliasing_hz);

    Stage stage = stage_open(array, item->rate_hz, false);
    double mean_deg = 0, worst_deg = 0, treble_deg = 0, ripple_db = 0, level_db = 0;
    for (int position = 0; position < POSITIONS; position++) {
        place(&stage, item, position, item->direction_span_deg);
        const Misses misses = stage_misses(&stage, 300, coherent_hz);
        mean_deg += misses.mean_deg / POSITIONS;
        worst_deg = fmax(worst_deg, misses.worst_deg);
        treble_deg += stage_misses(&stage, 3000, 12000).mean_deg / POSITIONS;
        place(&stage, item, position, item->timbre_span_deg);
        const Timbre timbre = stage_timbre(&stage, 100, 16000);
        ripple_db = fmax(ripple_db, timbre.ripple_db);
        level_db = fmax(level_db, fabs(timbre.level_db));
    }
    printf("%-16s %-6s %6d %4.0f %6.1f %6.1f %7.1f %4.0f %7.2f %6.2f %8.1f\n", item->array,
           item->source, item->rate_hz, item->direction_span_deg, mean_deg, worst_deg, treble_deg,
           item->timbre_span_deg, ripple_db, level_db,
           1000.0 * (double)driver_latency_frames(stage.driver) / item->rate_hz);
    stage_close(&stage);
}

static void measure_motion(const char *name, Walk walk, double frequency_hz) {
    const Sound feeds = stage_render(stage_reference(), sound_tone(frequency_hz, 4, 0.1),
                                     stage_voice(walk.from, false), stage_walk, &walk);
    printf("%-32s %6.0f Hz %7.1f dB\n", name, frequency_hz,
           sound_spurious_db(sound_slice(feeds, TEST_RATE / 2, 3 * TEST_RATE), frequency_hz, 60));
}

int main(void) {
    printf("%-30s %-26s %s\n", "", "direction error, degrees", "worst, dB");
    printf("%-16s %-6s %6s %4s %6s %6s %7s %4s %7s %6s %8s\n", "array", "source", "rate", "+/-",
           "mean", "worst", "treble", "+/-", "timbre", "level", "delay ms");
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        measure(&cases[i]);
    printf("\nPower more than 60 Hz from a moving tone, on linear34\n");
    const Walk past = {{-2, 5}, {2, 5}, 4}, through = {{0.3, 3}, {0.3, 1}, 4};
    measure_motion("passing at 1 m/s, 5 m away", past, 1000);
    measure_motion("passing at 1 m/s, 5 m away", past, 8000);
    measure_motion("through the array at 0.5 m/s", through, 500);
    measure_motion("through the array at 0.5 m/s", through, 4000);
    return 0;
}
