#include "support/recorded_room.h"

#include "base/numbers.h"
#include "base/pool.h"
#include "base/random.h"
#include "dsp/fft.h"
#include "support/scratch.h"
#include "support/testing.h"

#include <stdio.h>

static const double corner[3] = {-3.8, -1.2, 0}, sides[3] = {8, 7, 3.2};

/* In a box, echoes that travel along its length meet few walls, and outlast Eyring's formula. This
 * factor on the absorption brings the decay from -5 to -25 dB back to the time asked for. */
#define BOX_FACTOR 1.4
/* Echoes all have one sign, and would pile up below this. */
#define ECHO_CUTOFF_HZ 40.0

enum { SINC_TAPS = 16, SINC_PHASES = 64, WAVE_POINTS = 1024 };

MicrophoneLayout room_ring(size_t bar_count, size_t per_bar) {
    MicrophoneLayout layout = {.sound_speed_m_s = DEFAULT_SOUND_SPEED_M_S};
    for (size_t bar = 0; bar < bar_count; bar++) {
        const double angle = 2 * M_PI * ((double)bar + 0.4) / (double)bar_count;
        for (size_t i = 0; i < per_bar; i++) {
            const double along_m = 0.05 * ((double)i - (double)(per_bar - 1) / 2);
            const Place place = {3 * sin(angle) + along_m * cos(angle),
                                 2.75 + 2 * cos(angle) - along_m * sin(angle), 1.4};
            layout.microphones[layout.count] =
                (Microphone){(int)layout.count + 1, (int)bar + 1, place};
            layout.count++;
        }
    }
    layout.channel_count = layout.count;
    layout.search = microphones_default_search(&layout);
    return layout;
}

const char *room_write_layout(const char *name, const MicrophoneLayout *layout) {
    const char *path = scratch_path(name);
    FILE *file = fopen(path, "w");
    if (!file)
        fail_now("cannot write %s", path);
    fprintf(file, "version = 1;\nmicrophones = (");
    for (size_t i = 0; i < layout->count; i++) {
        const Microphone *one = &layout->microphones[i];
        fprintf(file, "%s\n  { channel = %d; group = %d; x = %f; y = %f; z = %f; }", i ? "," : "",
                one->channel, one->group, one->place.x, one->place.y, one->place.z);
    }
    const Place low = layout->search.low, high = layout->search.high;
    fprintf(file,
            ");\nsearch = { x_min = %f; x_max = %f; y_min = %f; y_max = %f; z_min = %f; "
            "z_max = %f; };\n",
            low.x, high.x, low.y, high.y, low.z, high.z);
    fclose(file);
    return path;
}

void room_scatter(Place *places, size_t count, uint64_t seed) {
    Random random = {seed};
    for (size_t placed = 0, tries = 1; placed < count; tries++) {
        Place *place = &places[placed];
        place->x = random_between(&random, -2, 2);
        place->y = random_between(&random, 1.9, 3.6);
        place->z = random_between(&random, 1.2, 1.7);
        bool apart = true;
        for (size_t i = 0; i < placed; i++)
            apart = apart && point_distance(place_point(places[i]), place_point(*place)) >= 0.8;
        placed = apart ? placed + 1 : tries % 200 == 0 ? 0 : placed;
    }
}

/* One period, with harmonics that fall by `slope` in the exponent, up to the `top` one. */
static void shape_wave(float *wave, size_t top, double slope, Random *random) {
    memset(wave, 0, (WAVE_POINTS + 1) * sizeof *wave);
    for (size_t harmonic = 1; harmonic <= top; harmonic++) {
        double complex phasor = cexp(I * random_between(random, 0, 2 * M_PI));
        phasor *= pow((double)harmonic, -slope);
        const double complex turn = cexp(2 * M_PI * I * (double)harmonic / WAVE_POINTS);
        for (size_t n = 0; n <= WAVE_POINTS; n++, phasor *= turn)
            wave[n] += (float)creal(phasor);
    }
}

static void play_note(Sound note, double pitch_hz, double slope, Random *random) {
    float wave[WAVE_POINTS + 1];
    shape_wave(wave, (size_t)fmin(0.4 * note.rate_hz / pitch_hz, 40), slope, random);
    const double level = random_between(random, 0.3, 1), breath = random_between(random, 0.1, 0.8);
    const double glide = random_between(random, -0.08, 0.08);
    double phase = 0, noise = 0;
    for (size_t n = 0; n < note.frames; n++) {
        const double share = (double)n / (double)note.frames;
        phase += pitch_hz * (1 + glide * share) / note.rate_hz;
        phase -= floor(phase);
        const size_t at = (size_t)(phase * WAVE_POINTS);
        noise = lerp(noise, random_between(random, -2, 2), 0.5);
        const double envelope = smoothstep(20 * share) * (1 - share);
        note.channels[0][n] =
            (float)(level * envelope *
                    (lerp(wave[at], wave[at + 1], phase * WAVE_POINTS - (double)at) +
                     breath * noise));
    }
}

Sound room_player(double duration_s, int rate_hz, uint64_t seed) {
    Random random = {seed};
    const Sound part = sound_silence(1, (size_t)(duration_s * rate_hz), rate_hz);
    const double lowest_hz = random_between(&random, 70, 260);
    const double pace_s = random_between(&random, 0.1, 0.25);
    const double slope = random_between(&random, 0.7, 1.5);
    for (size_t first = 0, frames; first < part.frames; first += frames) {
        frames = min_size((size_t)(random_between(&random, 1, 3) * pace_s * rate_hz),
                          part.frames - first);
        const double pitch_hz = lowest_hz * exp2(random_between(&random, 0, 1.3));
        if (random_below(&random, 5) > 0)
            play_note(sound_slice(part, first, frames), pitch_hz, slope, &random);
    }
    const float gain = (float)(0.05 / sqrt(sound_power(part)));
    for (size_t n = 0; n < part.frames; n++)
        part.channels[0][n] *= gain;
    return part;
}

/* A band-limited pulse, through a table of windowed sincs. The response is circular. */
static void add_pulse(float *response, size_t size, double delay_frames, double gain) {
    static float sincs[SINC_PHASES][SINC_TAPS];
    const int lead = SINC_TAPS / 2 - 1;
    if (sincs[0][lead] == 0)
        for (int phase = 0; phase < SINC_PHASES; phase++)
            for (int tap = 0; tap < SINC_TAPS; tap++) {
                const double x = M_PI * (tap - lead - (double)phase / SINC_PHASES);
                sincs[phase][tap] = (float)((x == 0 ? 1 : sin(x) / x) * pow(cos(x / SINC_TAPS), 2));
            }
    const size_t step = (size_t)(delay_frames * SINC_PHASES + 0.5);
    for (size_t tap = 0; tap < SINC_TAPS; tap++)
        response[(step / SINC_PHASES + tap - (size_t)lead) & (size - 1)] +=
            (float)gain * sincs[step % SINC_PHASES][tap];
}

/* Along one axis, from the microphone to the source's image in the given cell of mirrored rooms. */
static double image_offset(int axis, int cell, double source, double microphone) {
    const double inside = source - corner[axis];
    return corner[axis] + cell * sides[axis] + (cell % 2 ? sides[axis] - inside : inside) -
           microphone;
}

static void add_echoes(float *response, size_t size, Place source, Place microphone,
                       double reverberation_s, double frames_per_m) {
    const double reach_m = DEFAULT_SOUND_SPEED_M_S * reverberation_s;
    const double walls_per_m = 0.5 / sides[0] + 0.5 / sides[1] + 0.5 / sides[2];
    const double nepers_per_wall = log(1000) * BOX_FACTOR / (reach_m * walls_per_m);
    const int most[] = {(int)(reach_m / sides[0]), (int)(reach_m / sides[1]),
                        (int)(reach_m / sides[2])};
    for (int i = -most[0]; i <= most[0]; i++)
        for (int j = -most[1]; j <= most[1]; j++)
            for (int k = -most[2]; k <= most[2]; k++) {
                const double x = image_offset(0, i, source.x, microphone.x);
                const double y = image_offset(1, j, source.y, microphone.y);
                const double z = image_offset(2, k, source.z, microphone.z);
                const double distance_m = sqrt(x * x + y * y + z * z);
                const int walls = abs(i) + abs(j) + abs(k);
                if (walls > 0 && distance_m < reach_m)
                    add_pulse(response, size, distance_m * frames_per_m,
                              exp(-nepers_per_wall * walls) / distance_m);
            }
}

/* Two first-order high-passes. */
static void remove_offset(float *response, size_t size, int rate_hz) {
    const double share = 2 * M_PI * ECHO_CUTOFF_HZ / rate_hz;
    double first = 0, second = 0;
    for (size_t n = 0; n < size; n++) {
        first += share * (response[n] - first);
        second += share * (response[n] - first - second);
        response[n] -= (float)(first + second);
    }
}

void room_record(Sound recording, const MicrophoneLayout *layout, Sound dry, Place place,
                 double reverberation_s) {
    const double frames_per_m = dry.rate_hz / DEFAULT_SOUND_SPEED_M_S;
    const size_t taps = (size_t)((reverberation_s + 0.1) * dry.rate_hz);
    const size_t size = next_power_of_two(dry.frames + taps);
    Pool pool = {0};
    Error error;
    Fft *fft = fft_create(size, &error);
    float *samples = POOL_TAKE(&pool, float, size);
    float complex *spectrum = POOL_TAKE(&pool, float complex, size / 2 + 1);
    float complex *heard = POOL_TAKE(&pool, float complex, size / 2 + 1);
    if (!fft || pool.failed)
        fail_now("out of memory");
    memcpy(samples, dry.channels[0], dry.frames * sizeof *samples);
    fft_forward(fft, samples, spectrum);
    for (size_t m = 0; m < layout->count; m++) {
        const Microphone *microphone = &layout->microphones[m];
        const double distance_m = place_distance(place, microphone->place);
        memset(samples, 0, size * sizeof *samples);
        if (reverberation_s > 0)
            add_echoes(samples, size, place, microphone->place, reverberation_s, frames_per_m);
        remove_offset(samples, taps, dry.rate_hz);
        add_pulse(samples, size, distance_m * frames_per_m, 1 / distance_m);
        fft_forward(fft, samples, heard);
        for (size_t bin = 0; bin <= size / 2; bin++)
            heard[bin] *= spectrum[bin] / (float)size;
        fft_inverse(fft, heard, samples);
        for (size_t n = 0; n < min_size(recording.frames, dry.frames + taps); n++)
            recording.channels[microphone->channel - 1][n] += samples[n];
    }
    fft_destroy(fft);
    pool_release(&pool);
}

void room_add_noise(Sound recording, double below_db, uint64_t seed) {
    Random random = {seed};
    const double peak = gain_from_db(-below_db) *
                        sqrt(3 * sound_power(recording) / (double)recording.channel_count);
    for (size_t channel = 0; channel < recording.channel_count; channel++)
        for (size_t n = 0; n < recording.frames; n++)
            recording.channels[channel][n] += (float)random_between(&random, -peak, peak);
}

double room_likeness(const float *a, const float *b, size_t frames) {
    double sum = 0;
    for (size_t n = 0; n < frames; n++)
        sum += (double)a[n] * b[n];
    return sum / (double)frames / sqrt(signal_power(a, frames) * signal_power(b, frames));
}
