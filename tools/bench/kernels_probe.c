/* One frequency of the response of 34 speakers over the audience. */
#include "bench/kernel_timer.h"
#include "dsp/kernels/probe.h"

enum { SPEAKERS = 34 };

typedef struct Bench {
    _Alignas(64) ProbeWave waves[SPEAKERS];
    float weights[SPEAKERS], power;
} Bench;

static void advance(void *context, Isa isa) {
    Bench *bench = context;
    bench->power = probe_kernels(isa)->advance(bench->waves, bench->weights, SPEAKERS);
}

int main(void) {
    static Bench bench;
    kernel_time("probe: 34 speakers at 32 seats", advance, &bench);
    return 0;
}
