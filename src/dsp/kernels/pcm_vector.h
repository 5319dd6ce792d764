/* The PCM kernels for one vector instruction set. */
#include "dsp/kernels/pcm.h"

#include "dsp/kernels/vector.h"

/* dither_to_16(), in a form that the compiler vectorises: the generator only counts and scrambles,
 * and adding and taking away 1.5 * 2^52 rounds as lrint() does. */
static void pack_16(int16_t *out, const float *in, size_t count, Dither *dither) {
    Random random = dither->random;
    for (size_t i = 0; i < count; i++) {
        const double steps = 0x1p15 * in[i] + dither_noise(random_bits(&random));
        const double low = steps > INT16_MIN ? steps : INT16_MIN;
        const double rounded = ((low < INT16_MAX ? low : INT16_MAX) + 0x1.8p52) - 0x1.8p52;
        out[i] = (int16_t)(int32_t)(in[i] == 0 ? 0 : rounded);
    }
    dither->random = random;
}

/* Floats hold 24 bits exactly, so nothing needs to be double. */
static void pack_24(unsigned char *out, const float *in, size_t count) {
    const __m128i low_bytes = _mm_setr_epi8(0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14, -1, -1, -1, -1);
    size_t done = 0;
    for (; done + VECTOR_LANES <= count; done += VECTOR_LANES) {
        const Vector low = vector_max(vector_load(in + done) * 0x1p23F, vector_all(-0x1p23F));
        float steps[VECTOR_LANES];
        vector_store(steps, vector_min(low, vector_all(0x1p23F - 1)));
        for (size_t i = 0; i < VECTOR_LANES; i += 4)
            _mm_storeu_si128((__m128i *)(out + 3 * (done + i)),
                             _mm_shuffle_epi8(_mm_cvtps_epi32(_mm_loadu_ps(steps + i)), low_bytes));
    }
    pcm_plain.pack_24(out + 3 * done, in + done, count - done);
}

const PcmKernels VECTOR_TABLE(pcm) = {pack_16, pack_24};
