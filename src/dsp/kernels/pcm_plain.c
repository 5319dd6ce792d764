#include "dsp/kernels/pcm.h"

#include <string.h>

static void pack_16(int16_t *out, const float *in, size_t count, Dither *dither) {
    for (size_t i = 0; i < count; i++)
        out[i] = dither_to_16(dither, in[i]);
}

static void pack_24(unsigned char *out, const float *in, size_t count) {
    for (size_t i = 0; i < count; i++) {
        const int32_t value = quantize(in[i], 24);
        memcpy(out + 3 * i, &value, sizeof value);
    }
}

const PcmKernels pcm_plain = {pack_16, pack_24};
