#include "analysis/microphones/band.h"

#include "analysis/microphones/lapack.h"
#include "base/numbers.h"

#include <float.h>
#include <string.h>

/* Components beyond one per source: they take up reverberation and noise. */
#define SPARE_COMPONENTS 4
#define FILTER_COMPONENTS 16

void band_init(Band *band, Pool *pool, const Aperture *aperture, const Findings *findings,
               size_t length, double bin_hz) {
    const size_t microphones = aperture->count;
    const size_t independent = min_size(findings->count + SPARE_COMPONENTS, microphones);
    const size_t principal = min_size(max_size(FILTER_COMPONENTS, independent), microphones);
    band->aperture = aperture;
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

static double frequency_of(const Band *band, size_t bin) {
    return band->first_hz + (double)bin * band->bin_hz;
}

/* A source's steering vector in terms of the principal components, at unit norm. */
static void whiten_steering(const Band *band, size_t bin, const Arrival *arrival,
                            const float *variances, float complex *column) {
    const Components *principal = &band->principal[bin];
    const size_t count = band->independent[bin].count;
    float complex phases[MAX_MICROPHONES];
    float steering[2 * MAX_MICROPHONES] = {0};
    arrival_phases(arrival, band->aperture->count, frequency_of(band, bin), phases);
    for (size_t m = 0; m < band->aperture->count; m++) {
        row_set(steering, MAX_MICROPHONES, m, arrival->gains[m] * phases[m]);
    }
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
static void start_bin(Band *band, size_t bin) {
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

void band_separate(Band *band, const Spectra *spectra, size_t first_index, size_t bin_count,
                   double first_hz) {
    band->first_hz = first_hz;
    for (size_t bin = 0; bin < bin_count; bin++) {
        band->powers[bin] =
            components_whiten(&band->principal[bin], spectra_rows(spectra, first_index + bin));
        start_bin(band, bin);
    }
    ilrma_separate(&band->ilrma, band->independent, bin_count);
}

typedef struct Beams {
    float complex phases[MAX_FOUND_SOURCES][MAX_MICROPHONES];
    bool coherent;
} Beams;

static size_t best_source(const Band *band, const Beams *beams, const float complex *mixing,
                          size_t own) {
    const Aperture *aperture = band->aperture;
    float complex vector[MAX_MICROPHONES], terms[MAX_MICROPHONES];
    memcpy(vector, mixing, aperture->count * sizeof *vector);
    aperture_compress(aperture, vector);
    size_t best = 0;
    float best_match = 0;
    for (size_t source = 0; source < band->findings->count; source++) {
        const Arrival *arrival = &band->findings->sources[source].arrival;
        for (size_t m = 0; m < aperture->count; m++)
            terms[m] = vector[m] * conjf(beams->phases[source][m]) * arrival->compressed[m];
        const float match =
            aperture_total(aperture, terms, beams->coherent) * (own == source ? 1.2F : 1);
        if (match > best_match) {
            best_match = match;
            best = source;
        }
    }
    return best;
}

/* What a delay-and-sum beam on a source passes of a component: this fixes ICA's free scale. */
static float complex beam_gain(const Band *band, const Beams *beams, size_t source,
                               const float complex *mixing) {
    const Arrival *arrival = &band->findings->sources[source].arrival;
    float complex sum = 0;
    float norm = 0;
    for (size_t m = 0; m < band->aperture->count; m++) {
        sum += mixing[m] * conjf(beams->phases[source][m]) * arrival->gains[m];
        norm += arrival->gains[m] * arrival->gains[m];
    }
    return sum / norm;
}

/* Gives each component to the source whose place it fits best. */
static void estimate_sources(Band *band, size_t bin) {
    const Components *independent = &band->independent[bin];
    const size_t source_count = band->findings->count, length = independent->length;
    Beams beams = {.coherent = frequency_of(band, bin) <= COHERENT_HZ};
    for (size_t source = 0; source < source_count; source++)
        arrival_phases(&band->findings->sources[source].arrival, band->aperture->count,
                       frequency_of(band, bin), beams.phases[source]);
    float complex gains[MAX_FOUND_SOURCES][MAX_COMPONENTS] = {0};
    for (size_t i = 0; i < independent->count; i++) {
        float complex mixing[MAX_MICROPHONES];
        components_vector(independent, i, mixing);
        const size_t source = best_source(band, &beams, mixing, i);
        gains[source][i] = beam_gain(band, &beams, source, mixing);
    }
    for (size_t source = 0; source < source_count; source++)
        independent->kernels->combine(band->estimates + 2 * length * source, independent->signals,
                                      independent->count, gains[source], length);
}

/* A Wiener mask: each estimate keeps its share of all their power, frame by frame. */
static void mask_estimates(Band *band, const RowKernels *kernels, size_t length) {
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
void band_filter(Band *band, size_t bin, BinFilter *filter) {
    const Components *principal = &band->principal[bin];
    const RowKernels *kernels = principal->kernels;
    const size_t length = principal->length;
    estimate_sources(band, bin);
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
