#include "dsp/kernels/spectrum.h"

static void weave(float *woven, const float *first, const float *second, const float *window,
                  size_t size) {
#pragma omp simd
    for (size_t n = 0; n < size; n++) {
        woven[2 * n] = first[n] * window[n];
        woven[2 * n + 1] = second[n] * window[n];
    }
}

static void split(const Spectrum spectra[2], const float *woven, size_t size, size_t bins) {
    const Spectrum a = spectra[0], b = spectra[1];
    const size_t end = (bins + 15) / 16 * 16;
#pragma omp simd
    for (size_t k = 0; k < end; k++) {
        const float *up = woven + 2 * k, *down = woven + 2 * (size - k);
        a.real[k] = (up[0] + down[0]) / 2;
        a.imaginary[k] = (up[1] - down[1]) / 2;
        b.real[k] = (up[1] + down[1]) / 2;
        b.imaginary[k] = (down[0] - up[0]) / 2;
    }
}

static void join(float *woven, const Spectrum spectra[2], size_t size) {
    const Spectrum a = spectra[0], b = spectra[1];
#pragma omp simd
    for (size_t k = 0; k < size / 2; k++) {
        woven[2 * k] = a.real[k] - b.imaginary[k];
        woven[2 * k + 1] = b.real[k] + a.imaginary[k];
    }
    for (size_t k = 0; k < size / 2; k++) {
        woven[2 * (size - k)] = a.real[k] + b.imaginary[k];
        woven[2 * (size - k) + 1] = b.real[k] - a.imaginary[k];
    }
}

static void add_unwoven(float *first, float *second, const float *woven, const float *window,
                        size_t size) {
#pragma omp simd
    for (size_t n = 0; n < size; n++) {
        first[n] += woven[2 * n] * window[n];
        second[n] += woven[2 * n + 1] * window[n];
    }
}

const SpectrumKernels spectrum_plain = {weave, split, join, add_unwoven};
