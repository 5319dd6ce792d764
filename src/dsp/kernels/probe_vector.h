/* The probe kernels for one vector instruction set. */
#include "dsp/kernels/probe.h"

#include "dsp/kernels/vector.h"

enum { SEAT_VECTORS = PROBE_SEATS / VECTOR_LANES };

typedef struct Phasor {
    Vector real, imaginary;
} Phasor;

static inline Phasor load(const SeatPhasors *phasors, int part) {
    return (Phasor){vector_load(phasors->real + part * VECTOR_LANES),
                    vector_load(phasors->imaginary + part * VECTOR_LANES)};
}

/* Returns the product too. */
static inline Phasor multiply(SeatPhasors *phasors, const SeatPhasors *factors, int part) {
    const Phasor a = load(phasors, part), b = load(factors, part);
    const Phasor product = {a.real * b.real - a.imaginary * b.imaginary,
                            a.real * b.imaginary + a.imaginary * b.real};
    vector_store(phasors->real + part * VECTOR_LANES, product.real);
    vector_store(phasors->imaginary + part * VECTOR_LANES, product.imaginary);
    return product;
}

static float advance(ProbeWave *waves, const float *weights, size_t count) {
    Phasor sums[SEAT_VECTORS] = {0};
    for (size_t n = 0; n < count; n++) {
        const float weight = weights[n];
        for (int part = 0; part < SEAT_VECTORS; part++) {
            const Phasor pressure = multiply(&waves[n].pressure, &waves[n].step, part);
            sums[part].real += pressure.real * weight;
            sums[part].imaginary += pressure.imaginary * weight;
        }
    }
    Vector power = vector_all(0);
    for (int part = 0; part < SEAT_VECTORS; part++)
        power += sums[part].real * sums[part].real + sums[part].imaginary * sums[part].imaginary;
    return vector_sum(power);
}

static void widen(ProbeWave *waves, size_t count) {
    for (size_t n = 0; n < count; n++)
        for (int part = 0; part < SEAT_VECTORS; part++)
            multiply(&waves[n].step, &waves[n].step, part);
}

const ProbeKernels VECTOR_TABLE(probe) = {advance, widen};
