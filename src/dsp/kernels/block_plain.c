#include "dsp/kernels/block.h"

#include "base/bounds.h"

#include <stdint.h>
#include <string.h>

static void scale(float *out, const float *in, float from, float to) {
    const float step = (to - from) / BLOCK_FRAMES;
    for (int i = 0; i < BLOCK_FRAMES; i++)
        out[i] = in[i] * (from + step * (float)(i + 1));
}

static void mix(float *out, const float *in, float from, float to) {
    const float step = (to - from) / BLOCK_FRAMES;
    for (int i = 0; i < BLOCK_FRAMES; i++)
        out[i] += in[i] * (from + step * (float)(i + 1));
}

static void multiply(float *out, const float *in, const float *gains) {
    for (int i = 0; i < BLOCK_FRAMES; i++)
        out[i] = in[i] * gains[i];
}

/* Magnitudes order like their bit patterns, with infinity and NaN on top. */
static float peak(const float *in) {
    int32_t largest = 0;
    for (int i = 0; i < BLOCK_FRAMES; i++) {
        int32_t bits;
        memcpy(&bits, in + i, sizeof bits);
        bits &= INT32_MAX;
        largest = bits > largest ? bits : largest;
    }
    float magnitude;
    memcpy(&magnitude, &largest, sizeof magnitude);
    return magnitude;
}

static void interleave(float *out, const float *const *in, size_t channel_count, size_t frames) {
    for (size_t channel = 0; channel < channel_count; channel++)
        for (size_t frame = 0; frame < frames; frame++)
            out[frame * channel_count + channel] = in[channel][frame];
}

const BlockKernels block_plain = {scale, mix, multiply, peak, interleave};
