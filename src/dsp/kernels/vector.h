/* A vector of floats as wide as the instruction set that the including file is compiled for.
 * The operators + - * / work on it, also with a float on one side, and a * b + c is fused. */
#ifndef WFSMIX_DSP_KERNELS_VECTOR_H
#define WFSMIX_DSP_KERNELS_VECTOR_H

#include <immintrin.h>

#if defined(__AVX512F__)
#define VECTOR_LANES 16
#define VECTOR_OP(name) _mm512_##name##_ps
#define VECTOR_TABLE(family) family##_avx512
typedef __m512 Vector;
#else
#define VECTOR_LANES 8
#define VECTOR_OP(name) _mm256_##name##_ps
#define VECTOR_TABLE(family) family##_avx2
typedef __m256 Vector;
#endif

/* Loads and stores need no alignment. */
static inline Vector vector_load(const float *from) {
    return VECTOR_OP(loadu)(from);
}

static inline void vector_store(float *to, Vector value) {
    VECTOR_OP(storeu)(to, value);
}

static inline Vector vector_all(float value) {
    return VECTOR_OP(set1)(value);
}

/* 0, 1, 2 and so on. */
static inline Vector vector_count(void) {
    static const float count[16] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    return vector_load(count);
}

/* If either is NaN, both give `b`. */
static inline Vector vector_min(Vector a, Vector b) {
    return VECTOR_OP(min)(a, b);
}

static inline Vector vector_max(Vector a, Vector b) {
    return VECTOR_OP(max)(a, b);
}

static inline Vector vector_abs(Vector value) {
    return VECTOR_OP(andnot)(vector_all(-0.0F), value);
}

static inline Vector vector_sqrt(Vector value) {
    return VECTOR_OP(sqrt)(value);
}

#if defined(__AVX512F__)
/* 1 / value to 12 bits or more. */
static inline Vector vector_rough_reciprocal(Vector value) {
    return _mm512_rcp14_ps(value);
}

static inline Vector vector_round(Vector value) {
    return _mm512_roundscale_ps(value, _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC);
}

/* Per lane, a < b ? then : otherwise. */
static inline Vector vector_if_less(Vector a, Vector b, Vector then, Vector otherwise) {
    return _mm512_mask_blend_ps(_mm512_cmp_ps_mask(a, b, _CMP_LT_OQ), otherwise, then);
}

static inline float vector_sum(Vector value) {
    return _mm512_reduce_add_ps(value);
}

static inline float vector_largest(Vector value) {
    return _mm512_reduce_max_ps(value);
}
#else
static inline Vector vector_rough_reciprocal(Vector value) {
    return _mm256_rcp_ps(value);
}

static inline Vector vector_round(Vector value) {
    return _mm256_round_ps(value, _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC);
}

static inline Vector vector_if_less(Vector a, Vector b, Vector then, Vector otherwise) {
    return _mm256_blendv_ps(otherwise, then, _mm256_cmp_ps(a, b, _CMP_LT_OQ));
}

static inline float vector_sum(Vector value) {
    __m128 half = _mm256_castps256_ps128(value) + _mm256_extractf128_ps(value, 1);
    half += _mm_movehl_ps(half, half);
    return half[0] + half[1];
}

static inline float vector_largest(Vector value) {
    __m128 half = _mm_max_ps(_mm256_castps256_ps128(value), _mm256_extractf128_ps(value, 1));
    half = _mm_max_ps(half, _mm_movehl_ps(half, half));
    return half[0] > half[1] ? half[0] : half[1];
}
#endif

#endif
