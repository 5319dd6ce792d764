/* Times the convolution kernels. */
#include "bench/kernel_timer.h"
#include "dsp/kernels/convolution.h"

enum { PARTITIONS = 16, TAPS = 24 };

static _Alignas(64) StereoSpectrum sum, filter[PARTITIONS];
static _Alignas(64) Spectrum ring[PARTITIONS];
static _Alignas(64) float samples[2 * BLOCK_FRAMES], out[BLOCK_FRAMES];

static void twist(__attribute__((unused)) void *context, Isa isa) {
    convolution_kernels(isa)->twist(ring[0].bins, samples, samples + BLOCK_FRAMES, ring[1].bins,
                                    BLOCK_FRAMES);
}

static void untwist(__attribute__((unused)) void *context, Isa isa) {
    convolution_kernels(isa)->untwist(out, ring[0].bins, ring[1].bins, BLOCK_FRAMES);
}

static void accumulate(void *context, Isa isa) {
    convolution_kernels(isa)->accumulate(&sum, filter, *(size_t *)context, ring, 5, PARTITIONS);
}

static void blend(__attribute__((unused)) void *context, Isa isa) {
    convolution_kernels(isa)->blend(&sum, &filter[0], 0.25F, &filter[1], 0.75F);
}

static void filter_block(__attribute__((unused)) void *context, Isa isa) {
    convolution_kernels(isa)->filter(out, samples + TAPS + 1, BLOCK_FRAMES, samples, TAPS);
}

static void glide(__attribute__((unused)) void *context, Isa isa) {
    static _Alignas(64) const float sincs[SINC_PHASES + 1][SINC_TAPS];
    convolution_kernels(isa)->glide(out, &(Glide){samples, BLOCK_FRAMES - 1, 0, 0xfedcba98, sincs});
}

int main(void) {
    kernel_time("convolution: twist a block", twist, NULL);
    kernel_time("convolution: untwist a block", untwist, NULL);
    kernel_time("convolution: accumulate 2 partitions", accumulate, &(size_t){2});
    kernel_time("convolution: accumulate 16 partitions", accumulate, &(size_t){PARTITIONS});
    kernel_time("convolution: blend two spectra", blend, NULL);
    kernel_time("convolution: filter a block by 24 taps", filter_block, NULL);
    kernel_time("convolution: a block at a moving delay", glide, NULL);
    return 0;
}
