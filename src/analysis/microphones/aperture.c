#include "analysis/microphones/aperture.h"

#include <float.h>

/* A wider patch would have a beam at 4 kHz that slips between the points of the search grid. */
#define PATCH_SPAN_M 0.6
/* No source is a point: nearer than this, its level stops rising. */
#define SOURCE_RADIUS_M 0.2

static bool fits_patch(const Aperture *aperture, Place place) {
    for (size_t i = aperture->patch_starts[aperture->patch_count]; i < aperture->count; i++)
        if (place_distance(aperture->places[i], place) > PATCH_SPAN_M)
            return false;
    return true;
}

void aperture_init(Aperture *aperture, const MicrophoneLayout *layout) {
    *aperture = (Aperture){.sound_speed_m_s = layout->sound_speed_m_s};
    bool taken[MAX_MICROPHONES] = {false};
    for (size_t first = 0; first < layout->count; first++) {
        if (taken[first])
            continue;
        for (size_t i = first; i < layout->count; i++) {
            const Microphone *microphone = &layout->microphones[i];
            if (taken[i] || microphone->group != layout->microphones[first].group ||
                !fits_patch(aperture, microphone->place))
                continue;
            taken[i] = true;
            aperture->places[aperture->count] = microphone->place;
            aperture->channels[aperture->count++] = (size_t)microphone->channel - 1;
        }
        aperture->patch_starts[++aperture->patch_count] = aperture->count;
    }
}

void aperture_arrival(const Aperture *aperture, Place source, Arrival *arrival) {
    float sum = 0;
    for (size_t i = 0; i < aperture->count; i++) {
        const double distance_m = place_distance(aperture->places[i], source);
        arrival->delays_s[i] = (float)(distance_m / aperture->sound_speed_m_s);
        arrival->gains[i] = (float)(1 / fmax(distance_m, SOURCE_RADIUS_M));
        sum += arrival->gains[i];
    }
    for (size_t i = 0; i < aperture->count; i++)
        arrival->compressed[i] = sqrtf(arrival->gains[i] / sum);
}

void arrival_phases(const Arrival *arrival, size_t count, double frequency_hz,
                    float complex *phases) {
    for (size_t i = 0; i < count; i++) {
        const double periods = frequency_hz * arrival->delays_s[i];
        const float angle = (float)(-2 * M_PI * (periods - (double)(long)periods));
        phases[i] = cosf(angle) + sinf(angle) * I;
    }
}

static float modulus(float complex value) {
    return sqrtf(crealf(value) * crealf(value) + cimagf(value) * cimagf(value));
}

void aperture_compress(const Aperture *aperture, float complex *vector) {
    float sum = FLT_MIN;
    for (size_t i = 0; i < aperture->count; i++) {
        const float magnitude = modulus(vector[i]);
        vector[i] *= 1 / sqrtf(magnitude + FLT_MIN);
        sum += magnitude;
    }
    for (size_t i = 0; i < aperture->count; i++)
        vector[i] *= 1 / sqrtf(sum);
}

float aperture_total(const Aperture *aperture, const float complex *terms, bool coherent) {
    float complex whole = 0;
    float moduli = 0;
    for (size_t patch = 0; patch < aperture->patch_count; patch++) {
        float complex sum = 0;
        for (size_t i = aperture->patch_starts[patch]; i < aperture->patch_starts[patch + 1]; i++)
            sum += terms[i];
        whole += sum;
        moduli += modulus(sum);
    }
    return coherent ? modulus(whole) : moduli;
}

/* A sum of n terms of random phase and size 1 / count has a mean modulus of about
 * sqrt(n pi / 4) / count. */
float aperture_chance(const Aperture *aperture, bool coherent) {
    double roots = 0;
    for (size_t patch = 0; patch < aperture->patch_count; patch++)
        roots += sqrt((double)(aperture->patch_starts[patch + 1] - aperture->patch_starts[patch]));
    if (coherent)
        roots = sqrt((double)aperture->count);
    return (float)(roots * sqrt(M_PI / 4) / (double)aperture->count);
}
