#include "dsp/limiter.h"

#include "base/bounds.h"
#include "base/numbers.h"

/* The gain holds for longer than a cycle of 20 Hz, so that it does not follow the waveform. */
static const double HOLD_S = 0.06;
static const double RELEASE_S = 0.25;
/* A peak within 0.1 dB of the ceiling renews the hold: sampled peaks of one tone vary that much. */
static const double RENEWING_MARGIN = 1.012;
/* Leaves room for the rounding of float samples and ramps. */
static const double ROUNDING_MARGIN = 1 - 1e-5;
/* Within 0.01 dB of unity the release ends, in a ramp too shallow to hear. */
static const double RELEASED_GAIN = 0.999;

void limiter_init(Limiter *limiter, int rate_hz) {
    const double block_s = (double)BLOCK_FRAMES / rate_hz;
    *limiter = (Limiter){.ceiling = gain_from_db(LIMITER_CEILING_DB) * ROUNDING_MARGIN,
                         .release = 1 - exp(-block_s / RELEASE_S),
                         .hold_blocks = (size_t)ceil(HOLD_S / block_s),
                         .gain = 1,
                         .waiting_gain = 1};
}

double limiter_step(Limiter *limiter, double peak) {
    const double needed = peak > limiter->ceiling ? limiter->ceiling / peak : 1;
    double gain = limiter->gain;
    if (needed < 1 && needed < gain * RENEWING_MARGIN)
        limiter->held_blocks = 0;
    else if (limiter->held_blocks < limiter->hold_blocks)
        limiter->held_blocks++;
    else
        gain = gain > RELEASED_GAIN ? 1 : lerp(gain, 1, limiter->release);
    limiter->gain = fmin(gain, fmin(needed, limiter->waiting_gain));
    limiter->waiting_gain = needed;
    return limiter->gain;
}
