/* Kernels that carry two real signals into and out of one complex transform. */
#ifndef WFSMIX_DSP_KERNELS_SPECTRUM_H
#define WFSMIX_DSP_KERNELS_SPECTRUM_H

#include "dsp/kernels/isa.h"

#include <stddef.h>

/* Complex bins, as two rows. */
typedef struct Spectrum {
    float *real, *imaginary;
} Spectrum;

/* `size` is a multiple of 32. `woven` holds real and imaginary parts in turn; as a spectrum Z it
 * has size + 1 bins. No two buffers overlap. */
typedef struct SpectrumKernels {
    /* woven = window (first + j second) */
    void (*weave)(float *woven, const float *first, const float *second, const float *window,
                  size_t size);
    /* A[k] = (Z[k] + conj Z[size - k]) / 2 and B[k] = (Z[k] - conj Z[size - k]) / 2j, for k up to
     * `bins` rounded up to a multiple of 16 */
    void (*split)(const Spectrum spectra[2], const float *woven, size_t size, size_t bins);
    /* Z[k] = A[k] + j B[k] and Z[size - k] = conj A[k] + j conj B[k], for k below size / 2 */
    void (*join)(float *woven, const Spectrum spectra[2], size_t size);
    /* first + j second += window woven */
    void (*add_unwoven)(float *first, float *second, const float *woven, const float *window,
                        size_t size);
} SpectrumKernels;

extern const SpectrumKernels spectrum_plain, spectrum_avx2, spectrum_avx512;

static inline const SpectrumKernels *spectrum_kernels(Isa isa) {
    return ISA_SELECT(spectrum, isa);
}

#endif
