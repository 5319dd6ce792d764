/* The resonator kernels for one vector instruction set. */
#include "dsp/kernels/resonator.h"

#include "base/bounds.h"
#include "dsp/kernels/vector.h"

#include <stdbool.h>

typedef struct Pair {
    Vector band, low;
} Pair;

static inline Pair load_pair(const Lanes *band, const Lanes *low, size_t lane) {
    return (Pair){vector_load(band->lane + lane), vector_load(low->lane + lane)};
}

static inline void store_pair(ResonatorLanes *state, size_t lane, Pair pair) {
    vector_store(state->band.lane + lane, pair.band);
    vector_store(state->low.lane + lane, pair.low);
}

static inline Pair advance(Resonator resonator, Pair state, Vector in) {
    const Vector band = (state.band * resonator.decay + in) - state.low * resonator.coupling;
    return (Pair){band, band * resonator.coupling + state.low};
}

static inline Vector mix(ResonatorMix weights, Vector in, Pair state) {
    return in * weights.direct + state.band * weights.band + state.low * weights.low;
}

/* Inlined twice, so that steady weights cost no ramps. */
static inline __attribute__((always_inline)) void
add_batch(const Resonator *resonators, ResonatorLanes *states, const Lanes *from, const Lanes *to,
          const Lanes *in, Lanes *out, size_t lane, bool ramps) {
    Resonator batch[BANK_BATCH];
    Pair now[BANK_BATCH], weights[BANK_BATCH], steps[BANK_BATCH];
    for (size_t k = 0; k < BANK_BATCH; k++) {
        batch[k] = resonators[k];
        now[k] = load_pair(&states[k].band, &states[k].low, lane);
        weights[k] = load_pair(from + 2 * k, from + 2 * k + 1, lane);
        const Pair last = load_pair(to + 2 * k, to + 2 * k + 1, lane);
        steps[k] = (Pair){(last.band - weights[k].band) * (1.0F / BLOCK_FRAMES),
                          (last.low - weights[k].low) * (1.0F / BLOCK_FRAMES)};
    }
    for (int frame = 0; frame < BLOCK_FRAMES; frame++) {
        const Vector sample = vector_load(in[frame].lane + lane);
        Vector sum = vector_load(out[frame].lane + lane);
        for (size_t k = 0; k < BANK_BATCH; k++) {
            now[k] = advance(batch[k], now[k], sample);
            if (ramps)
                weights[k] = (Pair){weights[k].band + steps[k].band, weights[k].low + steps[k].low};
            sum += now[k].band * weights[k].band;
            sum += now[k].low * weights[k].low;
        }
        vector_store(out[frame].lane + lane, sum);
    }
    for (size_t k = 0; k < BANK_BATCH; k++)
        store_pair(states + k, lane, now[k]);
}

static void bank(const Resonator *resonators, size_t count, ResonatorLanes *states,
                 const Lanes *from, const Lanes *to, const Lanes *in, Lanes *out, size_t used) {
    for (size_t lane = 0; lane < used; lane += VECTOR_LANES) {
        const Vector first = vector_load(from->lane + lane);
        const Vector step = (vector_load(to->lane + lane) - first) * (1.0F / BLOCK_FRAMES);
        for (int frame = 0; frame < BLOCK_FRAMES; frame++)
            vector_store(out[frame].lane + lane,
                         vector_load(in[frame].lane + lane) * (step * (float)(frame + 1) + first));
        for (size_t k = 0; k < count; k += BANK_BATCH) {
            const size_t weight = 1 + 2 * k;
            if (from == to)
                add_batch(resonators + k, states + k, from + weight, from + weight, in, out, lane,
                          false);
            else
                add_batch(resonators + k, states + k, from + weight, to + weight, in, out, lane,
                          true);
        }
    }
}

static void split(const Crossover *crossover, ResonatorLanes states[2], const Lanes *in, Lanes *low,
                  Lanes *high, size_t used) {
    const Crossover filter = *crossover;
    for (size_t lane = 0; lane < used; lane += VECTOR_LANES) {
        Pair first = load_pair(&states[0].band, &states[0].low, lane);
        Pair second = load_pair(&states[1].band, &states[1].low, lane);
        for (int frame = 0; frame < BLOCK_FRAMES; frame++) {
            const Vector sample = vector_load(in[frame].lane + lane);
            first = advance(filter.resonator, first, sample);
            const Vector once = mix(filter.low_pass, sample, first);
            second = advance(filter.resonator, second, once);
            const Vector twice = mix(filter.low_pass, once, second);
            vector_store(low[frame].lane + lane, twice);
            vector_store(high[frame].lane + lane, mix(filter.all_pass, sample, first) - twice);
        }
        store_pair(states, lane, first);
        store_pair(states + 1, lane, second);
    }
}

const ResonatorKernels VECTOR_TABLE(resonator) = {bank, split};
