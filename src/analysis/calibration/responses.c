#include "analysis/calibration/responses.h"

#include "base/numbers.h"
#include "dsp/fft.h"

#include <stdlib.h>
#include <string.h>

/* Of the sweep's strongest bin; keeps the inverse finite where the sweep has no energy. */
static const double REGULARISATION = 1e-6;

static const double BIN_S = 0.005; /* of the envelope that the plan is looked for in */
static const double ENVELOPE_RANGE =
    1000; /* what is so much below the strongest counts as nothing */
static const double MAX_CLOCK_ERROR = 0.001; /* ten times what cheap recorders have */
static const double NOISE_FROM_S = 0.15, NOISE_UNTIL_S = 0.04; /* before an arrival */

/* 1 within the band, falling to 0 an octave below and half an octave above it. */
static double band_gain(double frequency_hz, double low_hz, double high_hz) {
    if (frequency_hz <= 0)
        return 0;
    return smoothstep(1 + log2(frequency_hz / low_hz)) *
           smoothstep(1 - 2 * log2(frequency_hz / high_hz));
}

static void invert_sweep(float complex *bins, size_t size, int rate_hz, double low_hz,
                         double high_hz) {
    double strongest = 0;
    for (size_t bin = 0; bin <= size / 2; bin++)
        strongest = fmax(strongest, cabsf(bins[bin]));
    for (size_t bin = 0; bin <= size / 2; bin++) {
        const double gain = band_gain((double)bin * rate_hz / (double)size, low_hz, high_hz);
        const double power = pow(cabsf(bins[bin]), 2) + REGULARISATION * strongest * strongest;
        bins[bin] = conjf(bins[bin]) * (float)(gain / power / (double)size);
    }
}

/* By overlap-save. The inverse looks ahead by a sweep's length, and rings a little either way. */
bool responses_deconvolve(const MonoRecording *recording, double low_hz, double high_hz, Pool *pool,
                          MonoRecording *responses, Error *error) {
    const size_t sweep = sweep_frames(recording->rate_hz), ring = sweep / 4;
    const size_t size = next_power_of_two(4 * sweep), hop = size - sweep - 2 * ring;
    float *samples = POOL_TAKE(pool, float, recording->frames);
    float *piece = POOL_TAKE(pool, float, size);
    float complex *inverse = POOL_TAKE(pool, float complex, size / 2 + 1);
    float complex *bins = POOL_TAKE(pool, float complex, size / 2 + 1);
    if (pool->failed)
        return FAIL_MEMORY(error);
    Fft *fft = fft_create(size, error);
    if (!fft)
        return false;
    sweep_fill(piece, recording->rate_hz, 1);
    fft_forward(fft, piece, inverse);
    invert_sweep(inverse, size, recording->rate_hz, low_hz, high_hz);
    for (size_t first = 0; first < recording->frames; first += hop) {
        for (size_t i = 0; i < size; i++)
            piece[i] = responses_at(recording, (long)(first + i) - (long)ring);
        fft_forward(fft, piece, bins);
        for (size_t bin = 0; bin <= size / 2; bin++)
            bins[bin] *= inverse[bin];
        fft_inverse(fft, bins, piece);
        memcpy(samples + first, piece + ring,
               min_size(hop, recording->frames - first) * sizeof *samples);
    }
    fft_destroy(fft);
    *responses = (MonoRecording){samples, recording->frames, recording->rate_hz};
    return true;
}

static int compare_values(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

double median_of(double *values, size_t count) {
    qsort(values, count, sizeof *values, compare_values);
    return count == 0 ? 0 : (values[(count - 1) / 2] + values[count / 2]) / 2;
}

/* How far each bin and its two neighbours stand out, on a logarithmic scale, so that one loud knock
 * counts for less than a few speakers. `scratch` is as long. */
static void trace_envelope(const MonoRecording *responses, double *envelope, double *scratch,
                           size_t bin_count) {
    double strongest = 0;
    for (size_t frame = 0; frame < responses->frames; frame++) {
        const size_t bin = (size_t)((double)frame / responses->rate_hz / BIN_S);
        const double magnitude = fabsf(responses->samples[frame]);
        scratch[bin] = magnitude > scratch[bin] ? magnitude : scratch[bin];
    }
    for (size_t bin = 0; bin < bin_count; bin++) {
        envelope[bin] = fmax(scratch[bin], fmax(scratch[bin > 0 ? bin - 1 : 0],
                                                scratch[min_size(bin + 1, bin_count - 1)]));
        strongest = fmax(strongest, envelope[bin]);
    }
    const double quiet = fmax(median_of(scratch, bin_count), strongest / ENVELOPE_RANGE);
    for (size_t bin = 0; bin < bin_count; bin++)
        envelope[bin] = envelope[bin] > quiet ? log(envelope[bin] / quiet) : 0;
}

/* The shift, in bins, at which the marks meet most of the envelope. */
static long best_shift(const double *envelope, long bin_count, const long *marks, size_t mark_count,
                       double *best_score) {
    long best = 0;
    *best_score = -1;
    for (long shift = -marks[mark_count - 1]; shift < bin_count - marks[0]; shift++) {
        double score = 0;
        for (size_t i = 0; i < mark_count; i++)
            if (marks[i] + shift >= 0 && marks[i] + shift < bin_count)
                score += envelope[marks[i] + shift];
        if (score > *best_score) {
            *best_score = score;
            best = shift;
        }
    }
    return best;
}

bool responses_locate(const MonoRecording *responses, const SweepPlan *plan, const Array *array,
                      double *arrivals_s, Error *error) {
    const size_t bin_count = (size_t)((double)responses->frames / responses->rate_hz / BIN_S) + 1;
    double *envelope = calloc(2 * bin_count, sizeof *envelope);
    if (!envelope)
        return FAIL_MEMORY(error);
    trace_envelope(responses, envelope, envelope + bin_count, bin_count);
    /* Neighbouring clock speeds move the ends of the plan by a bin against its middle. */
    const double speed_step = 2 * BIN_S / plan->duration_s;
    const long steps = lround(MAX_CLOCK_ERROR / speed_step);
    double best_score = -1;
    for (long step = -steps; step <= steps; step++) {
        long marks[COUNT_OF(plan->sweeps)] = {0};
        const double speed = 1 + (double)step * speed_step;
        for (size_t i = 0; i < plan->count; i++)
            marks[i] = lround(sweep_arrival_s(&plan->sweeps[i], array) * speed / BIN_S);
        double score;
        const long shift = best_shift(envelope, (long)bin_count, marks, plan->count, &score);
        for (size_t i = 0; score > best_score && i < plan->count; i++)
            arrivals_s[i] = ((double)(marks[i] + shift) + 0.5) * BIN_S;
        best_score = fmax(best_score, score);
    }
    free(envelope);
    return true;
}

double responses_noise(const MonoRecording *responses, const double *arrivals_s, size_t count) {
    double levels[MAX_SPEAKERS + MAX_REPEATED_SWEEPS];
    const long frames = lround((NOISE_FROM_S - NOISE_UNTIL_S) * responses->rate_hz);
    size_t level_count = 0;
    for (size_t i = 0; i < count; i++) {
        const long first = lround((arrivals_s[i] - NOISE_FROM_S) * responses->rate_hz);
        if (first < 0 || (size_t)(first + frames) > responses->frames)
            continue;
        double energy = 0;
        for (long frame = first; frame < first + frames; frame++)
            energy += pow(responses->samples[frame], 2);
        levels[level_count++] = sqrt(energy / (double)frames);
    }
    return median_of(levels, level_count);
}
