/* Times a kernel in each instruction set that runs here, and prints one line of the results. */
#ifndef WFSMIX_TOOLS_BENCH_KERNEL_TIMER_H
#define WFSMIX_TOOLS_BENCH_KERNEL_TIMER_H

#include "base/clock.h"
#include "dsp/kernels/isa.h"

#include <math.h>
#include <stdio.h>

typedef void (*KernelCall)(void *context, Isa isa);

/* The fastest of several rounds, since other work can only slow one down. */
static inline double kernel_call_s(KernelCall call, void *context, Isa isa) {
    double best_s = INFINITY;
    for (int round = 0; round < 7; round++) {
        const double began_s = clock_now_s();
        double elapsed_s = 0, calls = 0;
        while (elapsed_s < 0.005) {
            for (int repeat = 0; repeat < 32; repeat++)
                call(context, isa);
            calls += 32;
            elapsed_s = clock_now_s() - began_s;
        }
        best_s = fmin(best_s, elapsed_s / calls);
    }
    return best_s;
}

static inline void kernel_time(const char *name, KernelCall call, void *context) {
    const double plain_s = kernel_call_s(call, context, ISA_PLAIN);
    printf("%-44s plain %8.0f ns", name, plain_s * 1e9);
    for (Isa isa = ISA_AVX2; isa <= isa_best(); isa++)
        printf("   %s %5.1fx", isa_name(isa), plain_s / kernel_call_s(call, context, isa));
    printf("\n");
}

#endif
