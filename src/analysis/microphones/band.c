#include "analysis/microphones/band.h"

#include "analysis/microphones/grouping.h"
#include "analysis/microphones/lapack.h"
#include "base/numbers.h"

#include <float.h>

enum {
    /* Beyond one per source, to take up reverberation and noise. */
    SPARE_COMPONENTS = 4,
    /* The principal components that the final filters may draw on. */
    FILTER_COMPONENTS = 16,
};
_Static_assert(MAX_FOUND_SOURCES + SPARE_COMPONENTS <= MAX_COMPONENTS, "components must fit");

void band_init(BandLearner *band, Pool *pool, const Antenna *antenna, const Findings *findings,
               size_t length, double bin_hz) {
    const size_t microphones = antenna->count;
    const size_t independent = min_size(findings->count + SPARE_COMPONENTS, microphones);
    const size_t principal = min_size(max_size(FILTER_COMPONENTS, independent), microphones);
    band->antenna = antenna;
    band->findings = findings;
    band->bin_hz = bin_hz;
    for (size_t bin = 0; bin < BAND_BINS; bin++) {
        components_init(&band->principal[bin], pool, principal, microphones, length);
        components_init(&band->independent[bin], pool, independent, microphones, length);
    }
    ilrma_init(&band->ilrma, pool, band->independent, BAND_BINS);
    band->estimates = POOL_TAKE(pool, float, 2 * length * findings->count);
    band->masks = POOL_TAKE(pool, float, (length * findings->count));
    band->total = POOL_TAKE(pool, float, length);
}

static double frequency_of(const BandLearner *band, size_t bin) {
    return band->first_hz + (double)bin * band->bin_hz;
}

/* A source's steering vector in terms of the principal components, at unit norm. */
static void whiten_steering(const BandLearner *band, size_t bin, const Arrival *arrival,
                            const float *variances, float complex *column) {
    const Components *principal = &band->principal[bin];
    const size_t count = band->independent[bin].count;
    float complex phases[MAX_MICROPHONES];
    float steering[2 * MAX_MICROPHONES] = {0};
    arrival_phases(arrival, band->antenna->count, frequency_of(band, bin), phases);
    for (size_t m = 0; m < band->antenna->count; m++)
        row_set(steering, MAX_MICROPHONES, m, arrival->gains[m] * phases[m]);
    principal->kernels->correlate(column, principal->mixing, count, steering, MAX_MICROPHONES);
    float norm = FLT_MIN;
    for (size_t i = 0; i < count; i++) {
        column[i] = conjf(column[i]) * (sqrtf(variances[0]) / variances[i]);
        norm += crealf(column[i] * conjf(column[i]));
    }
    for (size_t i = 0; i < count; i++)
        column[i] /= sqrtf(norm);
}

/* Starts each source's component as near to its steering vector as staying uncorrelated allows, so
 * that the components have the same order in every bin. */
static void start_bin(BandLearner *band, size_t bin) {
    Components *independent = &band->independent[bin];
    const size_t count = independent->count, source_count = band->findings->count;
    float complex columns[MAX_COMPONENTS * MAX_FOUND_SOURCES], vector[MAX_MICROPHONES];
    float complex rotation[MAX_COMPONENTS * MAX_COMPONENTS];
    float variances[MAX_COMPONENTS];
    for (size_t i = 0; i < count; i++)
        variances[i] = components_vector(&band->principal[bin], i, vector) + FLT_MIN;
    for (size_t source = 0; source < source_count; source++)
        whiten_steering(band, bin, &band->findings->sources[source].arrival, variances,
                        columns + source * count);
    if (!lapack_nearest_rotation(columns, count, source_count, rotation))
        for (size_t i = 0; i < count * count; i++)
            rotation[i] = i % (count + 1) == 0;
    components_rotate(independent, &band->principal[bin], rotation);
}

void band_separate(BandLearner *band, const Spectra *spectra, size_t first_index, size_t bin_count,
                   double first_hz) {
    band->first_hz = first_hz;
    for (size_t bin = 0; bin < bin_count; bin++) {
        band->powers[bin] =
            components_whiten(&band->principal[bin], spectra_rows(spectra, first_index + bin));
        start_bin(band, bin);
    }
    ilrma_separate(&band->ilrma, band->independent, bin_count);
}

/* A Wiener mask: each estimate keeps its share of all their power, frame by frame. */
static void mask_estimates(BandLearner *band, const RowKernels *kernels, size_t length) {
    const size_t source_count = band->findings->count;
    for (size_t n = 0; n < length; n++)
        band->total[n] = FLT_MIN;
    for (size_t source = 0; source < source_count; source++) {
        float *mask = band->masks + length * source;
        kernels->power(mask, band->estimates + 2 * length * source, length);
        for (size_t n = 0; n < length; n++)
            band->total[n] += mask[n];
    }
    for (size_t source = 0; source < source_count; source++) {
        float *estimate = band->estimates + 2 * length * source;
        for (size_t n = 0; n < length; n++) {
            const float share = band->masks[length * source + n] / band->total[n];
            estimate[n] *= share;
            estimate[length + n] *= share;
        }
    }
}

/* The principal components are white, so the least-squares fit of a masked estimate is its
 * correlation with each; and each is its own mixing vector's adjoint over its squared norm. */
void band_filter(BandLearner *band, size_t bin, BinFilter *filter) {
    const Components *principal = &band->principal[bin];
    const RowKernels *kernels = principal->kernels;
    const size_t length = principal->length;
    grouping_estimate(band->estimates, &band->independent[bin], band->antenna, band->findings,
                      frequency_of(band, bin));
    mask_estimates(band, kernels, length);
    float complex vector[MAX_MICROPHONES];
    float variances[MAX_COMPONENTS];
    for (size_t i = 0; i < principal->count; i++)
        variances[i] = components_vector(principal, i, vector) + FLT_MIN;
    filter->microphone_power = band->powers[bin];
    for (size_t source = 0; source < band->findings->count; source++) {
        float complex fit[MAX_COMPONENTS];
        float adjoint[2 * MAX_MICROPHONES];
        kernels->correlate(fit, principal->signals, principal->count,
                           band->estimates + 2 * length * source, length);
        filter->source_powers[source] = 0;
        for (size_t i = 0; i < principal->count; i++) {
            fit[i] /= (float)length;
            filter->source_powers[source] += crealf(fit[i] * conjf(fit[i]));
            fit[i] /= variances[i];
        }
        kernels->combine(adjoint, principal->mixing, principal->count, fit, MAX_MICROPHONES);
        for (size_t m = 0; m < principal->microphone_count; m++)
            filter->weights[source][m] = conjf(row_get(adjoint, MAX_MICROPHONES, m));
    }
}
