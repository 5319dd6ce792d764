#include "analysis/microphones/antenna.h"

#include <float.h>

/* A wider patch would have a beam at 4 kHz that slips between the points of the search grid. */
#define PATCH_SPAN_M 0.6
/* No source is a point: nearer than this, its level stops rising. */
#define SOURCE_RADIUS_M 0.2

static bool fits_patch(const Antenna *antenna, Place place) {
    for (size_t i = antenna->patch_starts[antenna->patch_count]; i < antenna->count; i++)
        if (place_distance(antenna->places[i], place) > PATCH_SPAN_M)
            return false;
    return true;
}

void antenna_init(Antenna *antenna, const MicrophoneLayout *layout) {
    *antenna = (Antenna){.sound_speed_m_s = layout->sound_speed_m_s};
    bool taken[MAX_MICROPHONES] = {false};
    for (size_t first = 0; first < layout->count; first++) {
        if (taken[first])
            continue;
        for (size_t i = first; i < layout->count; i++) {
            const Microphone *microphone = &layout->microphones[i];
            if (taken[i] || microphone->group != layout->microphones[first].group ||
                !fits_patch(antenna, microphone->place))
                continue;
            taken[i] = true;
            antenna->places[antenna->count] = microphone->place;
            antenna->channels[antenna->count++] = (size_t)microphone->channel - 1;
        }
        antenna->patch_starts[++antenna->patch_count] = antenna->count;
    }
}

void antenna_arrival(const Antenna *antenna, Place source, Arrival *arrival) {
    float sum = 0;
    for (size_t i = 0; i < antenna->count; i++) {
        const double distance_m = place_distance(antenna->places[i], source);
        arrival->delays_s[i] = (float)(distance_m / antenna->sound_speed_m_s);
        arrival->gains[i] = (float)(1 / fmax(distance_m, SOURCE_RADIUS_M));
        sum += arrival->gains[i];
    }
    for (size_t i = 0; i < antenna->count; i++)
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

void antenna_compress(const Antenna *antenna, float complex *vector) {
    float sum = FLT_MIN;
    for (size_t i = 0; i < antenna->count; i++) {
        const float magnitude = modulus(vector[i]);
        vector[i] *= 1 / sqrtf(magnitude + FLT_MIN);
        sum += magnitude;
    }
    for (size_t i = 0; i < antenna->count; i++)
        vector[i] *= 1 / sqrtf(sum);
}

float antenna_total(const Antenna *antenna, const float complex *terms, bool coherent) {
    float complex whole = 0;
    float moduli = 0;
    for (size_t patch = 0; patch < antenna->patch_count; patch++) {
        float complex sum = 0;
        for (size_t i = antenna->patch_starts[patch]; i < antenna->patch_starts[patch + 1]; i++)
            sum += terms[i];
        whole += sum;
        moduli += modulus(sum);
    }
    return coherent ? modulus(whole) : moduli;
}
