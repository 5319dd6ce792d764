/* The block kernels for one vector instruction set. */
#include "dsp/kernels/block.h"

#include "base/bounds.h"
#include "dsp/kernels/transpose.h"
#include "dsp/kernels/vector.h"

static inline Vector ramp_at(int frame, float from, float to) {
    return from + (to - from) / BLOCK_FRAMES * (vector_count() + (float)(frame + 1));
}

static void scale(float *out, const float *in, float from, float to) {
    for (int i = 0; i < BLOCK_FRAMES; i += VECTOR_LANES)
        vector_store(out + i, vector_load(in + i) * ramp_at(i, from, to));
}

static void mix(float *out, const float *in, float from, float to) {
    for (int i = 0; i < BLOCK_FRAMES; i += VECTOR_LANES)
        vector_store(out + i, vector_load(out + i) + vector_load(in + i) * ramp_at(i, from, to));
}

static void multiply(float *out, const float *in, const float *gains) {
    for (int i = 0; i < BLOCK_FRAMES; i += VECTOR_LANES)
        vector_store(out + i, vector_load(in + i) * vector_load(gains + i));
}

static float peak(const float *in) {
    /* The maximum forgets a NaN; zero times a sample remembers it, and infinity too. */
    Vector largest = vector_all(0), spoiled = vector_all(0);
    for (int i = 0; i < BLOCK_FRAMES; i += VECTOR_LANES) {
        const Vector samples = vector_load(in + i);
        largest = vector_max(largest, vector_abs(samples));
        spoiled = VECTOR_OP(or)(spoiled, samples * 0.0F);
    }
    return vector_largest(largest) + vector_sum(spoiled);
}

static void interleave(float *out, const float *const *in, size_t channel_count, size_t frames) {
    size_t frame = 0;
    for (; channel_count == 2 && frame + 4 <= frames; frame += 4) {
        const __m128 left = _mm_loadu_ps(in[0] + frame), right = _mm_loadu_ps(in[1] + frame);
        _mm_storeu_ps(out + 2 * frame, _mm_unpacklo_ps(left, right));
        _mm_storeu_ps(out + 2 * frame + 4, _mm_unpackhi_ps(left, right));
    }
    for (; channel_count >= 8 && frame + 8 <= frames; frame += 8) {
        for (size_t next = 0; next < channel_count; next += 8) {
            /* The last tile overlaps the one before it rather than being partial. */
            const size_t first = next + 8 <= channel_count ? next : channel_count - 8;
            __m256 rows[8];
            for (size_t i = 0; i < 8; i++)
                rows[i] = _mm256_loadu_ps(in[first + i] + frame);
            transpose_eight(rows);
            for (size_t i = 0; i < 8; i++)
                _mm256_storeu_ps(out + (frame + i) * channel_count + first, rows[i]);
        }
    }
    for (; frame < frames; frame++)
        for (size_t channel = 0; channel < channel_count; channel++)
            out[frame * channel_count + channel] = in[channel][frame];
}

const BlockKernels VECTOR_TABLE(block) = {scale, mix, multiply, peak, interleave};
