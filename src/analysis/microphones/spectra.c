#include "analysis/microphones/spectra.h"

#include "base/numbers.h"
#include "base/pool.h"
#include "dsp/fft.h"
#include "dsp/kernels/rows.h"
#include "dsp/window.h"

#include <stdlib.h>
#include <string.h>

/* Each further part of the spectrum costs all the transforms again. */
enum { MAX_SPECTRA_BYTES = 192 << 20 };

typedef struct Transformer {
    float *frame;
    float complex *bins[ROW_STEP]; /* of consecutive frames */
} Transformer;

struct Spectra {
    Pool pool;
    const Excerpts *excerpts;
    size_t frame_size, length, capacity;
    Fft *fft;
    float *window, *rows;
    Transformer transformers[MAX_WORKERS];
    const size_t *bins;
    size_t bin_count;
};

size_t spectra_frame_size(double duration_s, int rate_hz) {
    const double wanted = duration_s * rate_hz;
    const size_t above = next_power_of_two((size_t)wanted);
    const double share = wanted / (double)above;
    return share > sqrt(0.75) ? above : share > sqrt(0.375) ? above / 4 * 3 : above / 2;
}

static double peak_of(const Excerpts *excerpts) {
    float peak = 0;
    for (size_t i = 0; i < excerpts->antenna->count; i++) {
        const float *signal = excerpts->signals[i];
#pragma omp simd reduction(max : peak)
        for (size_t n = 0; n < excerpts->frames; n++)
            peak = fabsf(signal[n]) > peak ? fabsf(signal[n]) : peak;
    }
    return peak;
}

Spectra *spectra_create(const Excerpts *excerpts, size_t frame_size, size_t wanted_bins,
                        size_t granule_bins, size_t worker_count, Error *error) {
    Spectra *spectra = calloc(1, sizeof *spectra);
    if (!spectra) {
        error_set(error, "out of memory");
        return NULL;
    }
    const size_t length = row_length(excerpts->frames / (frame_size / FRAME_OVERLAP) + 1);
    const size_t bin_floats = excerpts->antenna->count * 2 * length;
    const size_t granules = MAX_SPECTRA_BYTES / (bin_floats * sizeof(float) * granule_bins);
    *spectra = (Spectra){.excerpts = excerpts,
                         .frame_size = frame_size,
                         .length = length,
                         .capacity = min_size(wanted_bins, max_size(granules, 1) * granule_bins)};
    Pool *pool = &spectra->pool;
    spectra->window = POOL_TAKE(pool, float, frame_size);
    spectra->rows = POOL_TAKE(pool, float, (spectra->capacity * bin_floats));
    for (size_t worker = 0; worker < worker_count; worker++) {
        spectra->transformers[worker].frame = POOL_TAKE(pool, float, frame_size);
        for (size_t i = 0; i < ROW_STEP; i++)
            spectra->transformers[worker].bins[i] =
                POOL_TAKE(pool, float complex, frame_size / 2 + 1);
    }
    if (pool->failed)
        error_set(error, "out of memory");
    else
        spectra->fft = fft_create(frame_size, error);
    if (!spectra->fft) {
        spectra_destroy(spectra);
        return NULL;
    }
    /* At a peak of 1, products of spectra stay within a float however the file is scaled. */
    const double gain = 1 / fmax(peak_of(excerpts), 1e-30);
    window_fill(spectra->window, frame_size, WINDOW_HANN);
    for (size_t n = 0; n < frame_size; n++)
        spectra->window[n] *= (float)gain;
    return spectra;
}

void spectra_destroy(Spectra *spectra) {
    if (!spectra)
        return;
    fft_destroy(spectra->fft);
    pool_release(&spectra->pool);
    free(spectra);
}

size_t spectra_capacity(const Spectra *spectra) {
    return spectra->capacity;
}

size_t spectra_row_length(const Spectra *spectra) {
    return spectra->length;
}

/* Frame `index` is centred on the sample `index` hops from the start. */
static void cut_frame(const Spectra *spectra, const float *signal, size_t index, float *frame) {
    const size_t size = spectra->frame_size, half = size / 2;
    const size_t centre = index * (size / FRAME_OVERLAP), frames = spectra->excerpts->frames;
    const size_t first = centre < half ? half - centre : 0;
    const size_t end = centre < frames + half ? min_size(size, frames + half - centre) : 0;
    if (first > 0 || end < size)
        memset(frame, 0, size * sizeof *frame);
    const float *window = spectra->window;
#pragma omp simd
    for (size_t n = first; n < end; n++)
        frame[n] = window[n] * signal[centre + n - half];
}

/* ROW_STEP frames at a time, so that each store fills a cache line. */
static void transform_microphone(void *context, size_t microphone, size_t worker) {
    const Spectra *spectra = context;
    const Transformer *transformer = &spectra->transformers[worker];
    const size_t length = spectra->length, count = spectra->excerpts->antenna->count;
    for (size_t first = 0; first < length; first += ROW_STEP) {
        for (size_t i = 0; i < ROW_STEP; i++) {
            cut_frame(spectra, spectra->excerpts->signals[microphone], first + i,
                      transformer->frame);
            fft_forward(spectra->fft, transformer->frame, transformer->bins[i]);
        }
        for (size_t index = 0; index < spectra->bin_count; index++) {
            float *row = spectra->rows + (index * count + microphone) * 2 * length;
            for (size_t i = 0; i < ROW_STEP; i++)
                row_set(row, length, first + i, transformer->bins[i][spectra->bins[index]]);
        }
    }
}

bool spectra_compute(Spectra *spectra, const size_t *bins, size_t count, const Crew *crew,
                     Error *error) {
    spectra->bins = bins;
    spectra->bin_count = count;
    return crew_run(crew, spectra->excerpts->antenna->count, transform_microphone, spectra, error);
}

const float *spectra_rows(const Spectra *spectra, size_t index) {
    return spectra->rows + index * spectra->excerpts->antenna->count * 2 * spectra->length;
}
