#include "analysis/microphones/components.h"

#include "analysis/microphones/lapack.h"

#include <float.h>
#include <string.h>

_Static_assert((int)MAX_MICROPHONES <= (int)LAPACK_MAX_ORDER, "a covariance must fit LAPACK");

/* Eigenvalues this far under the largest are rounding errors, which whitening must not raise. */
#define EIGENVALUE_FLOOR 1e-6F
/* A bin this far under full scale is empty. */
#define POWER_FLOOR 1e-16F

void components_init(Components *components, Pool *pool, size_t count, size_t microphone_count,
                     size_t length) {
    *components = (Components){.kernels = row_kernels(isa_best()),
                               .count = count,
                               .microphone_count = microphone_count,
                               .length = length,
                               .signals = POOL_TAKE(pool, float, 2 * length * count),
                               .mixing = POOL_TAKE(pool, float, 2 * MAX_MICROPHONES * count)};
}

/* Sums over time, in the upper triangle. Returns the trace. */
static float correlate_microphones(const Components *principal, const float *microphones,
                                   float complex *matrix) {
    const size_t order = principal->microphone_count, length = principal->length;
    float trace = 0;
    for (size_t column = 0; column < order; column++) {
        principal->kernels->correlate(matrix + column * order, microphones, column + 1,
                                      microphones + 2 * length * column, length);
        trace += crealf(matrix[column * order + column]);
    }
    return trace;
}

float components_whiten(Components *principal, const float *microphones) {
    const size_t order = principal->microphone_count, count = principal->count;
    const size_t length = principal->length;
    float complex matrix[MAX_MICROPHONES * MAX_MICROPHONES];
    float complex vectors[MAX_MICROPHONES * MAX_COMPONENTS];
    float values[MAX_COMPONENTS];
    const float power =
        correlate_microphones(principal, microphones, matrix) / (float)(order * length);
    memset(principal->mixing, 0, 2 * MAX_MICROPHONES * count * sizeof(float));
    if (power < POWER_FLOOR || !lapack_eigenvectors(matrix, order, count, values, vectors)) {
        memset(principal->signals, 0, 2 * length * count * sizeof(float));
        return 0;
    }
    for (size_t i = 0; i < count; i++) {
        const size_t rank = count - 1 - i;
        const float value = fmaxf(values[rank], EIGENVALUE_FLOOR * values[count - 1]);
        const float deviation = sqrtf(value / (float)length);
        float complex weights[MAX_MICROPHONES];
        for (size_t m = 0; m < order; m++) {
            weights[m] = conjf(vectors[rank * order + m]) / deviation;
            row_set(components_mixing(principal, i), MAX_MICROPHONES, m,
                    vectors[rank * order + m] * deviation);
        }
        principal->kernels->combine(components_signal(principal, i), microphones, order, weights,
                                    length);
    }
    return power;
}

void components_rotate(Components *components, const Components *principal,
                       const float complex *rotation) {
    const size_t count = components->count;
    for (size_t i = 0; i < count; i++) {
        const float complex *column = rotation + i * count;
        float complex adjoint[MAX_COMPONENTS];
        for (size_t j = 0; j < count; j++)
            adjoint[j] = conjf(column[j]);
        components->kernels->combine(components_signal(components, i), principal->signals, count,
                                     adjoint, components->length);
        components->kernels->combine(components_mixing(components, i), principal->mixing, count,
                                     column, MAX_MICROPHONES);
    }
}

/* What is taken out of the other components belongs to the pivot, so its mixing vector gains it. */
void components_steer(Components *components, const float *precisions) {
    const RowKernels *kernels = components->kernels;
    const size_t count = components->count, length = components->length;
    for (size_t pivot = 0; pivot < count; pivot++) {
        float complex taken[MAX_COMPONENTS];
        for (size_t i = 0; i < count; i++)
            taken[i] = i == pivot ? 1
                                  : kernels->cancel(components_signal(components, i),
                                                    components_signal(components, pivot),
                                                    precisions + i * length, length);
        float mixing[2 * MAX_MICROPHONES];
        kernels->combine(mixing, components->mixing, count, taken, MAX_MICROPHONES);
        memcpy(components_mixing(components, pivot), mixing, sizeof mixing);
    }
}

float components_envelope(const Components *components, size_t index, float *envelope) {
    const size_t length = components->length;
    const float mean =
        components->kernels->power(envelope, components_signal(components, index), length) /
        (float)length;
    const float scale = 1 / (mean + FLT_MIN);
#pragma omp simd
    for (size_t n = 0; n < length; n++)
        envelope[n] *= scale;
    return mean;
}

float components_vector(const Components *components, size_t index, float complex *vector) {
    const float *row = components_mixing(components, index);
    for (size_t m = 0; m < components->microphone_count; m++)
        vector[m] = row_get(row, MAX_MICROPHONES, m);
    float powers[MAX_MICROPHONES];
    return components->kernels->power(powers, row, MAX_MICROPHONES);
}
