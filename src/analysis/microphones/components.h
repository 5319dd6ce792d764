/* One frequency bin of a recording as a sum of components, and the steps that make them
 * independent. */
#ifndef WFSMIX_ANALYSIS_MICROPHONES_COMPONENTS_H
#define WFSMIX_ANALYSIS_MICROPHONES_COMPONENTS_H

#include "base/pool.h"
#include "dsp/kernels/rows.h"
#include "scene/microphones.h"

enum { MAX_COMPONENTS = 32 };

/* Microphone m hears the sum over components c of mixing[c][m] * signals[c], and a remainder. */
typedef struct Components {
    const RowKernels *kernels;
    size_t count, microphone_count;
    size_t length;  /* of a signal */
    float *signals; /* a row over time per component */
    float *mixing;  /* a row of MAX_MICROPHONES per component */
} Components;

/* Failure shows in the pool. */
void components_init(Components *components, Pool *pool, size_t count, size_t microphone_count,
                     size_t length);

static inline float *components_signal(const Components *components, size_t index) {
    return components->signals + 2 * components->length * index;
}

static inline float *components_mixing(const Components *components, size_t index) {
    return components->mixing + 2 * MAX_MICROPHONES * index;
}

/* The subspace step: from a row per microphone, the principal components, strongest first, each
 * with a mean power of 1 and with orthogonal mixing vectors. Returns the microphones' mean power;
 * if that is 0, so are the components. Needs lapack_acquire(). */
float components_whiten(Components *principal, const float *microphones);

/* Sets `components` to the first of `principal`, turned by a unitary matrix whose columns are the
 * new components in terms of the old. */
void components_rotate(Components *components, const Components *principal,
                       const float complex *rotation);

/* One sweep of iterative source steering (Scheibler and Ono, "Fast and stable blind source
 * separation with rank-1 updates"). `precisions` has a real row per component: the inverse of its
 * variance in each frame, at any scale. */
void components_steer(Components *components, const float *precisions);

/* Fills a real row with a component's power over time, scaled to a mean of 1. Returns the mean
 * before that. */
float components_envelope(const Components *components, size_t index, float *envelope);

/* Copies a mixing vector, and returns its squared norm. */
float components_vector(const Components *components, size_t index, float complex *vector);

#endif
