/* Test signals and measurements. Memory comes from test_take(). */
#ifndef WFSMIX_TESTS_SUPPORT_SOUND_H
#define WFSMIX_TESTS_SUPPORT_SOUND_H

#include <stddef.h>
#include <stdint.h>

enum { TEST_RATE = 48000 };

typedef struct Sound {
    float **channels;
    size_t channel_count, frames;
    int rate_hz;
} Sound;

Sound sound_silence(size_t channel_count, size_t frames, int rate_hz);

/* Mono, at TEST_RATE. */
Sound sound_tone(double frequency_hz, double duration_s, double amplitude);
Sound sound_noise(double duration_s, double deviation, uint64_t seed);

/* Adds a mono sound to a stereo one from a frame on, by the tangent law for speakers at 30 degrees.
 */
void sound_add_panned(Sound stereo, Sound mono, size_t first_frame, double azimuth_deg);

/* A view of a part. */
Sound sound_slice(Sound sound, size_t first_frame, size_t frames);

/* Through libsndfile itself, as float WAV. sound_write() returns the path. */
const char *sound_write(const char *path, Sound sound);
Sound sound_read(const char *path);

double signal_power(const float *samples, size_t frames);

/* Of one frequency, under a Hann window; the phase is that of a cosine at the first frame. */
double _Complex signal_phasor(const float *samples, size_t frames, double cycles_per_frame);

/* Frames by which `late` follows `early`, to a fraction, searched within `reach` either way. */
double signal_lag(const float *early, const float *late, size_t frames, int reach);

/* Over all channels. */
double sound_peak(Sound sound);
double sound_power(Sound sound); /* summed over channels, mean over frames */
double sound_residual_db(Sound got, Sound wanted);

/* Power further than `width_hz` from a tone, against all power. */
double sound_spurious_db(Sound sound, double frequency_hz, double width_hz);

#endif
