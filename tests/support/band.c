#include "support/band.h"

#include "base/numbers.h"
#include "base/random.h"
#include "dsp/fft.h"
#include "scene/laws.h"
#include "support/testing.h"

typedef struct Instrument {
    double lowest_hz; /* of a range of an octave; 0 for bursts of noise */
    int harmonics;
    double note_s, attack_s, decay_s;
    double vibrato; /* share of the pitch */
} Instrument;

static const Instrument INSTRUMENTS[BAND_SIZE] = {
    [SINGER] = {220, 12, 0.47, 0.03, 0.6, 0.01},
    [GUITAR] = {147, 16, 0.31, 0.002, 0.15, 0},
    [DRUMS] = {0, 0, 0.23, 0.0005, 0.04, 0},
    [BASS] = {41, 3, 0.59, 0.01, 0.4, 0},
};

#define REST_SHARE 0.15
#define RELEASE_S 0.01
#define VIBRATO_HZ 5.5

/* Harmonics fall by 6 dB an octave; sin(n x) follows from the two before it. */
static double harmonic_sum(double phase, int harmonics) {
    double before = 0, sine = sin(phase), sum = 0;
    const double twice_cosine = 2 * cos(phase);
    for (int n = 1; n <= harmonics; n++) {
        sum += sine / n;
        const double next = twice_cosine * sine - before;
        before = sine;
        sine = next;
    }
    return sum;
}

static void play_note(float *out, size_t frames, int rate_hz, const Instrument *instrument,
                      Random *random) {
    const double pitch_hz = instrument->lowest_hz * exp2(random_between(random, 0, 1));
    const int harmonics = (int)fmin(instrument->harmonics, 0.45 * rate_hz / fmax(pitch_hz, 1));
    const double dullness = random_between(random, 0.3, 0.95);
    const double fall = exp(-1 / (instrument->decay_s * rate_hz));
    double level = random_between(random, 0.5, 1), noise = 0;
    for (size_t n = 0; n < frames; n++, level *= fall) {
        const double time_s = (double)n / rate_hz, left_s = (double)(frames - n) / rate_hz;
        const double gain =
            level * clamp(time_s / instrument->attack_s, 0, 1) * clamp(left_s / RELEASE_S, 0, 1);
        if (harmonics == 0) {
            noise =
                dullness * noise + sqrt(1 - dullness * dullness) * random_between(random, -1, 1);
            out[n] = (float)(gain * noise);
            continue;
        }
        const double sway = instrument->vibrato * sin(2 * M_PI * VIBRATO_HZ * time_s) / VIBRATO_HZ;
        out[n] = (float)(gain * harmonic_sum(pitch_hz * (2 * M_PI * time_s + sway), harmonics));
    }
}

Sound band_stems(size_t count, double duration_s, int rate_hz, uint64_t seed) {
    const Sound stems = sound_silence(count, (size_t)(duration_s * rate_hz), rate_hz);
    for (size_t i = 0; i < count; i++) {
        Random random = {seed * BAND_SIZE + i};
        const size_t length = (size_t)(INSTRUMENTS[i].note_s * rate_hz);
        for (size_t start = 0; start < stems.frames; start += length)
            if (start == 0 || random_between(&random, 0, 1) > REST_SHARE)
                play_note(stems.channels[i] + start, min_size(length, stems.frames - start),
                          rate_hz, &INSTRUMENTS[i], &random);
    }
    stems_level(stems);
    return stems;
}

void stems_level(Sound stems) {
    for (size_t i = 0; i < stems.channel_count; i++) {
        const double gain = STEM_DEVIATION / sqrt(signal_power(stems.channels[i], stems.frames));
        for (size_t n = 0; n < stems.frames; n++)
            stems.channels[i][n] *= (float)gain;
    }
}

Sound stems_mix_gliding(Sound stems, const double *first_deg, const double *last_deg) {
    enum { STEP_FRAMES = 32 };
    const Sound mix = sound_silence(2, stems.frames, stems.rate_hz);
    for (size_t i = 0; i < stems.channel_count; i++) {
        PanGains gains = {0};
        for (size_t n = 0; n < stems.frames; n++) {
            if (n % STEP_FRAMES == 0)
                gains = pan_gains(lerp(first_deg[i], last_deg[i], (double)n / stems.frames), 30);
            mix.channels[0][n] += (float)(gains.left * stems.channels[i][n]);
            mix.channels[1][n] += (float)(gains.right * stems.channels[i][n]);
        }
    }
    return mix;
}

Sound stems_mix(Sound stems, const double *azimuths_deg) {
    return stems_mix_gliding(stems, azimuths_deg, azimuths_deg);
}

/* Both channels at once, as the real and imaginary parts. */
static float complex *reverberate(Sound stems, uint64_t seed) {
    const size_t tail_frames = (size_t)stems.rate_hz;
    const size_t size = next_power_of_two(stems.frames + tail_frames);
    float complex *dry = TEST_TAKE(float complex, size), *tail = TEST_TAKE(float complex, size);
    float complex *bins = TEST_TAKE(float complex, size);
    for (size_t i = 0; i < stems.channel_count; i++)
        for (size_t n = 0; n < stems.frames; n++)
            dry[n] += stems.channels[i][n];
    Random random = {seed};
    for (size_t n = tail_frames / 50; n < tail_frames; n++) {
        const double left = random_normal(&random), right = random_normal(&random);
        tail[n] = (left + I * right) * gain_from_db(-60.0 * n / tail_frames) / size;
    }
    Error error;
    ComplexFft *fft = complex_fft_create(size, &error);
    assert_ok(fft, error);
    complex_fft_forward(fft, dry, bins);
    complex_fft_forward(fft, tail, dry);
    for (size_t k = 0; k < size; k++)
        bins[k] *= dry[k];
    complex_fft_inverse(fft, bins, tail);
    complex_fft_destroy(fft);
    return tail;
}

void mix_add_reverberation(Sound mix, Sound stems, uint64_t seed) {
    const float complex *wet = reverberate(stems, seed);
    const double wet_power = 2 * signal_power((const float *)wet, 2 * mix.frames);
    const float gain = (float)(gain_from_db(-12) * sqrt(sound_power(mix) / wet_power));
    for (size_t n = 0; n < mix.frames; n++) {
        mix.channels[0][n] += gain * crealf(wet[n]);
        mix.channels[1][n] += gain * cimagf(wet[n]);
    }
}

Sound sound_joined(Sound first, Sound second) {
    const Sound both =
        sound_silence(first.channel_count, first.frames + second.frames, first.rate_hz);
    for (size_t i = 0; i < both.channel_count; i++) {
        memcpy(both.channels[i], first.channels[i], first.frames * sizeof(float));
        memcpy(both.channels[i] + first.frames, second.channels[i], second.frames * sizeof(float));
    }
    return both;
}
