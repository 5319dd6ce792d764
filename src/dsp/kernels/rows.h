/* Kernels on rows of complex numbers: the inner loops of array processing. */
#ifndef WFSMIX_DSP_KERNELS_ROWS_H
#define WFSMIX_DSP_KERNELS_ROWS_H

#include "dsp/kernels/isa.h"

#include <complex.h>
#include <stddef.h>

/* A row is `length` real parts followed by `length` imaginary parts, and a real row has only the
 * former. The length is a multiple of ROW_STEP. Several rows lie one after the other. */
enum { ROW_STEP = 16 };

/* The spectral patterns in a low-rank model of a signal's power. */
enum { MODEL_RANK = 4 };

static inline size_t row_length(size_t at_least) {
    return (at_least + ROW_STEP - 1) / ROW_STEP * ROW_STEP;
}

static inline float complex row_get(const float *row, size_t length, size_t index) {
    return row[index] + row[length + index] * I;
}

static inline void row_set(float *row, size_t length, size_t index, float complex value) {
    row[index] = crealf(value);
    row[length + index] = cimagf(value);
}

typedef struct RowKernels {
    /* sums[i] = the sum of rows[i] * conj(other) */
    void (*correlate)(float complex *sums, const float *rows, size_t count, const float *other,
                      size_t length);
    /* out = the sum of weights[i] * rows[i] */
    void (*combine)(float *out, const float *rows, size_t count, const float complex *weights,
                    size_t length);
    /* Takes from `row` the multiple of `other` that leaves the least sum of weights * |row|^2, and
     * returns the factor. The weights are a real row. */
    float complex (*cancel)(float *row, const float *other, const float *weights, size_t length);
    /* row *= factors */
    void (*multiply)(float *row, const float *factors, size_t length);
    /* out += a * b */
    void (*multiply_add)(float *out, const float *a, const float *b, size_t length);
    /* The real row out += |row| */
    void (*add_modulus)(float *out, const float *row, size_t length);
    /* The real row out += |row|^2 */
    void (*add_power)(float *out, const float *row, size_t length);
    /* The real row out = |row|^2; returns its sum. */
    float (*power)(float *out, const float *row, size_t length);
    /* Real rows: inverse = 1 / (floor + the sum of levels[i] * envelopes[i]) over MODEL_RANK
     * envelopes, and excess = power * inverse^2. */
    void (*model)(float *inverse, float *excess, const float *power, const float *envelopes,
                  const float *levels, float floor, size_t length);
    /* Real rows: sums[i] = the sum of envelopes[i] * row, for MODEL_RANK envelopes. */
    void (*gather)(float *sums, const float *envelopes, const float *row, size_t length);
    /* Real rows: envelopes[i] += levels[i] * row, for MODEL_RANK envelopes. */
    void (*scatter)(float *envelopes, const float *levels, const float *row, size_t length);
} RowKernels;

extern const RowKernels rows_plain, rows_avx2, rows_avx512;

static inline const RowKernels *row_kernels(Isa isa) {
    return ISA_SELECT(rows, isa);
}

#endif
