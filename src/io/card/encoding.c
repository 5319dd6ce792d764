#include "io/card/encoding.h"

#include "base/numbers.h"

#include <float.h>
#include <stdint.h>
#include <string.h>

static size_t sample_bytes(Encoding encoding) {
    return encoding == ENCODING_S16 ? 2 : encoding == ENCODING_S24_3LE ? 3 : 4;
}

void packer_init(Packer *packer, Pool *pool, const PackerLayout *layout) {
    const size_t count = layout->card_channel_count * layout->max_frames;
    *packer = (Packer){.layout = *layout,
                       .kernels = block_kernels(isa_best()),
                       .bytes = pool_take(pool, count, sample_bytes(layout->encoding)),
                       .samples = POOL_TAKE(pool, float, count),
                       .rows = POOL_TAKE(pool, const float *, layout->card_channel_count)};
    const float *silence = POOL_TAKE(pool, float, layout->max_frames);
    for (size_t channel = 0; !pool->failed && channel < layout->card_channel_count; channel++)
        packer->rows[channel] = silence;
}

void *packer_address(const Packer *packer, size_t card_channel, size_t frame) {
    const PackerLayout *layout = &packer->layout;
    const size_t index = layout->interleaved ? frame * layout->card_channel_count + card_channel
                                             : card_channel * layout->max_frames + frame;
    return packer->bytes + index * sample_bytes(layout->encoding);
}

static float made_safe(float sample) {
    const float magnitude = fabsf(sample);
    if (magnitude <= 1)
        return sample;
    return magnitude <= FLT_MAX ? copysignf(1, sample) : 0;
}

static void encode(Packer *packer, void *target, const float *samples, size_t count) {
    float *floats = target;
    int32_t *words = target;
    int16_t *halves = target;
    unsigned char *bytes = target;
    switch (packer->layout.encoding) {
    case ENCODING_FLOAT:
        for (size_t i = 0; i < count; i++)
            floats[i] = made_safe(samples[i]);
        break;
    case ENCODING_S32:
        for (size_t i = 0; i < count; i++)
            words[i] = quantize(made_safe(samples[i]), 32);
        break;
    case ENCODING_S24:
        for (size_t i = 0; i < count; i++)
            words[i] = quantize(made_safe(samples[i]), 24);
        break;
    case ENCODING_S24_3LE:
        for (size_t i = 0; i < count; i++) {
            const uint32_t word = (uint32_t)quantize(made_safe(samples[i]), 24);
            for (size_t byte = 0; byte < 3; byte++)
                bytes[3 * i + byte] = (unsigned char)(word >> 8 * byte);
        }
        break;
    case ENCODING_S16:
        for (size_t i = 0; i < count; i++)
            halves[i] = dither_to_16(&packer->dither, made_safe(samples[i]));
        break;
    }
}

void packer_pack(Packer *packer, const float *const *channels, size_t frames) {
    const PackerLayout *layout = &packer->layout;
    if (layout->interleaved) {
        memcpy(packer->rows + layout->first_channel, channels,
               layout->channel_count * sizeof *channels);
        packer->kernels->interleave(packer->samples, packer->rows, layout->card_channel_count,
                                    frames);
        encode(packer, packer->bytes, packer->samples, frames * layout->card_channel_count);
        return;
    }
    for (size_t channel = 0; channel < layout->channel_count; channel++)
        encode(packer, packer_address(packer, layout->first_channel + channel, 0),
               channels[channel], frames);
}

/* The top byte of a 24-bit sample in four may hold anything. */
static float from_24_bits(uint32_t word) {
    return 0x1p-31F * (float)(int32_t)(word << 8);
}

static float decode(Encoding encoding, const void *source) {
    const unsigned char *bytes = source;
    switch (encoding) {
    case ENCODING_FLOAT:
        return made_safe(*(const float *)source);
    case ENCODING_S32:
        return 0x1p-31F * (float)*(const int32_t *)source;
    case ENCODING_S24:
        return from_24_bits(*(const uint32_t *)source);
    case ENCODING_S24_3LE:
        return from_24_bits(bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16);
    case ENCODING_S16:
        break;
    }
    return 0x1p-15F * (float)*(const int16_t *)source;
}

void packer_unpack(const Packer *packer, float *const *channels, size_t frames) {
    const PackerLayout *layout = &packer->layout;
    for (size_t channel = 0; channel < layout->channel_count; channel++) {
        const size_t source =
            min_size(layout->first_channel + channel, layout->card_channel_count - 1);
        for (size_t frame = 0; frame < frames; frame++)
            channels[channel][frame] =
                decode(layout->encoding, packer_address(packer, source, frame));
    }
}
