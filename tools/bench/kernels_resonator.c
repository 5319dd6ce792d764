/* One block of the equaliser and of a crossover, on sixteen voices. */
#include "base/bounds.h"
#include "bench/kernel_timer.h"
#include "dsp/equaliser.h"
#include "dsp/kernels/resonator.h"

typedef struct Bench {
    _Alignas(64) Lanes in[BLOCK_FRAMES];
    Lanes out[2][BLOCK_FRAMES], weights[2][EQUALISER_WEIGHTS];
    ResonatorLanes states[EQUALISER_RESONATORS];
    Equaliser equaliser;
    Crossover crossover;
} Bench;

static void run_bank(Bench *bench, Isa isa, const Lanes *to) {
    resonator_kernels(isa)->bank(bench->equaliser.resonators, EQUALISER_RESONATORS, bench->states,
                                 bench->weights[0], to, bench->in, bench->out[0], LANES);
}

static void steady_bank(void *context, Isa isa) {
    run_bank(context, isa, ((Bench *)context)->weights[0]);
}

static void gliding_bank(void *context, Isa isa) {
    run_bank(context, isa, ((Bench *)context)->weights[1]);
}

static void split(void *context, Isa isa) {
    Bench *bench = context;
    resonator_kernels(isa)->split(&bench->crossover, bench->states, bench->in, bench->out[0],
                                  bench->out[1], LANES);
}

int main(void) {
    static Bench bench;
    equaliser_init(&bench.equaliser, 48000, 2000);
    bench.crossover = crossover_design(2000, 48000);
    kernel_time("resonator: 16 steady equalisers", steady_bank, &bench);
    kernel_time("resonator: 16 gliding equalisers", gliding_bank, &bench);
    kernel_time("resonator: 16 crossovers", split, &bench);
    return 0;
}
