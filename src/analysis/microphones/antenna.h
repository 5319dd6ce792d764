/* The microphones as one antenna: what they hear from a place, and how well a vector fits that. */
#ifndef WFSMIX_ANALYSIS_MICROPHONES_ANTENNA_H
#define WFSMIX_ANALYSIS_MICROPHONES_ANTENNA_H

#include "scene/microphones.h"

#include <complex.h>

/* Below this, phases are compared across the whole layout. Above it, errors of a few centimetres
 * between groups would spoil that, so they are compared only within each patch. */
#define COHERENT_HZ 1000.0

/* A patch is a group, or a part of a large one. Its microphones are neighbours in `places`. */
typedef struct Antenna {
    size_t count, patch_count;
    Place places[MAX_MICROPHONES];
    size_t channels[MAX_MICROPHONES];         /* of the recording, from 0 */
    size_t patch_starts[MAX_MICROPHONES + 1]; /* the last is `count` */
    double sound_speed_m_s;
} Antenna;

void antenna_init(Antenna *antenna, const MicrophoneLayout *layout);

/* How a source's direct sound reaches each microphone. */
typedef struct Arrival {
    float delays_s[MAX_MICROPHONES];
    float gains[MAX_MICROPHONES];      /* 1 at 1 m */
    float compressed[MAX_MICROPHONES]; /* their square roots, scaled to unit norm */
} Arrival;

void antenna_arrival(const Antenna *antenna, Place source, Arrival *arrival);

/* exp(-j 2 pi f delay) per microphone. */
void arrival_phases(const Arrival *arrival, size_t count, double frequency_hz,
                    float complex *phases);

/* Takes the square root of each magnitude and scales to unit norm, so that no near or sensitive
 * microphone decides a match alone. */
void antenna_compress(const Antenna *antenna, float complex *vector);

/* The modulus of the sum of one term per microphone; or, unless coherent, the sum over patches of
 * the modulus of each one's sum (Niwa, Nishino and Takeda, Eq. 9). */
float antenna_total(const Antenna *antenna, const float complex *terms, bool coherent);

#endif
