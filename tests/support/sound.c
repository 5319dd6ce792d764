#include "support/sound.h"

#include "base/geometry.h"
#include "base/numbers.h"
#include "base/random.h"
#include "dsp/fft.h"
#include "support/testing.h"

#include <sndfile.h>

Sound sound_silence(size_t channel_count, size_t frames, int rate_hz) {
    const Sound sound = {TEST_TAKE(float *, channel_count), channel_count, frames, rate_hz};
    for (size_t channel = 0; channel < channel_count; channel++)
        sound.channels[channel] = TEST_TAKE(float, frames);
    return sound;
}

Sound sound_tone(double frequency_hz, double duration_s, double amplitude) {
    const Sound sound = sound_silence(1, (size_t)lround(duration_s * TEST_RATE), TEST_RATE);
    for (size_t i = 0; i < sound.frames; i++)
        sound.channels[0][i] = amplitude * sin(2 * M_PI * frequency_hz * i / TEST_RATE);
    return sound;
}

Sound sound_noise(double duration_s, double deviation, uint64_t seed) {
    const Sound sound = sound_silence(1, (size_t)lround(duration_s * TEST_RATE), TEST_RATE);
    Random random = {seed};
    for (size_t i = 0; i < sound.frames; i++)
        sound.channels[0][i] = deviation * random_normal(&random);
    return sound;
}

void sound_add_panned(Sound stereo, Sound mono, size_t first_frame, double azimuth_deg) {
    /* Pulkki's vector base: each gain is the sine of the angle to the other speaker. */
    const double left = sin(radians(30 - azimuth_deg)), right = sin(radians(30 + azimuth_deg));
    const double norm = hypot(left, right);
    for (size_t i = 0; i < mono.frames && first_frame + i < stereo.frames; i++) {
        stereo.channels[0][first_frame + i] += mono.channels[0][i] * left / norm;
        stereo.channels[1][first_frame + i] += mono.channels[0][i] * right / norm;
    }
}

Sound sound_slice(Sound sound, size_t first_frame, size_t frames) {
    assert_at_most(first_frame + frames, sound.frames);
    float **channels = TEST_TAKE(float *, sound.channel_count);
    for (size_t channel = 0; channel < sound.channel_count; channel++)
        channels[channel] = sound.channels[channel] + first_frame;
    return (Sound){channels, sound.channel_count, frames, sound.rate_hz};
}

enum { FILE_CHUNK_FRAMES = 1024 };

const char *sound_write(const char *path, Sound sound) {
    SF_INFO info = {.samplerate = sound.rate_hz,
                    .channels = (int)sound.channel_count,
                    .format = SF_FORMAT_WAV | SF_FORMAT_FLOAT};
    SNDFILE *file = sf_open(path, SFM_WRITE, &info);
    if (!file)
        fail_now("%s: %s", path, sf_strerror(NULL));
    float *chunk = TEST_TAKE(float, sound.channel_count *FILE_CHUNK_FRAMES);
    for (size_t first = 0; first < sound.frames; first += FILE_CHUNK_FRAMES) {
        const size_t frames = min_size(FILE_CHUNK_FRAMES, sound.frames - first);
        for (size_t i = 0; i < frames; i++)
            for (size_t channel = 0; channel < sound.channel_count; channel++)
                chunk[i * sound.channel_count + channel] = sound.channels[channel][first + i];
        assert_int_equal(sf_writef_float(file, chunk, (sf_count_t)frames), frames);
    }
    sf_close(file);
    return path;
}

Sound sound_read(const char *path) {
    SF_INFO info = {0};
    SNDFILE *file = sf_open(path, SFM_READ, &info);
    if (!file)
        fail_now("%s: %s", path, sf_strerror(NULL));
    const Sound sound = sound_silence((size_t)info.channels, (size_t)info.frames, info.samplerate);
    float *chunk = TEST_TAKE(float, sound.channel_count *FILE_CHUNK_FRAMES);
    for (size_t first = 0; first < sound.frames; first += FILE_CHUNK_FRAMES) {
        const size_t frames = min_size(FILE_CHUNK_FRAMES, sound.frames - first);
        assert_int_equal(sf_readf_float(file, chunk, (sf_count_t)frames), frames);
        for (size_t i = 0; i < frames; i++)
            for (size_t channel = 0; channel < sound.channel_count; channel++)
                sound.channels[channel][first + i] = chunk[i * sound.channel_count + channel];
    }
    sf_close(file);
    return sound;
}

double signal_power(const float *samples, size_t frames) {
    double sum = 0;
    for (size_t i = 0; i < frames; i++)
        sum += (double)samples[i] * samples[i];
    return sum / (double)frames;
}

double complex signal_phasor(const float *samples, size_t frames, double cycles_per_frame) {
    double complex sum = 0;
    for (size_t i = 0; i < frames; i++)
        sum += samples[i] * (1 - cos(2 * M_PI * i / frames)) *
               cexp(-2 * I * M_PI * cycles_per_frame * i);
    return 2 * sum / (double)frames;
}

static double correlation(const float *early, const float *late, size_t frames, long lag) {
    double sum = 0;
    for (long i = lag < 0 ? -lag : 0; i < (long)frames && i + lag < (long)frames; i++)
        sum += (double)early[i] * late[i + lag];
    return sum;
}

double signal_lag(const float *early, const float *late, size_t frames, int reach) {
    long best = 0;
    double peak = -INFINITY;
    for (long lag = -reach; lag <= reach; lag++) {
        const double match = correlation(early, late, frames, lag);
        if (match > peak) {
            peak = match;
            best = lag;
        }
    }
    const double before = correlation(early, late, frames, best - 1);
    const double after = correlation(early, late, frames, best + 1);
    return (double)best + 0.5 * (before - after) / (before - 2 * peak + after);
}

double sound_peak(Sound sound) {
    double peak = 0;
    for (size_t channel = 0; channel < sound.channel_count; channel++) {
        for (size_t i = 0; i < sound.frames; i++) {
            if (isnan(sound.channels[channel][i]))
                return NAN;
            peak = fmax(peak, fabsf(sound.channels[channel][i]));
        }
    }
    return peak;
}

double sound_power(Sound sound) {
    double power = 0;
    for (size_t channel = 0; channel < sound.channel_count; channel++)
        power += signal_power(sound.channels[channel], sound.frames);
    return power;
}

/* Not db_from_power(), which would turn a NaN into a pass. */
static double ratio_db(double part, double whole) {
    return 10 * log10(part / whole + 1e-30);
}

double sound_residual_db(Sound got, Sound wanted) {
    assert_int_equal(got.channel_count, wanted.channel_count);
    assert_int_equal(got.frames, wanted.frames);
    double residual = 0;
    for (size_t channel = 0; channel < got.channel_count; channel++) {
        for (size_t i = 0; i < got.frames; i++) {
            const double difference = got.channels[channel][i] - wanted.channels[channel][i];
            residual += difference * difference;
        }
    }
    return ratio_db(residual / (double)got.frames, sound_power(wanted));
}

double sound_spurious_db(Sound sound, double frequency_hz, double width_hz) {
    Error error;
    const size_t size = next_power_of_two(sound.frames);
    Fft *fft = fft_create(size, &error);
    assert_ok(fft, error);
    float *window = TEST_TAKE(float, size), *windowed = TEST_TAKE(float, size);
    float complex *bins = TEST_TAKE(float complex, size / 2 + 1);
    for (size_t i = 0; i < sound.frames; i++)
        window[i] = pow(sin(M_PI * (i + 0.5) / sound.frames), 6);
    double spurious = 0, all = 0;
    for (size_t channel = 0; channel < sound.channel_count; channel++) {
        for (size_t i = 0; i < sound.frames; i++)
            windowed[i] = window[i] * sound.channels[channel][i];
        fft_forward(fft, windowed, bins);
        for (size_t bin = 0; bin <= size / 2; bin++) {
            const double power = crealf(bins[bin] * conjf(bins[bin]));
            all += power;
            if (fabs((double)bin * sound.rate_hz / size - frequency_hz) > width_hz)
                spurious += power;
        }
    }
    fft_destroy(fft);
    return ratio_db(spurious, all);
}
