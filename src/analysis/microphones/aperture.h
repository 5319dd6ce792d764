/* The microphones as one antenna: what they hear from a place, and how well a vector fits that. */
#ifndef WFSMIX_ANALYSIS_MICROPHONES_APERTURE_H
#define WFSMIX_ANALYSIS_MICROPHONES_APERTURE_H

#include "scene/microphones.h"

#include <complex.h>

/* Below this, phases are compared across the whole layout. Above it, errors of a few centimetres
 * between groups would spoil that, so they are compared only within each patch. */
#define COHERENT_HZ 1000.0

/* A patch is a group, or a part of a large one. Its microphones are neighbours in `places`. */
typedef struct Aperture {
    size_t count, patch_count;
    Place places[MAX_MICROPHONES];
    size_t channels[MAX_MICROPHONES];         /* of the recording, from 0 */
    size_t patch_starts[MAX_MICROPHONES + 1]; /* the last is `count` */
    double sound_speed_m_s;
} Aperture;

void aperture_init(Aperture *aperture, const MicrophoneLayout *layout);

/* How a source's direct sound reaches each microphone. */
typedef struct Arrival {
    float delays_s[MAX_MICROPHONES];
    float gains[MAX_MICROPHONES];      /* 1 at 1 m */
    float compressed[MAX_MICROPHONES]; /* their square roots, scaled to unit norm */
} Arrival;

void aperture_arrival(const Aperture *aperture, Place source, Arrival *arrival);

/* exp(-j 2 pi f delay) per microphone. */
void arrival_phases(const Arrival *arrival, size_t count, double frequency_hz,
                    float complex *phases);

/* Takes the square root of each magnitude and scales to unit norm, so that no near or sensitive
 * microphone decides a match alone. */
void aperture_compress(const Aperture *aperture, float complex *vector);

/* The modulus of the sum of one term per microphone; or, unless coherent, the sum over patches of
 * the modulus of each one's sum (Niwa, Nishino and Takeda, Eq. 9). */
float aperture_total(const Aperture *aperture, const float complex *terms, bool coherent);

/* What aperture_total() gives on average for two unrelated vectors of unit norm. */
float aperture_chance(const Aperture *aperture, bool coherent);

#endif
