#include "dsp/kernels/resonator.h"

#include "base/bounds.h"

static void add_resonator(Resonator resonator, ResonatorLanes *state, const Lanes *from,
                          const Lanes *to, const Lanes *restrict in, Lanes *restrict out) {
    ResonatorLanes now = *state, weights = {from[0], from[1]}, steps;
    for (int i = 0; i < LANES; i++) {
        steps.band.lane[i] = (to[0].lane[i] - from[0].lane[i]) / BLOCK_FRAMES;
        steps.low.lane[i] = (to[1].lane[i] - from[1].lane[i]) / BLOCK_FRAMES;
    }
    for (int frame = 0; frame < BLOCK_FRAMES; frame++) {
        const float count = (float)(frame + 1);
#pragma GCC unroll 1
        for (int i = 0; i < LANES; i++) {
            resonator_advance(resonator, in[frame].lane[i], &now.band.lane[i], &now.low.lane[i]);
            out[frame].lane[i] +=
                (weights.band.lane[i] + steps.band.lane[i] * count) * now.band.lane[i] +
                (weights.low.lane[i] + steps.low.lane[i] * count) * now.low.lane[i];
        }
    }
    *state = now;
}

static void bank(const Resonator *resonators, size_t count, ResonatorLanes *states,
                 const Lanes *from, const Lanes *to, const Lanes *restrict in, Lanes *restrict out,
                 size_t used) {
    (void)used;
    for (int frame = 0; frame < BLOCK_FRAMES; frame++) {
        const float share = (float)(frame + 1) / BLOCK_FRAMES;
        for (int i = 0; i < LANES; i++)
            out[frame].lane[i] =
                in[frame].lane[i] * (from->lane[i] + (to->lane[i] - from->lane[i]) * share);
    }
    for (size_t k = 0; k < count; k++)
        add_resonator(resonators[k], states + k, from + 1 + 2 * k, to + 1 + 2 * k, in, out);
}

static void split(const Crossover *crossover, ResonatorLanes states[2], const Lanes *restrict in,
                  Lanes *restrict low, Lanes *restrict high, size_t used) {
    (void)used;
    const Crossover filter = *crossover;
    ResonatorLanes first = states[0], second = states[1];
    for (int frame = 0; frame < BLOCK_FRAMES; frame++) {
#pragma GCC unroll 1
        for (int i = 0; i < LANES; i++) {
            CrossoverState state = {{first.band.lane[i], second.band.lane[i]},
                                    {first.low.lane[i], second.low.lane[i]}};
            crossover_advance(&filter, &state, in[frame].lane[i], &low[frame].lane[i],
                              &high[frame].lane[i]);
            first.band.lane[i] = state.band[0];
            first.low.lane[i] = state.low[0];
            second.band.lane[i] = state.band[1];
            second.low.lane[i] = state.low[1];
        }
    }
    states[0] = first;
    states[1] = second;
}

const ResonatorKernels resonator_plain = {bank, split};
