/* Kernels of partitioned convolution: into and out of its transform, and products of spectra. */
#ifndef WFSMIX_DSP_KERNELS_CONVOLUTION_H
#define WFSMIX_DSP_KERNELS_CONVOLUTION_H

#include "base/bounds.h"
#include "dsp/kernels/isa.h"

#include <complex.h>
#include <stddef.h>

/* The bins of one partition, or a slice of those of a longer one. */
typedef struct Spectrum {
    float complex bins[BLOCK_FRAMES];
} Spectrum;

typedef struct StereoSpectrum {
    Spectrum channels[2];
} StereoSpectrum;

/* Counts of frames are multiples of 16. */
typedef struct ConvolutionKernels {
    /* out = (older + j newer) * twiddles */
    void (*twist)(float complex *out, const float *older, const float *newer,
                  const float complex *twiddles, size_t frames);
    /* out = the imaginary part of in * conj(twiddles) */
    void (*untwist)(float *out, const float complex *in, const float complex *twiddles,
                    size_t frames);
    /* sum += filter[0] * ring[newest] + filter[1] * ring[newest - 1] + ... for `count` terms, going
     * round a ring of `capacity` */
    void (*accumulate)(StereoSpectrum *sum, const StereoSpectrum *filter, size_t count,
                       const Spectrum *ring, size_t newest, size_t capacity);
    /* sum += from * from_weight + to * to_weight */
    void (*blend)(StereoSpectrum *sum, const StereoSpectrum *from, float from_weight,
                  const StereoSpectrum *to, float to_weight);
    /* out[i] = the sum over k of taps[k] * in[i - k]; `in` has tap_count - 1 frames before it */
    void (*filter)(float *out, const float *in, size_t frames, const float *taps, size_t tap_count);
} ConvolutionKernels;

extern const ConvolutionKernels convolution_plain, convolution_avx2, convolution_avx512;

static inline const ConvolutionKernels *convolution_kernels(Isa isa) {
    return ISA_SELECT(convolution, isa);
}

#endif
