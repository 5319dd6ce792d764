#include "analysis/microphones/grouping.h"

#include "analysis/microphones/diffuse.h"

#include <string.h>

/* A component shares its envelopes with those of the same number in the other bins of its band, so
 * it goes to another source only if it fits that one this much better. */
#define LOYALTY 1.4F

/* Up to here, aligned arrivals are right in phase across the whole layout. */
#define ALIGNED_HZ 6000.0

typedef struct Beam {
    float complex compressed[MAX_MICROPHONES], plain[MAX_MICROPHONES]; /* whitened, of unit norm */
    float plain_norm;
} Beam;

static void aim(Beam *beam, const Whitener *whitener, const Arrival *arrival, double frequency_hz) {
    float complex phases[MAX_MICROPHONES];
    arrival_phases(arrival, whitener->antenna->count, frequency_hz, phases);
    whitener_steer(whitener, arrival->compressed, phases, beam->compressed);
    beam->plain_norm = whitener_steer(whitener, arrival->gains, phases, beam->plain);
}

static size_t best_source(const Whitener *whitener, const Beam *beams, size_t source_count,
                          const float complex *mixing, size_t own_source, bool coherent) {
    const Antenna *antenna = whitener->antenna;
    float complex vector[MAX_MICROPHONES], terms[MAX_MICROPHONES];
    memcpy(vector, mixing, antenna->count * sizeof *vector);
    antenna_compress(antenna, vector);
    whitener_apply(whitener, vector);
    size_t best = 0;
    float best_match = 0;
    for (size_t source = 0; source < source_count; source++) {
        for (size_t m = 0; m < antenna->count; m++)
            terms[m] = vector[m] * conjf(beams[source].compressed[m]);
        const float match =
            antenna_total(antenna, terms, coherent) * (source == own_source ? LOYALTY : 1);
        if (match > best_match) {
            best_match = match;
            best = source;
        }
    }
    return best;
}

/* The beam passes its source's direct sound unchanged, and as little diffuse sound as it can.
 * Destroys `mixing`. */
static float complex beam_gain(const Whitener *whitener, const Beam *beam, float complex *mixing) {
    const float norm = whitener_apply(whitener, mixing);
    float complex sum = 0;
    for (size_t m = 0; m < whitener->antenna->count; m++)
        sum += mixing[m] * conjf(beam->plain[m]);
    return sum * (norm / beam->plain_norm);
}

void grouping_estimate(float *estimates, const Components *components, const Antenna *antenna,
                       const Findings *findings, double frequency_hz) {
    Whitener whitener;
    whitener_init(&whitener, antenna, frequency_hz);
    Beam beams[MAX_FOUND_SOURCES] = {0};
    for (size_t source = 0; source < findings->count; source++)
        aim(&beams[source], &whitener, &findings->sources[source].arrival, frequency_hz);
    float complex gains[MAX_FOUND_SOURCES][MAX_COMPONENTS] = {0};
    for (size_t i = 0; i < components->count; i++) {
        float complex mixing[MAX_MICROPHONES];
        components_vector(components, i, mixing);
        const size_t source =
            best_source(&whitener, beams, findings->count, mixing, i, frequency_hz <= ALIGNED_HZ);
        gains[source][i] = beam_gain(&whitener, &beams[source], mixing);
    }
    for (size_t source = 0; source < findings->count; source++)
        components->kernels->combine(estimates + 2 * components->length * source,
                                     components->signals, components->count, gains[source],
                                     components->length);
}
