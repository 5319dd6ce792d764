#include "analysis/microphones/neighbours.h"

#include "base/bounds.h"
#include "base/numbers.h"

#include <stdlib.h>

/* In this band, a diffuse field has a correlation of about 0.8 at NEAR_M. */
#define LOWEST_HZ 150.0
#define HIGHEST_HZ 500.0
#define NEAR_M 0.16
/* With less of its energy in the band, what is measured there has only leaked in. */
#define MIN_BAND_SHARE 1e-3
#define AGREEMENT 0.6
/* So much may be due to where a microphone stands, and does no harm. */
#define TOLERANCE_DB 1.5

enum { LOW_PASSES = 4, CHUNK = 128 };

typedef struct BandPass {
    double lows[LOW_PASSES], offset;
} BandPass;

static double apart_m(const MicrophoneLayout *layout, size_t a, size_t b) {
    return place_distance(layout->microphones[a].place, layout->microphones[b].place);
}

/* Sums of `stride` samples, through first-order sections. Returns the energy before the low-passes.
 */
static double band_pass(BandPass *filter, float *out, const float *in, size_t count, size_t stride,
                        double rate_hz) {
    const double low_share = 1 - exp(-2 * M_PI * HIGHEST_HZ / rate_hz);
    const double high_share = 1 - exp(-2 * M_PI * LOWEST_HZ / rate_hz);
    double energy = 0;
    for (size_t n = 0; n < count; n++) {
        double value = 0;
        for (size_t i = 0; i < stride; i++)
            value += in[n * stride + i];
        value -= filter->offset += high_share * (value - filter->offset);
        energy += value * value;
        for (size_t i = 0; i < LOW_PASSES; i++)
            value = filter->lows[i] += low_share * (value - filter->lows[i]);
        out[n] = (float)value;
    }
    return energy;
}

static double dot(const float *a, const float *b, size_t count) {
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (size_t n = 0; n < count; n++)
        sum += (double)a[n] * b[n];
    return sum;
}

void neighbours_examine(Neighbours *neighbours, const MicrophoneLayout *layout,
                        const float *const *channels, size_t frames, int rate_hz) {
    const size_t stride = (size_t)rate_hz / MIN_RATE_HZ, total = frames / stride;
    bool close[MAX_MICROPHONES][MAX_MICROPHONES];
    for (size_t a = 0; a < layout->count; a++)
        for (size_t b = 0; b <= a; b++)
            close[a][b] = apart_m(layout, a, b) <= 2 * NEAR_M;
    BandPass filters[MAX_MICROPHONES] = {0};
    float waves[MAX_MICROPHONES][CHUNK];
    for (size_t first = 0; first < total; first += CHUNK) {
        const size_t count = min_size(CHUNK, total - first);
        for (size_t a = 0; a < layout->count; a++) {
            const float *signal = channels[layout->microphones[a].channel - 1] + first * stride;
            neighbours->energies[a] +=
                band_pass(&filters[a], waves[a], signal, count, stride, rate_hz / (double)stride);
            for (size_t b = 0; b <= a; b++)
                if (close[a][b])
                    neighbours->products[b][a] = neighbours->products[a][b] +=
                        dot(waves[a], waves[b], count);
        }
    }
}

static double correlation(const Neighbours *neighbours, size_t a, size_t b) {
    return neighbours->products[a][b] /
           sqrt(neighbours->products[a][a] * neighbours->products[b][b]);
}

static size_t list_witnesses(const Neighbours *neighbours, const MicrophoneLayout *layout,
                             const bool *faulty, size_t microphone, size_t *witnesses) {
    size_t count = 0;
    for (size_t i = 0; i < layout->count; i++)
        if (i != microphone && !faulty[i] && apart_m(layout, i, microphone) <= NEAR_M &&
            neighbours->products[i][i] > MIN_BAND_SHARE * neighbours->energies[i])
            witnesses[count++] = i;
    return count;
}

/* 1 if a witness hears what it hears. Otherwise, if two agree with each other, -1 if they hear its
 * negative and 0 if they hear something else. */
static int polarity(const Neighbours *neighbours, size_t microphone, const size_t *witnesses,
                    size_t count) {
    double least = 0;
    bool agreed = false;
    for (size_t i = 0; i < count; i++) {
        const double own = correlation(neighbours, microphone, witnesses[i]);
        if (own > AGREEMENT / 2)
            return 1;
        least = fmin(least, own);
        for (size_t j = 0; j < i; j++)
            agreed = agreed || correlation(neighbours, witnesses[i], witnesses[j]) > AGREEMENT;
    }
    return !agreed ? 1 : least < -AGREEMENT ? -1 : 0;
}

static int by_value(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

double neighbours_trim(const Neighbours *neighbours, const MicrophoneLayout *layout,
                       const bool *faulty, size_t microphone) {
    size_t witnesses[MAX_MICROPHONES];
    const size_t count = list_witnesses(neighbours, layout, faulty, microphone, witnesses);
    const double own = neighbours->products[microphone][microphone];
    if (count == 0 || own == 0)
        return 1;
    double levels_db[MAX_MICROPHONES + 1] = {0}; /* against its own, which is the last */
    for (size_t i = 0; i < count; i++)
        levels_db[i] = db_from_power(neighbours->products[witnesses[i]][witnesses[i]] / own);
    qsort(levels_db, count + 1, sizeof *levels_db, by_value);
    const double median_db = (levels_db[count / 2] + levels_db[(count + 1) / 2]) / 2;
    return polarity(neighbours, microphone, witnesses, count) *
           (fabs(median_db) > TOLERANCE_DB ? gain_from_db(median_db) : 1);
}
