#include "dsp/kernels/probe.h"

static inline void multiply(SeatPhasors *phasors, const SeatPhasors *factors, int seat) {
    const float real = phasors->real[seat], imaginary = phasors->imaginary[seat];
    const float by_real = factors->real[seat], by_imaginary = factors->imaginary[seat];
    phasors->real[seat] = real * by_real - imaginary * by_imaginary;
    phasors->imaginary[seat] = real * by_imaginary + imaginary * by_real;
}

static float advance(ProbeWave *waves, const float *weights, size_t count) {
    SeatPhasors sum = {0};
    for (size_t n = 0; n < count; n++) {
        const float weight = weights[n];
        for (int seat = 0; seat < PROBE_SEATS; seat++) {
            multiply(&waves[n].pressure, &waves[n].step, seat);
            sum.real[seat] += weight * waves[n].pressure.real[seat];
            sum.imaginary[seat] += weight * waves[n].pressure.imaginary[seat];
        }
    }
    float power = 0;
    for (int seat = 0; seat < PROBE_SEATS; seat++)
        power += sum.real[seat] * sum.real[seat] + sum.imaginary[seat] * sum.imaginary[seat];
    return power;
}

static void widen(ProbeWave *waves, size_t count) {
    for (size_t n = 0; n < count; n++)
        for (int seat = 0; seat < PROBE_SEATS; seat++)
            multiply(&waves[n].step, &waves[n].step, seat);
}

const ProbeKernels probe_plain = {advance, widen};
