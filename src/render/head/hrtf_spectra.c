#include "render/head/hrtf_spectra.h"

#include "base/geometry.h"
#include "base/numbers.h"
#include "dsp/fft.h"
#include "render/head/hrtf_equaliser.h"

#include <string.h>

/* Bins of under 50 Hz, and a cepstrum long enough not to alias. */
static const double TRANSFORM_S = 0.02;
/* The head's own response is over in 4 ms; what follows is the room and the rig. */
static const double BEFORE_ONSET_S = 0.001, AFTER_ONSET_S = 0.004;
static const double ONSET_SHARE_OF_PEAK = 0.2;
/* Above this share of its rate, a set shows the converter's filter rather than the head. */
static const double TRUSTED_SHARE_OF_RATE = 0.42;
/* Notches are kept to this depth under a response's peak, so that their phase is well behaved. */
static const double DEEPEST_NOTCH_DB = -60;
/* Where hearing follows the waveform. The fit starts on the lower part, where no phase wraps. */
static const double TIMING_FROM_HZ = 200, TIMING_FIRST_TO_HZ = 600, TIMING_TO_HZ = 1300;

typedef struct Workshop {
    Pool pool;
    const HrtfSet *set;
    size_t size; /* of the transform at the set's own rate */
    double bin_hz;
    Fft *measuring, *designing;
    float *samples;
    float complex *bins[EAR_COUNT];
} Workshop;

static double peak_of(const float *response, size_t frames) {
    float peak = 0;
    for (size_t i = 0; i < frames; i++)
        peak = fabsf(response[i]) > peak ? fabsf(response[i]) : peak;
    return peak;
}

/* Transforms the response round its onset, scaled to a peak of 1 so that no level overflows.
 * Returns the time at which the window starts. */
static double measure(Workshop *shop, const HrtfMeasurement *measurement, Ear ear, double *peak) {
    const HrtfSet *set = shop->set;
    const float *response = measurement->responses[ear];
    *peak = peak_of(response, set->frames);
    long onset = 0;
    while (fabsf(response[onset]) < ONSET_SHARE_OF_PEAK * *peak)
        onset++;
    const long before = lround(BEFORE_ONSET_S * set->rate_hz);
    const long after = lround(AFTER_ONSET_S * set->rate_hz);
    memset(shop->samples, 0, shop->size * sizeof *shop->samples);
    for (long i = -before; i < after; i++) {
        if (onset + i < 0 || onset + i >= (long)set->frames)
            continue;
        const double window = smoothstep(2 * (1 - (double)i / (double)(i < 0 ? -before : after)));
        shop->samples[before + i] = (float)(window * response[onset + i] / *peak);
    }
    fft_forward(shop->measuring, shop->samples, shop->bins[ear]);
    return (double)(onset - before) / set->rate_hz + measurement->delays_s[ear];
}

/* Changes the rate by reading the magnitudes at other frequencies, which leaves the gain alone. */
static void read_magnitudes(Workshop *shop, const HrtfMeasurement *measurement, Ear ear,
                            const HrtfSpectra *spectra, float *log_magnitudes) {
    double peak = 0;
    measure(shop, measurement, ear, &peak);
    float *powers = shop->samples;
    const size_t bin_count = shop->size / 2 + 1;
    for (size_t bin = 0; bin < bin_count; bin++)
        powers[bin] = crealf(shop->bins[ear][bin] * conjf(shop->bins[ear][bin]));
    const double least = peak_of(powers, bin_count) * pow(gain_from_db(DEEPEST_NOTCH_DB), 2);
    const double last_bin = TRUSTED_SHARE_OF_RATE * (double)shop->size, log_peak = log(peak);
    for (size_t bin = 0; bin < spectra->bin_count; bin++) {
        const double at = fmin((double)bin * spectra->bin_hz / shop->bin_hz, last_bin);
        log_magnitudes[bin] =
            (float)(log_peak + logf((float)(spectrum_between_bins(powers, at) + least)) / 2);
    }
}

/* By folding the real cepstrum onto positive times. */
static void find_minimum_phase(Workshop *shop, const HrtfSpectra *spectra, size_t row) {
    float complex *bins = shop->bins[0];
    for (size_t bin = 0; bin < spectra->bin_count; bin++)
        bins[bin] = spectra->log_magnitudes[row][bin];
    fft_inverse(shop->designing, bins, shop->samples);
    memset(shop->samples + spectra->size / 2, 0, spectra->size / 2 * sizeof *shop->samples);
    fft_forward(shop->designing, shop->samples, bins);
    for (size_t bin = 0; bin < spectra->bin_count; bin++)
        spectra->phases[row][bin] = 2 * cimagf(bins[bin]) / (float)spectra->size;
}

/* Improves a lag between the two windows, by least squares on the phase that is left over. */
static double refine_lag(const Workshop *shop, const HrtfSpectra *spectra, size_t index,
                         double lag_s, double to_hz) {
    float *const *phases = spectra->phases + EAR_COUNT * index;
    double moment = 0, inertia = 0;
    for (size_t bin = (size_t)ceil(TIMING_FROM_HZ / shop->bin_hz);
         (double)bin * shop->bin_hz <= to_hz; bin++) {
        const double frequency_hz = (double)bin * shop->bin_hz, omega = 2 * M_PI * frequency_hz;
        const double at = frequency_hz / spectra->bin_hz;
        const double modelled = spectrum_between_bins(phases[EAR_LEFT], at) -
                                spectrum_between_bins(phases[EAR_RIGHT], at) - omega * lag_s;
        const double measured =
            cargf(shop->bins[EAR_LEFT][bin] * conjf(shop->bins[EAR_RIGHT][bin]));
        moment += omega * remainder(modelled - measured, 2 * M_PI);
        inertia += omega * omega;
    }
    return lag_s + moment / inertia;
}

static double find_left_lag(Workshop *shop, const HrtfSpectra *spectra, size_t index) {
    double starts_s[EAR_COUNT], peak = 0;
    for (Ear ear = EAR_LEFT; ear < EAR_COUNT; ear++)
        starts_s[ear] = measure(shop, &shop->set->measurements[index], ear, &peak);
    const double rough_s = refine_lag(shop, spectra, index, 0, TIMING_FIRST_TO_HZ);
    return starts_s[EAR_LEFT] - starts_s[EAR_RIGHT] +
           refine_lag(shop, spectra, index, rough_s, TIMING_TO_HZ);
}

static bool analyse(Workshop *shop, HrtfSpectra *spectra, Error *error) {
    const HrtfSet *set = shop->set;
    const size_t rows = EAR_COUNT * set->measurement_count;
    for (size_t row = 0; row < rows; row++)
        read_magnitudes(shop, &set->measurements[row / EAR_COUNT], (Ear)(row % EAR_COUNT), spectra,
                        spectra->log_magnitudes[row]);
    if (!hrtf_equalise(spectra, set, error))
        return false;
    for (size_t row = 0; row < rows; row++)
        find_minimum_phase(shop, spectra, row);
    for (size_t index = 0; index < set->measurement_count; index++)
        spectra->left_lags_s[index] = find_left_lag(shop, spectra, index);
    return true;
}

static size_t transform_size(double rate_hz) {
    return next_power_of_two((size_t)(TRANSFORM_S * rate_hz));
}

bool hrtf_spectra_make(HrtfSpectra *spectra, const HrtfSet *set, int rate_hz, Pool *pool,
                       Error *error) {
    const size_t size = transform_size(rate_hz), rows = EAR_COUNT * set->measurement_count;
    *spectra =
        (HrtfSpectra){.size = size, .bin_count = size / 2 + 1, .bin_hz = rate_hz / (double)size};
    spectra->log_magnitudes = pool_take_rows(pool, rows, spectra->bin_count);
    spectra->phases = pool_take_rows(pool, rows, spectra->bin_count);
    spectra->left_lags_s = POOL_TAKE(pool, double, set->measurement_count);

    Workshop shop = {.set = set, .size = transform_size(set->rate_hz)};
    shop.bin_hz = set->rate_hz / (double)shop.size;
    const size_t longer = max_size(size, shop.size);
    shop.samples = POOL_TAKE(&shop.pool, float, longer);
    for (Ear ear = EAR_LEFT; ear < EAR_COUNT; ear++)
        shop.bins[ear] = POOL_TAKE(&shop.pool, float complex, longer / 2 + 1);
    shop.measuring = fft_create(shop.size, error);
    shop.designing = fft_create(size, error);
    const bool made = pool->failed || shop.pool.failed
                          ? FAIL_MEMORY(error)
                          : shop.measuring && shop.designing && analyse(&shop, spectra, error);
    fft_destroy(shop.measuring);
    fft_destroy(shop.designing);
    pool_release(&shop.pool);
    return made;
}
