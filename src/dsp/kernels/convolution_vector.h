/* The convolution kernels for one vector instruction set. Complex numbers stay interleaved, as FFTW
 * has them, so a vector holds half as many as it has lanes. */
#include "dsp/kernels/convolution.h"

#include "dsp/kernels/vector.h"

enum { PAIRS = VECTOR_LANES / 2 };

#if VECTOR_LANES == 16
/* PAIRS floats, each in two neighbouring lanes. */
static inline Vector load_doubled(const float *from) {
    const __m512i order = _mm512_setr_epi32(0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 6, 6, 7, 7);
    return _mm512_permutexvar_ps(order, _mm512_zextps256_ps512(_mm256_loadu_ps(from)));
}

static inline void store_even_lanes(float *to, Vector value) {
    _mm256_storeu_ps(to, _mm256_castsi256_ps(_mm512_cvtepi64_epi32(_mm512_castps_si512(value))));
}
#else
static inline Vector load_doubled(const float *from) {
    const __m256i order = _mm256_setr_epi32(0, 0, 1, 1, 2, 2, 3, 3);
    return _mm256_permutevar8x32_ps(_mm256_zextps128_ps256(_mm_loadu_ps(from)), order);
}

static inline void store_even_lanes(float *to, Vector value) {
    const __m256i order = _mm256_setr_epi32(0, 2, 4, 6, 0, 2, 4, 6);
    _mm_storeu_ps(to, _mm256_castps256_ps128(_mm256_permutevar8x32_ps(value, order)));
}
#endif

static inline Vector load_pairs(const float complex *from) {
    return vector_load((const float *)from);
}

static inline void store_pairs(float complex *to, Vector value) {
    vector_store((float *)to, value);
}

static inline Vector swap_parts(Vector value) {
    return VECTOR_OP(permute)(value, 0xb1);
}

/* a + j b */
static inline Vector add_turned(Vector a, Vector b) {
    return VECTOR_OP(fmaddsub)(a, vector_all(1), swap_parts(b));
}

static void twist(float complex *out, const float *older, const float *newer,
                  const float complex *twiddles, size_t frames) {
    for (size_t i = 0; i < frames; i += PAIRS) {
        const Vector twiddle = load_pairs(twiddles + i);
        store_pairs(out + i, add_turned(load_doubled(older + i) * twiddle,
                                        load_doubled(newer + i) * twiddle));
    }
}

static void untwist(float *out, const float complex *in, const float complex *twiddles,
                    size_t frames) {
    for (size_t i = 0; i < frames; i += PAIRS) {
        const Vector crossed = swap_parts(load_pairs(in + i)) * load_pairs(twiddles + i);
        store_even_lanes(out + i, crossed - swap_parts(crossed));
    }
}

/* Two vectors of both channels at a time: eight sums in registers hide the latency of an FMA. The
 * products with the input's real and imaginary parts are only put together at the end. */
static void accumulate(StereoSpectrum *sum, const StereoSpectrum *filter, size_t count,
                       const Spectrum *ring, size_t newest, size_t capacity) {
    for (size_t first = 0; first < BLOCK_FRAMES; first += 2 * PAIRS) {
        Vector by_real[2][2], by_imaginary[2][2];
        for (size_t half = 0; half < 2; half++) {
            for (size_t channel = 0; channel < 2; channel++) {
                by_real[half][channel] =
                    load_pairs(sum->channels[channel].bins + first + half * PAIRS);
                by_imaginary[half][channel] = vector_all(0);
            }
        }
        for (size_t term = 0, at = newest; term < count; term++, at = (at ? at : capacity) - 1) {
            for (size_t half = 0; half < 2; half++) {
                const size_t bin = first + half * PAIRS;
                const Vector input = load_pairs(ring[at].bins + bin);
                for (size_t channel = 0; channel < 2; channel++) {
                    const Vector gain = load_pairs(filter[term].channels[channel].bins + bin);
                    by_real[half][channel] += gain * VECTOR_OP(moveldup)(input);
                    by_imaginary[half][channel] += gain * VECTOR_OP(movehdup)(input);
                }
            }
        }
        for (size_t half = 0; half < 2; half++)
            for (size_t channel = 0; channel < 2; channel++)
                store_pairs(sum->channels[channel].bins + first + half * PAIRS,
                            add_turned(by_real[half][channel], by_imaginary[half][channel]));
    }
}

static void blend(StereoSpectrum *sum, const StereoSpectrum *from, float from_weight,
                  const StereoSpectrum *to, float to_weight) {
    for (size_t channel = 0; channel < 2; channel++) {
        float complex *bins = sum->channels[channel].bins;
        for (size_t i = 0; i < BLOCK_FRAMES; i += PAIRS)
            store_pairs(bins + i, load_pairs(bins + i) +
                                      load_pairs(from->channels[channel].bins + i) * from_weight +
                                      load_pairs(to->channels[channel].bins + i) * to_weight);
    }
}

static inline void filter_vectors(float *out, const float *in, const float *taps, size_t tap_count,
                                  size_t vectors) {
    Vector sums[4] = {0};
    for (size_t k = 0; k < tap_count; k++)
        for (size_t i = 0; i < vectors; i++)
            sums[i] += taps[k] * vector_load(in - k + i * VECTOR_LANES);
    for (size_t i = 0; i < vectors; i++)
        vector_store(out + i * VECTOR_LANES, sums[i]);
}

static void filter(float *out, const float *in, size_t frames, const float *taps,
                   size_t tap_count) {
    size_t done = 0;
    for (; done + 4 * VECTOR_LANES <= frames; done += 4 * VECTOR_LANES)
        filter_vectors(out + done, in + done, taps, tap_count, 4);
    for (; done < frames; done += VECTOR_LANES)
        filter_vectors(out + done, in + done, taps, tap_count, 1);
}

/* In eight lanes whatever the instruction set, since the taps are three times that. */
static inline __m256 glide_products(GlideFrame frame) {
    __m256 sum = _mm256_setzero_ps();
    for (int k = 0; k < SINC_TAPS; k += 8) {
        const __m256 below = _mm256_loadu_ps(frame.below + k);
        sum += _mm256_loadu_ps(frame.samples + k) *
               (below + frame.share * (_mm256_loadu_ps(frame.above + k) - below));
    }
    return sum;
}

static void glide(float *out, const Glide *reading) {
    const Glide own = *reading; /* which no store can change */
    for (int first = 0; first < BLOCK_FRAMES; first += 4) {
        __m256 products[4];
        for (int i = 0; i < 4; i++)
            products[i] = glide_products(glide_frame(&own, first + i));
        const __m256 halves = _mm256_hadd_ps(_mm256_hadd_ps(products[0], products[1]),
                                             _mm256_hadd_ps(products[2], products[3]));
        _mm_storeu_ps(out + first,
                      _mm256_castps256_ps128(halves) + _mm256_extractf128_ps(halves, 1));
    }
}

const ConvolutionKernels VECTOR_TABLE(convolution) = {twist, untwist, accumulate,
                                                      blend, filter,  glide};
