/* Times the row kernels at the sizes of a 10 s recording by 48 microphones. */
#include "bench/kernel_timer.h"
#include "dsp/kernels/rows.h"

enum { COUNT = 48, LENGTH = 240 };

static _Alignas(64) float rows[COUNT * 2 * LENGTH], out[2 * LENGTH], weights[LENGTH];
static float complex factors[COUNT];

static void correlate(__attribute__((unused)) void *context, Isa isa) {
    row_kernels(isa)->correlate(factors, rows, COUNT, out, LENGTH);
}

static void combine(__attribute__((unused)) void *context, Isa isa) {
    row_kernels(isa)->combine(out, rows, COUNT, factors, LENGTH);
}

static void cancel(__attribute__((unused)) void *context, Isa isa) {
    row_kernels(isa)->cancel(out, rows, weights, LENGTH);
}

static void multiply_add(__attribute__((unused)) void *context, Isa isa) {
    row_kernels(isa)->multiply_add(out, rows, rows, LENGTH);
}

static void model(__attribute__((unused)) void *context, Isa isa) {
    row_kernels(isa)->model(out, out + LENGTH, weights, rows, weights, 1, LENGTH);
}

int main(void) {
    kernel_time("rows: correlate 48 of 240 frames", correlate, NULL);
    kernel_time("rows: combine 48 of 240 frames", combine, NULL);
    kernel_time("rows: cancel one from another", cancel, NULL);
    kernel_time("rows: multiply and add", multiply_add, NULL);
    kernel_time("rows: evaluate a low-rank model", model, NULL);
    return 0;
}
