/* Turns samples into integers, with dither for 16 bits. Safe on the audio thread. */
#ifndef WFSMIX_DSP_DITHER_H
#define WFSMIX_DSP_DITHER_H

#include "base/random.h"

/* Start it as {0}, or as {{seed}}. The same seed and samples give the same integers. */
typedef struct Dither {
    Random random;
} Dither;

/* The nearest integer that fits in `bits`, from 2 to 32. NaN gives the lowest. */
static inline int32_t quantize_steps(double steps, int bits) {
    const double full_scale = (double)(INT64_C(1) << (bits - 1));
    steps = steps > -full_scale ? steps : -full_scale;
    steps = steps < full_scale - 1 ? steps : full_scale - 1;
    return (int32_t)lrint(steps);
}

/* A sample from -1 to 1 without dither, which is right from 24 bits on. Clips, and never wraps. */
static inline int32_t quantize(float sample, int bits) {
    return quantize_steps((double)sample * (double)(INT64_C(1) << (bits - 1)), bits);
}

/* From random bits: the difference of two uniform numbers, each of one step. */
static inline double dither_noise(uint64_t bits) {
    return 0x1p-31 * ((int32_t)(bits >> 33) - (int32_t)(bits & INT32_MAX));
}

/* Adds triangular noise of two steps from peak to peak, which makes the mean and the power of the
 * error independent of the signal (Lipshitz, Wannamaker and Vanderkooy, "Quantization and Dither: A
 * Theoretical Survey"). Digital silence stays silent, so that idle speakers do not hiss. */
static inline int16_t dither_to_16(Dither *dither, float sample) {
    const double noise = dither_noise(random_bits(&dither->random));
    return (int16_t)(sample == 0 ? 0 : quantize_steps(0x1p15 * sample + noise, 16));
}

#endif
