#include "scene/knob/asv.h"

#include "base/numbers.h"
#include "dsp/fft.h"

#include <string.h>

/* Longer responses are cut: what follows is the measuring room. */
enum { MOST_RESPONSE_FRAMES = 2048 };
static const double LOWEST_BAND_HZ = 50, HIGHEST_BAND_HZ = 16000;

typedef struct Transform {
    const Fft *fft;
    size_t size;
    float *samples;
    float complex *bins;
} Transform;

static void add_power(const Transform *transform, const float *response, size_t frames,
                      double weight, double *powers) {
    memcpy(transform->samples, response, min_size(frames, transform->size) * sizeof *response);
    fft_forward(transform->fft, transform->samples, transform->bins);
    for (size_t bin = 0; bin <= transform->size / 2; bin++)
        powers[bin] += weight * pow(cabsf(transform->bins[bin]), 2);
}

bool ear_spectra_measure(EarSpectra *spectra, const HrtfSet *hrtfs, const Point *points,
                         size_t point_count, Pool *pool, Error *error) {
    const size_t size =
        next_power_of_two(max_size(2, min_size(hrtfs->frames, MOST_RESPONSE_FRAMES)));
    const size_t bin_count = size / 2 + 1;
    *spectra = (EarSpectra){POOL_TAKE(pool, double, point_count *EAR_COUNT *bin_count), point_count,
                            bin_count, hrtfs->rate_hz / (double)size};
    Transform transform = {NULL, size, POOL_TAKE(pool, float, size),
                           POOL_TAKE(pool, float complex, bin_count)};
    if (pool->failed)
        return FAIL_MEMORY(error);
    Fft *fft = fft_create(size, error);
    if (!fft)
        return false;
    transform.fft = fft;
    for (size_t point = 0; point < point_count; point++) {
        const HrtfNeighbours near = hrtf_set_neighbours(hrtfs, point_azimuth(points[point]));
        const double law = 1 / point_dot(points[point], points[point]);
        for (size_t ear = 0; ear < EAR_COUNT; ear++) {
            double *powers = spectra->powers + (point * EAR_COUNT + ear) * bin_count;
            add_power(&transform, hrtfs->measurements[near.before].responses[ear], hrtfs->frames,
                      law * (1 - near.share), powers);
            add_power(&transform, hrtfs->measurements[near.after].responses[ear], hrtfs->frames,
                      law * near.share, powers);
        }
    }
    fft_destroy(fft);
    return true;
}

/* The ERB scale of Glasberg and Moore, and back. */
static double erb_number(double frequency_hz) {
    return 21.4 * log10(1 + 0.00437 * frequency_hz);
}

static double erb_frequency(double number) {
    return (pow(10, number / 21.4) - 1) / 0.00437;
}

/* The power response of a fourth-order gammatone filter. */
static double band_weight(double centre_hz, double frequency_hz) {
    const double width_hz = 1.019 * 24.7 * (1 + 0.00437 * centre_hz);
    return pow(1 + pow((frequency_hz - centre_hz) / width_hz, 2), -4);
}

bool ear_spectra_to_bands(EarSpectra *spectra, Pool *pool, Error *error) {
    const double first = erb_number(LOWEST_BAND_HZ);
    const size_t band_count = (size_t)(erb_number(HIGHEST_BAND_HZ) - first) + 1;
    const size_t row_count = spectra->point_count * EAR_COUNT;
    double *bands = POOL_TAKE(pool, double, row_count *band_count);
    if (!bands)
        return FAIL_MEMORY(error);
    for (size_t band = 0; band < band_count; band++) {
        const double centre_hz = erb_frequency(first + (double)band);
        for (size_t bin = 0; bin < spectra->bin_count; bin++) {
            const double weight = band_weight(centre_hz, (double)bin * spectra->bin_hz);
            for (size_t row = 0; row < row_count; row++)
                bands[row * band_count + band] +=
                    weight * spectra->powers[row * spectra->bin_count + bin];
        }
    }
    *spectra = (EarSpectra){bands, spectra->point_count, band_count, NAN};
    return true;
}

/* The mean of the music's bins that one of the ears' covers. */
static double music_power(const PowerSpectrum *music, double frequency_hz, double width_hz) {
    const double bins_per_hz = 2 * (double)(music->bin_count - 1) / music->rate_hz;
    const size_t first = (size_t)lround(fmax(0, frequency_hz - width_hz / 2) * bins_per_hz);
    const size_t last = (size_t)lround((frequency_hz + width_hz / 2) * bins_per_hz);
    double sum = 0;
    for (size_t bin = first; bin <= last && bin < music->bin_count; bin++)
        sum += music->powers[bin];
    return sum / (double)(last - first + 1);
}

const double *ear_spectra_products(const EarSpectra *spectra, const PowerSpectrum *music,
                                   Pool *pool) {
    const size_t count = spectra->point_count, length = EAR_COUNT * spectra->bin_count;
    double *products = POOL_TAKE(pool, double, count *count);
    double *weights = POOL_TAKE(pool, double, length);
    if (!products || !weights)
        return NULL;
    for (size_t i = 0; i < length; i++) {
        const double frequency_hz = (double)(i % spectra->bin_count) * spectra->bin_hz;
        weights[i] = music ? pow(music_power(music, frequency_hz, spectra->bin_hz), 2) : 1;
    }
    for (size_t a = 0; a < count; a++) {
        for (size_t b = 0; b <= a; b++) {
            const double *one = spectra->powers + a * length, *other = spectra->powers + b * length;
            double sum = 0;
#pragma omp simd reduction(+ : sum)
            for (size_t i = 0; i < length; i++)
                sum += weights[i] * one[i] * other[i];
            products[a * count + b] = products[b * count + a] = sum;
        }
    }
    return products;
}
