#include "analysis/microphones/checkup.h"

#include <stdlib.h>
#include <string.h>

/* 30 dB under the louder microphones: more than distance does in one room. */
#define DEAD_POWER_SHARE 1e-3
#define DEAD_PIECE_SHARE 0.05

/* A signal that clips has more samples at the very top of its range than in a band thirty times as
 * wide below that. A sine, the flattest of natural waves, has a quarter as many. */
#define TOP_SHARE 0.999F
#define SHOULDER_SHARE 0.97F
/* Below this, the steps of 16 bits are wider than the band. */
#define MIN_CLIPPING_LEVEL 0.004F
/* A few clipped samples do less harm than a microphone less. */
#define CLIPPED_SAMPLE_SHARE 2e-5

enum { MIN_CLIPPED_SAMPLES = 4 };

static double variance_of(const float *signal, size_t frames) {
    double sum = 0, squares = 0;
#pragma omp simd reduction(+ : sum, squares)
    for (size_t n = 0; n < frames; n++) {
        const double sample = (double)signal[n] - signal[0];
        sum += sample;
        squares += sample * sample;
    }
    return (squares - sum * sum / (double)frames) / (double)frames;
}

/* At whatever level: a preamplifier may clip far below full scale. `sign` picks the half-wave. */
static size_t count_clipped(const float *signal, size_t frames, float sign) {
    float peak = 0;
#pragma omp simd reduction(max : peak)
    for (size_t n = 0; n < frames; n++)
        peak = sign * signal[n] > peak ? sign * signal[n] : peak;
    unsigned top = 0, near_top = 0;
#pragma omp simd reduction(+ : top, near_top)
    for (size_t n = 0; n < frames; n++) {
        top += sign * signal[n] >= TOP_SHARE * peak;
        near_top += sign * signal[n] >= SHOULDER_SHARE * peak;
    }
    return peak >= MIN_CLIPPING_LEVEL && top >= MIN_CLIPPED_SAMPLES && top > near_top - top ? top
                                                                                            : 0;
}

static int by_falling_value(const void *a, const void *b) {
    return (*(const double *)a < *(const double *)b) - (*(const double *)a > *(const double *)b);
}

/* The upper quartile of those that are not silent. */
static double reference_power(const double *powers, size_t count) {
    double sorted[MAX_MICROPHONES] = {0};
    memcpy(sorted, powers, count * sizeof *powers);
    qsort(sorted, count, sizeof *sorted, by_falling_value);
    while (count > 0 && sorted[count - 1] <= 0)
        count--;
    return sorted[count / 4];
}

void checkup_examine(Checkup *checkup, const MicrophoneLayout *layout, const float *const *channels,
                     size_t frames, int rate_hz) {
    if (frames == 0)
        return;
    neighbours_examine(&checkup->neighbours, layout, channels, frames, rate_hz);
    double powers[MAX_MICROPHONES];
    for (size_t i = 0; i < layout->count; i++) {
        const float *signal = channels[layout->microphones[i].channel - 1];
        powers[i] = variance_of(signal, frames);
        checkup->clipped_samples[i] +=
            count_clipped(signal, frames, 1) + count_clipped(signal, frames, -1);
    }
    checkup->frames += frames;
    const double reference = reference_power(powers, layout->count);
    checkup->sounding_pieces += reference > 0;
    for (size_t i = 0; i < layout->count; i++)
        checkup->dead_pieces[i] += powers[i] < DEAD_POWER_SHARE * reference;
}

static MicrophoneState state_alone(const Checkup *checkup, size_t microphone) {
    if ((double)checkup->dead_pieces[microphone] >
        DEAD_PIECE_SHARE * (double)checkup->sounding_pieces)
        return MICROPHONE_DEAD;
    if ((double)checkup->clipped_samples[microphone] >
        CLIPPED_SAMPLE_SHARE * (double)checkup->frames)
        return MICROPHONE_CLIPPING;
    return MICROPHONE_WORKING;
}

void checkup_conclude(const Checkup *checkup, const MicrophoneLayout *layout,
                      MicrophoneState *states, double *trims) {
    bool faulty[MAX_MICROPHONES] = {false};
    for (size_t i = 0; i < layout->count; i++) {
        states[i] = state_alone(checkup, i);
        faulty[i] = states[i] != MICROPHONE_WORKING;
    }
    for (size_t i = 0; i < layout->count; i++) {
        trims[i] = faulty[i] ? 1 : neighbours_trim(&checkup->neighbours, layout, faulty, i);
        if (trims[i] == 0)
            states[i] = MICROPHONE_NOISY;
    }
}
