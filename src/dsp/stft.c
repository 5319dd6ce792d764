/* The two signals are the real and imaginary parts of one complex transform. */
#include "dsp/stft.h"

#include "dsp/fft.h"

struct Stft {
    Pool pool;
    size_t size;
    ComplexFft *fft;
    const SpectrumKernels *kernels;
    float *analysis, *synthesis;
    float complex *samples;
    float complex *bins; /* one more than `size`: bin 0 stands again as bin `size` */
};

Stft *stft_create(size_t size, size_t hop, WindowShape shape, Error *error) {
    Pool pool = {0};
    Stft parts = {.size = size, .kernels = spectrum_kernels(isa_best())};
    Stft *stft = POOL_TAKE(&pool, Stft, 1);
    parts.analysis = POOL_TAKE(&pool, float, size);
    parts.synthesis = POOL_TAKE(&pool, float, size);
    parts.samples = POOL_TAKE(&pool, float complex, size);
    parts.bins = POOL_TAKE(&pool, float complex, size + 1);
    if (pool.failed)
        error_set(error, "out of memory");
    else
        parts.fft = complex_fft_create(size, error);
    if (!parts.fft) {
        pool_release(&pool);
        return NULL;
    }
    window_fill(parts.analysis, size, shape);
    window_fill_dual(parts.synthesis, parts.analysis, size, hop);
    for (size_t n = 0; n < size; n++)
        parts.analysis[n] /= (float)size;
    parts.pool = pool;
    *stft = parts;
    return stft;
}

void stft_destroy(Stft *stft) {
    if (!stft)
        return;
    complex_fft_destroy(stft->fft);
    pool_release(&stft->pool);
}

Spectrum *stft_take_spectra(Pool *pool, size_t count, size_t bins) {
    Spectrum *spectra = POOL_TAKE(pool, Spectrum, count);
    for (size_t i = 0; spectra && i < count; i++)
        spectra[i] = (Spectrum){POOL_TAKE(pool, float, bins), POOL_TAKE(pool, float, bins)};
    return spectra;
}

void stft_analyze(Stft *stft, const float *const frames[2], const Spectrum spectra[2],
                  size_t bins) {
    stft->kernels->weave((float *)stft->samples, frames[0], frames[1], stft->analysis, stft->size);
    complex_fft_forward(stft->fft, stft->samples, stft->bins);
    stft->bins[stft->size] = stft->bins[0];
    stft->kernels->split(spectra, (const float *)stft->bins, stft->size, bins);
}

void stft_add(Stft *stft, const Spectrum spectra[2], float *const frames[2]) {
    const size_t half = stft->size / 2;
    stft->kernels->join((float *)stft->bins, spectra, stft->size);
    /* These two bins of a real signal are real. */
    stft->bins[0] = spectra[0].real[0] + I * spectra[1].real[0];
    stft->bins[half] = spectra[0].real[half] + I * spectra[1].real[half];
    complex_fft_inverse(stft->fft, stft->bins, stft->samples);
    stft->kernels->add_unwoven(frames[0], frames[1], (const float *)stft->samples, stft->synthesis,
                               stft->size);
}
