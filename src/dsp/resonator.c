#include "dsp/resonator.h"

#include <math.h>

Resonator resonator_design(double warped, double damping) {
    const double norm = 1 + 2 * damping * warped + warped * warped;
    return (Resonator){(float)(1 - 4 * damping * warped / norm), (float)(2 * warped / sqrt(norm))};
}

static double first_feedback(Resonator resonator) {
    return (double)resonator.coupling * resonator.coupling - 1 - resonator.decay;
}

ResonatorResponse resonator_response(Resonator resonator, double complex unit_delay) {
    const double complex denominator =
        1 + (first_feedback(resonator) + resonator.decay * unit_delay) * unit_delay;
    const double complex inverse = conj(denominator) / creal(denominator * conj(denominator));
    return (ResonatorResponse){(1 - unit_delay) * inverse, resonator.coupling * inverse};
}

/* The mix whose numerator is b0 + b1 / z + b2 / z^2. */
static ResonatorMix mix_of(Resonator resonator, double b0, double b1, double b2) {
    const double direct = b2 / resonator.decay;
    const double band = direct * first_feedback(resonator) - b1;
    return (ResonatorMix){(float)direct, (float)band,
                          (float)((b0 - direct - band) / resonator.coupling)};
}

Crossover crossover_design(double frequency_hz, double rate_hz) {
    const Resonator resonator = resonator_design(tan(M_PI * frequency_hz / rate_hz), M_SQRT1_2);
    const double gain = (double)resonator.coupling * resonator.coupling / 4;
    return (Crossover){resonator, mix_of(resonator, gain, 2 * gain, gain),
                       mix_of(resonator, resonator.decay, first_feedback(resonator), 1)};
}

double crossover_delay_frames(double frequency_hz, double rate_hz) {
    return M_SQRT2 / tan(M_PI * frequency_hz / rate_hz);
}

static double complex mix_response(ResonatorMix mix, ResonatorResponse states) {
    return mix.direct + mix.band * states.band + mix.low * states.low;
}

void crossover_response(const Crossover *crossover, double complex unit_delay, double complex *low,
                        double complex *high) {
    const ResonatorResponse states = resonator_response(crossover->resonator, unit_delay);
    const double complex once = mix_response(crossover->low_pass, states);
    *low = once * once;
    *high = mix_response(crossover->all_pass, states) - *low;
}
