/* The row kernels for one vector instruction set. */
#include "dsp/kernels/rows.h"

#include "dsp/kernels/vector.h"

#include <float.h>

typedef struct Phasors {
    Vector real, imaginary;
} Phasors;

static inline Phasors phasors_load(const float *at, size_t length) {
    return (Phasors){vector_load(at), vector_load(at + length)};
}

static inline void phasors_store(float *at, size_t length, Phasors value) {
    vector_store(at, value.real);
    vector_store(at + length, value.imaginary);
}

static inline Phasors phasors_all(float complex value) {
    return (Phasors){vector_all(crealf(value)), vector_all(cimagf(value))};
}

/* sum + a * b */
static inline Phasors add_product(Phasors sum, Phasors a, Phasors b) {
    return (Phasors){sum.real + a.real * b.real - a.imaginary * b.imaginary,
                     sum.imaginary + a.real * b.imaginary + a.imaginary * b.real};
}

/* sum + a * conj(b) */
static inline Phasors add_correlation(Phasors sum, Phasors a, Phasors b) {
    return (Phasors){sum.real + a.real * b.real + a.imaginary * b.imaginary,
                     sum.imaginary + a.imaginary * b.real - a.real * b.imaginary};
}

static inline Vector phasors_power(Phasors value) {
    return value.real * value.real + value.imaginary * value.imaginary;
}

static inline float complex phasors_sum(Phasors value) {
    return vector_sum(value.real) + vector_sum(value.imaginary) * I;
}

/* Sums that run side by side, to hide the latency of each. */
enum { CHAINS = 4 };

static inline void correlate_some(float complex *sums, const float *rows, size_t count,
                                  const float *other, size_t length) {
    Phasors totals[CHAINS] = {0};
    for (size_t n = 0; n < length; n += VECTOR_LANES) {
        const Phasors b = phasors_load(other + n, length);
        for (size_t i = 0; i < count; i++)
            totals[i] =
                add_correlation(totals[i], phasors_load(rows + 2 * length * i + n, length), b);
    }
    for (size_t i = 0; i < count; i++)
        sums[i] = phasors_sum(totals[i]);
}

static void correlate(float complex *sums, const float *rows, size_t count, const float *other,
                      size_t length) {
    size_t i = 0;
    for (; i + CHAINS <= count; i += CHAINS)
        correlate_some(sums + i, rows + 2 * length * i, CHAINS, other, length);
    for (; i < count; i++)
        correlate_some(sums + i, rows + 2 * length * i, 1, other, length);
}

static inline void combine_some(float *out, const float *rows, size_t count,
                                const float complex *weights, size_t length, size_t vectors) {
    Phasors totals[CHAINS] = {0};
    for (size_t i = 0; i < count; i++) {
        const Phasors weight = phasors_all(weights[i]);
        for (size_t v = 0; v < vectors; v++)
            totals[v] = add_product(totals[v], weight,
                                    phasors_load(rows + 2 * length * i + v * VECTOR_LANES, length));
    }
    for (size_t v = 0; v < vectors; v++)
        phasors_store(out + v * VECTOR_LANES, length, totals[v]);
}

static void combine(float *out, const float *rows, size_t count, const float complex *weights,
                    size_t length) {
    size_t n = 0;
    for (; n + CHAINS * VECTOR_LANES <= length; n += CHAINS * VECTOR_LANES)
        combine_some(out + n, rows + n, count, weights, length, CHAINS);
    for (; n < length; n += VECTOR_LANES)
        combine_some(out + n, rows + n, count, weights, length, 1);
}

static float complex cancel(float *row, const float *other, const float *weights, size_t length) {
    Phasors shared = {0};
    Vector norm = vector_all(0);
    for (size_t n = 0; n < length; n += VECTOR_LANES) {
        const Phasors b = phasors_load(other + n, length);
        const Vector weight = vector_load(weights + n);
        shared = add_correlation(shared, phasors_load(row + n, length),
                                 (Phasors){weight * b.real, weight * b.imaginary});
        norm += weight * phasors_power(b);
    }
    const float complex factor = phasors_sum(shared) / (vector_sum(norm) + FLT_MIN);
    const Phasors taken = phasors_all(-factor);
    for (size_t n = 0; n < length; n += VECTOR_LANES)
        phasors_store(
            row + n, length,
            add_product(phasors_load(row + n, length), taken, phasors_load(other + n, length)));
    return factor;
}

static void multiply(float *row, const float *factors, size_t length) {
    for (size_t n = 0; n < length; n += VECTOR_LANES)
        phasors_store(row + n, length,
                      add_product((Phasors){0}, phasors_load(row + n, length),
                                  phasors_load(factors + n, length)));
}

static void multiply_add(float *out, const float *a, const float *b, size_t length) {
    for (size_t n = 0; n < length; n += VECTOR_LANES)
        phasors_store(out + n, length,
                      add_product(phasors_load(out + n, length), phasors_load(a + n, length),
                                  phasors_load(b + n, length)));
}

static void add_modulus(float *out, const float *row, size_t length) {
    for (size_t n = 0; n < length; n += VECTOR_LANES)
        vector_store(out + n, vector_load(out + n) +
                                  vector_sqrt(phasors_power(phasors_load(row + n, length))));
}

static void add_power(float *out, const float *row, size_t length) {
    for (size_t n = 0; n < length; n += VECTOR_LANES)
        vector_store(out + n, vector_load(out + n) + phasors_power(phasors_load(row + n, length)));
}

static float power(float *out, const float *row, size_t length) {
    Vector sum = vector_all(0);
    for (size_t n = 0; n < length; n += VECTOR_LANES) {
        const Vector powers = phasors_power(phasors_load(row + n, length));
        vector_store(out + n, powers);
        sum += powers;
    }
    return vector_sum(sum);
}

static void model(float *inverse, float *excess, const float *powers, const float *envelopes,
                  const float *levels, float floor, size_t length) {
    for (size_t n = 0; n < length; n += VECTOR_LANES) {
        Vector variance = vector_all(floor);
        for (size_t i = 0; i < MODEL_RANK; i++)
            variance += levels[i] * vector_load(envelopes + i * length + n);
        const Vector reciprocal = 1.0F / variance;
        vector_store(inverse + n, reciprocal);
        vector_store(excess + n, vector_load(powers + n) * reciprocal * reciprocal);
    }
}

static void gather(float *sums, const float *envelopes, const float *row, size_t length) {
    Vector totals[MODEL_RANK] = {0};
    for (size_t n = 0; n < length; n += VECTOR_LANES)
        for (size_t i = 0; i < MODEL_RANK; i++)
            totals[i] += vector_load(envelopes + i * length + n) * vector_load(row + n);
    for (size_t i = 0; i < MODEL_RANK; i++)
        sums[i] = vector_sum(totals[i]);
}

static void scatter(float *envelopes, const float *levels, const float *row, size_t length) {
    for (size_t i = 0; i < MODEL_RANK; i++) {
        const float level = levels[i];
        float *envelope = envelopes + i * length;
        for (size_t n = 0; n < length; n += VECTOR_LANES)
            vector_store(envelope + n, vector_load(envelope + n) + level * vector_load(row + n));
    }
}

const RowKernels VECTOR_TABLE(rows) = {correlate,    combine,     cancel,    multiply,
                                       multiply_add, add_modulus, add_power, power,
                                       model,        gather,      scatter};
