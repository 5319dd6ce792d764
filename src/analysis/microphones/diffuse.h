/* Makes reverberation equally unlike every source. Close microphones hear a diffuse field alike, at
 * low frequencies almost identically, so by plain matching it fits some place well by chance.
 * Vectors are therefore whitened by the field's coherence, sin(kd) / kd, before they are compared.
 */
#ifndef WFSMIX_ANALYSIS_MICROPHONES_DIFFUSE_H
#define WFSMIX_ANALYSIS_MICROPHONES_DIFFUSE_H

#include "analysis/microphones/antenna.h"

/* For one frequency. Patches are taken to be incoherent with each other. */
typedef struct Whitener {
    const Antenna *antenna;
    /* Output m is the sum of weights[m][i] * input[i], from the first of its patch up to m. */
    float weights[MAX_MICROPHONES][MAX_MICROPHONES];
    /* What antenna_total() gives on average for two unrelated, whitened vectors of unit norm. */
    float chance_by_patch, chance_coherent;
    float freedom; /* how many independent microphones the layout is worth */
} Whitener;

/* Needs lapack_acquire(). */
void whitener_init(Whitener *whitener, const Antenna *antenna, double frequency_hz);

/* Whitens a vector and scales it to unit norm. Returns the norm that it had in between. */
float whitener_apply(const Whitener *whitener, float complex *vector);

/* Sets `vector` to the whitened steering vector with these magnitudes and phases, in the same way.
 */
float whitener_steer(const Whitener *whitener, const float *magnitudes, const float complex *phases,
                     float complex *vector);

#endif
