/* A synthesised band whose instruments overlap in time and frequency, and mixes of it. */
#ifndef WFSMIX_TESTS_SUPPORT_BAND_H
#define WFSMIX_TESTS_SUPPORT_BAND_H

#include "support/sound.h"

enum { SINGER, GUITAR, DRUMS, BASS, BAND_SIZE };

#define STEM_DEVIATION 0.04

/* A channel for each of the first `count` instruments, all at STEM_DEVIATION. */
Sound band_stems(size_t count, double duration_s, int rate_hz, uint64_t seed);

/* Scales each channel to STEM_DEVIATION. */
void stems_level(Sound stems);

/* Stereo, by the tangent law; each stem glides from its first azimuth to its last. */
Sound stems_mix(Sound stems, const double *azimuths_deg);
Sound stems_mix_gliding(Sound stems, const double *first_deg, const double *last_deg);

/* Adds the stems' reverberation, 12 dB under the mix: unrelated noise in the two channels that
 * starts after 20 ms and falls by 60 dB in a second. */
void mix_add_reverberation(Sound mix, Sound stems, uint64_t seed);

/* One after the other. */
Sound sound_joined(Sound first, Sound second);

#endif
