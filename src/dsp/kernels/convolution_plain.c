#include "dsp/kernels/convolution.h"

/* C's own complex product guards against infinities, which keeps it from being vectorised. */
static inline float complex product(float complex a, float complex b) {
    return __builtin_complex(crealf(a) * crealf(b) - cimagf(a) * cimagf(b),
                             crealf(a) * cimagf(b) + cimagf(a) * crealf(b));
}

static void twist(float complex *restrict out, const float *older, const float *newer,
                  const float complex *twiddles, size_t frames) {
    for (size_t i = 0; i < frames; i++)
        out[i] = product(__builtin_complex(older[i], newer[i]), twiddles[i]);
}

static void untwist(float *restrict out, const float complex *in, const float complex *twiddles,
                    size_t frames) {
    for (size_t i = 0; i < frames; i++)
        out[i] = cimagf(in[i]) * crealf(twiddles[i]) - crealf(in[i]) * cimagf(twiddles[i]);
}

static void accumulate(StereoSpectrum *restrict sum, const StereoSpectrum *filter, size_t count,
                       const Spectrum *ring, size_t newest, size_t capacity) {
    for (size_t term = 0, at = newest; term < count; term++, at = (at ? at : capacity) - 1)
        for (int channel = 0; channel < 2; channel++)
            for (int i = 0; i < BLOCK_FRAMES; i++)
                sum->channels[channel].bins[i] +=
                    product(filter[term].channels[channel].bins[i], ring[at].bins[i]);
}

static void blend(StereoSpectrum *restrict sum, const StereoSpectrum *from, float from_weight,
                  const StereoSpectrum *to, float to_weight) {
    for (int channel = 0; channel < 2; channel++)
        for (int i = 0; i < BLOCK_FRAMES; i++)
            sum->channels[channel].bins[i] += from->channels[channel].bins[i] * from_weight +
                                              to->channels[channel].bins[i] * to_weight;
}

static void filter(float *restrict out, const float *in, size_t frames, const float *taps,
                   size_t tap_count) {
    for (size_t i = 0; i < frames; i++)
        out[i] = 0;
    for (size_t k = 0; k < tap_count; k++)
        for (size_t i = 0; i < frames; i++)
            out[i] += taps[k] * (in - k)[i];
}

static void glide(float *restrict out, const Glide *reading) {
    for (int i = 0; i < BLOCK_FRAMES; i++) {
        const GlideFrame frame = glide_frame(reading, i);
        float sum = 0;
#pragma omp simd reduction(+ : sum)
        for (int k = 0; k < SINC_TAPS; k++)
            sum += frame.samples[k] *
                   (frame.below[k] + frame.share * (frame.above[k] - frame.below[k]));
        out[i] = sum;
    }
}

const ConvolutionKernels convolution_plain = {twist, untwist, accumulate, blend, filter, glide};
