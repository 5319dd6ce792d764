/* Second-order recursive filters in the state-variable form of Chamberlin, which keeps its accuracy
 * in floats however low the poles, and a fourth-order Linkwitz-Riley crossover made of two. */
#ifndef WFSMIX_DSP_RESONATOR_H
#define WFSMIX_DSP_RESONATOR_H

#include <complex.h>

/* A pair of poles. With D(z) = 1 - (1 + decay - coupling^2) / z + decay / z^2, its two states
 * respond as band = (1 - 1/z) / D and low = coupling / D. */
typedef struct Resonator {
    float decay, coupling;
} Resonator;

/* Weights on the input and the states: any biquad with the resonator's poles. */
typedef struct ResonatorMix {
    float direct, band, low;
} ResonatorMix;

typedef struct ResonatorResponse {
    double complex band, low;
} ResonatorResponse;

/* The bilinear transform of s^2 + 2 damping w s + w^2, where w = tan(pi frequency / rate). */
Resonator resonator_design(double warped, double damping);

/* `unit_delay` is 1/z, that is exp(-j 2 pi frequency / rate). */
ResonatorResponse resonator_response(Resonator resonator, double complex unit_delay);

static inline void resonator_advance(Resonator resonator, float in, float *band, float *low) {
    *band = (*band * resonator.decay + in) - *low * resonator.coupling;
    *low += *band * resonator.coupling;
}

static inline float resonator_mix(ResonatorMix mix, float in, float band, float low) {
    return in * mix.direct + band * mix.band + low * mix.low;
}

/* The low side is a Butterworth low-pass applied twice. The sides are in phase and add up to an
 * all-pass with the same poles, so the high side is that all-pass less the low side. */
typedef struct Crossover {
    Resonator resonator;
    ResonatorMix low_pass, all_pass;
} Crossover;

typedef struct CrossoverState {
    float band[2], low[2];
} CrossoverState;

/* The frequency is below half the rate. */
Crossover crossover_design(double frequency_hz, double rate_hz);

/* By how much both sides are late, well below the crossover. */
double crossover_delay_frames(double frequency_hz, double rate_hz);

void crossover_response(const Crossover *crossover, double complex unit_delay, double complex *low,
                        double complex *high);

static inline void crossover_advance(const Crossover *crossover, CrossoverState *state, float in,
                                     float *low, float *high) {
    resonator_advance(crossover->resonator, in, &state->band[0], &state->low[0]);
    const float once = resonator_mix(crossover->low_pass, in, state->band[0], state->low[0]);
    resonator_advance(crossover->resonator, once, &state->band[1], &state->low[1]);
    *low = resonator_mix(crossover->low_pass, once, state->band[1], state->low[1]);
    *high = resonator_mix(crossover->all_pass, in, state->band[0], state->low[0]) - *low;
}

#endif
