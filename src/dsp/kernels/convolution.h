/* Kernels of convolution: by partitioned spectra, by short filters, and by a moving sinc. */
#ifndef WFSMIX_DSP_KERNELS_CONVOLUTION_H
#define WFSMIX_DSP_KERNELS_CONVOLUTION_H

#include "base/bounds.h"
#include "dsp/kernels/isa.h"

#include <complex.h>
#include <stddef.h>
#include <stdint.h>

/* The bins of one partition, or a slice of those of a longer one. */
typedef struct Spectrum {
    float complex bins[BLOCK_FRAMES];
} Spectrum;

typedef struct StereoSpectrum {
    Spectrum channels[2];
} StereoSpectrum;

enum { SINC_TAPS = 24, SINC_PHASE_BITS = 7, SINC_PHASES = 1 << SINC_PHASE_BITS };
enum { PLACE_FRACTION_BITS = 32 };

/* A reading of a ring at places that advance evenly. Places count frames, in fixed point. */
typedef struct Glide {
    const float *ring; /* with its first SINC_TAPS frames repeated after its end */
    size_t mask;       /* its length less 1 */
    uint64_t place;    /* of the first tap for the block's first frame */
    int64_t step;
    const float (*sincs)[SINC_TAPS]; /* SINC_PHASES + 1 rows, for fractions from 0 to 1 */
} Glide;

/* What one frame of a Glide is made of: the samples, through a blend of two rows. */
typedef struct GlideFrame {
    const float *samples, *below, *above;
    float share;
} GlideFrame;

static inline GlideFrame glide_frame(const Glide *glide, int frame) {
    enum { SHARE_BITS = PLACE_FRACTION_BITS - SINC_PHASE_BITS };
    const uint64_t place = glide->place + (uint64_t)(frame * glide->step);
    const uint32_t phase = (uint32_t)place >> SHARE_BITS;
    return (GlideFrame){glide->ring + ((place >> PLACE_FRACTION_BITS) & glide->mask),
                        glide->sincs[phase], glide->sincs[phase + 1],
                        (float)(int32_t)(place & ((1 << SHARE_BITS) - 1)) / (1 << SHARE_BITS)};
}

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
    /* One block. */
    void (*glide)(float *out, const Glide *reading);
} ConvolutionKernels;

extern const ConvolutionKernels convolution_plain, convolution_avx2, convolution_avx512;

static inline const ConvolutionKernels *convolution_kernels(Isa isa) {
    return ISA_SELECT(convolution, isa);
}

#endif
