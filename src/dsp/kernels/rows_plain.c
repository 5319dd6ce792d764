#include "dsp/kernels/rows.h"

#include <float.h>
#include <math.h>
#include <string.h>

static void correlate(float complex *sums, const float *rows, size_t count, const float *other,
                      size_t length) {
    for (size_t i = 0; i < count; i++) {
        const float *row = rows + 2 * length * i;
        float real = 0, imaginary = 0;
#pragma omp simd reduction(+ : real, imaginary)
        for (size_t n = 0; n < length; n++) {
            real += row[n] * other[n] + row[length + n] * other[length + n];
            imaginary += row[length + n] * other[n] - row[n] * other[length + n];
        }
        sums[i] = real + imaginary * I;
    }
}

static void add_multiple(float *out, const float *row, float complex factor, size_t length) {
    const float real = crealf(factor), imaginary = cimagf(factor);
#pragma omp simd
    for (size_t n = 0; n < length; n++) {
        out[n] += real * row[n] - imaginary * row[length + n];
        out[length + n] += real * row[length + n] + imaginary * row[n];
    }
}

static void combine(float *out, const float *rows, size_t count, const float complex *weights,
                    size_t length) {
    memset(out, 0, 2 * length * sizeof *out);
    for (size_t i = 0; i < count; i++)
        add_multiple(out, rows + 2 * length * i, weights[i], length);
}

static float complex cancel(float *row, const float *other, const float *weights, size_t length) {
    float real = 0, imaginary = 0, norm = FLT_MIN;
#pragma omp simd reduction(+ : real, imaginary, norm)
    for (size_t n = 0; n < length; n++) {
        const float a = weights[n] * other[n], b = weights[n] * other[length + n];
        real += row[n] * a + row[length + n] * b;
        imaginary += row[length + n] * a - row[n] * b;
        norm += other[n] * a + other[length + n] * b;
    }
    const float complex factor = real / norm + imaginary / norm * I;
    add_multiple(row, other, -factor, length);
    return factor;
}

static void multiply(float *row, const float *factors, size_t length) {
#pragma omp simd
    for (size_t n = 0; n < length; n++) {
        const float real = row[n], imaginary = row[length + n];
        row[n] = real * factors[n] - imaginary * factors[length + n];
        row[length + n] = real * factors[length + n] + imaginary * factors[n];
    }
}

static void multiply_add(float *out, const float *a, const float *b, size_t length) {
#pragma omp simd
    for (size_t n = 0; n < length; n++) {
        out[n] += a[n] * b[n] - a[length + n] * b[length + n];
        out[length + n] += a[n] * b[length + n] + a[length + n] * b[n];
    }
}

static void add_modulus(float *out, const float *row, size_t length) {
    for (size_t n = 0; n < length; n++)
        out[n] += sqrtf(row[n] * row[n] + row[length + n] * row[length + n]);
}

static void add_power(float *out, const float *row, size_t length) {
    for (size_t n = 0; n < length; n++)
        out[n] += row[n] * row[n] + row[length + n] * row[length + n];
}

static float power(float *out, const float *row, size_t length) {
    float sum = 0;
#pragma omp simd reduction(+ : sum)
    for (size_t n = 0; n < length; n++) {
        out[n] = row[n] * row[n] + row[length + n] * row[length + n];
        sum += out[n];
    }
    return sum;
}

static void model(float *inverse, float *excess, const float *powers, const float *envelopes,
                  const float *levels, float floor, size_t length) {
#pragma omp simd
    for (size_t n = 0; n < length; n++) {
        float variance = floor;
        for (size_t i = 0; i < MODEL_RANK; i++)
            variance += levels[i] * envelopes[i * length + n];
        inverse[n] = 1 / variance;
        excess[n] = powers[n] * inverse[n] * inverse[n];
    }
}

static void gather(float *sums, const float *envelopes, const float *row, size_t length) {
    for (size_t i = 0; i < MODEL_RANK; i++) {
        float sum = 0;
#pragma omp simd reduction(+ : sum)
        for (size_t n = 0; n < length; n++)
            sum += envelopes[i * length + n] * row[n];
        sums[i] = sum;
    }
}

static void scatter(float *envelopes, const float *levels, const float *row, size_t length) {
    for (size_t i = 0; i < MODEL_RANK; i++)
#pragma omp simd
        for (size_t n = 0; n < length; n++)
            envelopes[i * length + n] += levels[i] * row[n];
}

const RowKernels rows_plain = {correlate, combine, cancel, multiply, multiply_add, add_modulus,
                               add_power, power,   model,  gather,   scatter};
