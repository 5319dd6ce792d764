#include "analysis/microphones/diffuse.h"

#include "analysis/microphones/lapack.h"

#include <float.h>

/* The share of each microphone's power that is taken to be its own. It bounds the gain on small
 * differences, so that capsules may differ by a decibel or two. */
#define OWN_NOISE 0.02F

static float coherence(Place a, Place b, double wavenumber) {
    const double angle = wavenumber * place_distance(a, b);
    return angle > 0 ? (float)(sin(angle) / angle) : 1;
}

/* Returns how many independent microphones the patch is worth: the trace of the coherence matrix
 * over itself with the own noise added. */
static float whiten_patch(Whitener *whitener, size_t first, size_t count, double wavenumber) {
    const Place *places = whitener->antenna->places + first;
    float matrix[MAX_MICROPHONES * MAX_MICROPHONES];
    for (size_t column = 0; column < count; column++) {
        matrix[column * count + column] = 1 + OWN_NOISE;
        for (size_t row = column + 1; row < count; row++)
            matrix[column * count + row] = coherence(places[row], places[column], wavenumber);
    }
    const bool factored = lapack_inverse_root(matrix, count);
    float freedom = (float)count;
    for (size_t row = 0; row < count; row++)
        for (size_t column = 0; column <= row; column++) {
            const float weight = factored ? matrix[column * count + row] : (float)(row == column);
            whitener->weights[first + row][first + column] = weight;
            freedom -= OWN_NOISE * weight * weight;
        }
    return freedom;
}

/* A sum of n terms of size 1 and random phase has a mean modulus of about sqrt(n pi / 4). */
void whitener_init(Whitener *whitener, const Antenna *antenna, double frequency_hz) {
    const double wavenumber = 2 * M_PI * frequency_hz / antenna->sound_speed_m_s;
    whitener->antenna = antenna;
    double freedom = 0, moduli = 0;
    for (size_t patch = 0; patch < antenna->patch_count; patch++) {
        const size_t first = antenna->patch_starts[patch];
        const double own =
            whiten_patch(whitener, first, antenna->patch_starts[patch + 1] - first, wavenumber);
        freedom += own;
        moduli += sqrt(own * M_PI / 4);
    }
    whitener->freedom = (float)freedom;
    whitener->chance_by_patch = (float)(moduli / freedom);
    whitener->chance_coherent = (float)(sqrt(freedom * M_PI / 4) / freedom);
}

float whitener_apply(const Whitener *whitener, float complex *vector) {
    const Antenna *antenna = whitener->antenna;
    float power = FLT_MIN;
    for (size_t patch = 0; patch < antenna->patch_count; patch++) {
        const size_t first = antenna->patch_starts[patch];
        for (size_t m = antenna->patch_starts[patch + 1]; m-- > first;) {
            float complex sum = 0;
            for (size_t i = first; i <= m; i++)
                sum += whitener->weights[m][i] * vector[i];
            vector[m] = sum;
            power += crealf(sum) * crealf(sum) + cimagf(sum) * cimagf(sum);
        }
    }
    const float norm = sqrtf(power), scale = 1 / norm;
    for (size_t m = 0; m < antenna->count; m++)
        vector[m] *= scale;
    return norm;
}

float whitener_steer(const Whitener *whitener, const float *magnitudes, const float complex *phases,
                     float complex *vector) {
    for (size_t m = 0; m < whitener->antenna->count; m++)
        vector[m] = magnitudes[m] * phases[m];
    return whitener_apply(whitener, vector);
}
