/* A minimum-phase equaliser with no latency, quick enough to redesign on the audio thread.
 *
 * It is a parallel bank of resonators whose poles are fixed (Bank, "Perceptually motivated audio
 * equalization using fixed-pole parallel second-order filters"). Its response is linear in the
 * weights, so a least-squares fit is one product with a matrix made beforehand, and a ramp of the
 * weights is a cross-fade that no state has to follow. */
#ifndef WFSMIX_DSP_EQUALISER_H
#define WFSMIX_DSP_EQUALISER_H

#include "dsp/resonator.h"

enum {
    EQUALISER_RESONATORS = 20,
    /* The input's, then each resonator's band and low state's. */
    EQUALISER_WEIGHTS = 1 + 2 * EQUALISER_RESONATORS,
    EQUALISER_POINTS = 64,
    EQUALISER_PADDED_WEIGHTS = (EQUALISER_WEIGHTS + 3) / 4 * 4,
    EQUALISER_DECAY_MS = 60, /* in which the lowest resonator falls by more than 100 dB */
};

typedef struct Equaliser {
    Resonator resonators[EQUALISER_RESONATORS];
    double frequencies_hz[EQUALISER_POINTS]; /* at which a curve is given; rising */
    /* What each point's log gain adds to the phase at every point. */
    float phases[EQUALISER_POINTS][EQUALISER_POINTS];
    /* What the real and the imaginary part of each point's response add to every weight. */
    float fit[2 * EQUALISER_POINTS][EQUALISER_PADDED_WEIGHTS];
} Equaliser;

/* It fits best the curves that rise by 3 dB an octave up to `knee_hz`, and have their detail from
 * about there upwards. */
void equaliser_init(Equaliser *equaliser, double rate_hz, double knee_hz);

/* From the natural logarithm of the gain at each point. */
void equaliser_fit(const Equaliser *equaliser, const float log_gains[EQUALISER_POINTS],
                   float weights[EQUALISER_WEIGHTS]);

double complex equaliser_response(const Equaliser *equaliser,
                                  const float weights[EQUALISER_WEIGHTS],
                                  double complex unit_delay);

/* Starts as {0}. */
typedef struct EqualiserState {
    float band[EQUALISER_RESONATORS], low[EQUALISER_RESONATORS];
} EqualiserState;

/* One sample of one signal; dsp/kernels/resonator.h runs many. */
float equaliser_advance(const Equaliser *equaliser, const float weights[EQUALISER_WEIGHTS],
                        EqualiserState *state, float in);

#endif
