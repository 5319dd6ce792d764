/* The spectrum kernels for one vector instruction set. */
#include "dsp/kernels/spectrum.h"

#include "dsp/kernels/vector.h"

typedef struct Parts {
    Vector real, imaginary;
} Parts;

#if VECTOR_LANES == 16
#define EVEN_LANES 0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30
#define ODD_LANES 1, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23, 25, 27, 29, 31
#define LOW_PAIRS 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23
#define HIGH_PAIRS 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31
#define BACKWARDS 15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0
#else
#define EVEN_LANES 0, 2, 4, 6, 8, 10, 12, 14
#define ODD_LANES 1, 3, 5, 7, 9, 11, 13, 15
#define LOW_PAIRS 0, 8, 1, 9, 2, 10, 3, 11
#define HIGH_PAIRS 4, 12, 5, 13, 6, 14, 7, 15
#define BACKWARDS 7, 6, 5, 4, 3, 2, 1, 0
#endif

static inline Parts load_woven(const float *from) {
    const Vector low = vector_load(from), high = vector_load(from + VECTOR_LANES);
    return (Parts){__builtin_shufflevector(low, high, EVEN_LANES),
                   __builtin_shufflevector(low, high, ODD_LANES)};
}

static inline void store_woven(float *to, Parts parts) {
    vector_store(to, __builtin_shufflevector(parts.real, parts.imaginary, LOW_PAIRS));
    vector_store(to + VECTOR_LANES,
                 __builtin_shufflevector(parts.real, parts.imaginary, HIGH_PAIRS));
}

static inline Parts reversed(Parts parts) {
    return (Parts){__builtin_shufflevector(parts.real, parts.real, BACKWARDS),
                   __builtin_shufflevector(parts.imaginary, parts.imaginary, BACKWARDS)};
}

/* Where the mirror images of the vector of bins from k on begin. */
static inline size_t mirror_offset(size_t size, size_t k) {
    return 2 * (size - k - (VECTOR_LANES - 1));
}

static void weave(float *woven, const float *first, const float *second, const float *window,
                  size_t size) {
    for (size_t n = 0; n < size; n += VECTOR_LANES) {
        const Vector gain = vector_load(window + n);
        store_woven(woven + 2 * n,
                    (Parts){vector_load(first + n) * gain, vector_load(second + n) * gain});
    }
}

static void split(const Spectrum spectra[2], const float *woven, size_t size, size_t bins) {
    const Spectrum a = spectra[0], b = spectra[1];
    for (size_t k = 0; k < (bins + 15) / 16 * 16; k += VECTOR_LANES) {
        const Parts up = load_woven(woven + 2 * k);
        const Parts down = reversed(load_woven(woven + mirror_offset(size, k)));
        vector_store(a.real + k, (up.real + down.real) * 0.5F);
        vector_store(a.imaginary + k, (up.imaginary - down.imaginary) * 0.5F);
        vector_store(b.real + k, (up.imaginary + down.imaginary) * 0.5F);
        vector_store(b.imaginary + k, (down.real - up.real) * 0.5F);
    }
}

static void join(float *woven, const Spectrum spectra[2], size_t size) {
    const Spectrum first = spectra[0], second = spectra[1];
    for (size_t k = 0; k < size / 2; k += VECTOR_LANES) {
        const Parts a = {vector_load(first.real + k), vector_load(first.imaginary + k)};
        const Parts b = {vector_load(second.real + k), vector_load(second.imaginary + k)};
        store_woven(woven + 2 * k, (Parts){a.real - b.imaginary, b.real + a.imaginary});
        store_woven(woven + mirror_offset(size, k),
                    reversed((Parts){a.real + b.imaginary, b.real - a.imaginary}));
    }
}

static void add_unwoven(float *first, float *second, const float *woven, const float *window,
                        size_t size) {
    for (size_t n = 0; n < size; n += VECTOR_LANES) {
        const Vector gain = vector_load(window + n);
        const Parts parts = load_woven(woven + 2 * n);
        vector_store(first + n, vector_load(first + n) + parts.real * gain);
        vector_store(second + n, vector_load(second + n) + parts.imaginary * gain);
    }
}

const SpectrumKernels VECTOR_TABLE(spectrum) = {weave, split, join, add_unwoven};
