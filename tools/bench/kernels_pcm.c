/* One block of 34 channels, packed as integers. */
#include "base/bounds.h"
#include "bench/kernel_timer.h"
#include "dsp/kernels/pcm.h"

enum { COUNT = 34 * BLOCK_FRAMES };

typedef struct Bench {
    float in[COUNT];
    int16_t out[2 * COUNT];
    Dither dither;
} Bench;

static void pack_16(void *context, Isa isa) {
    Bench *bench = context;
    pcm_kernels(isa)->pack_16(bench->out, bench->in, COUNT, &bench->dither);
}

static void pack_24(void *context, Isa isa) {
    Bench *bench = context;
    pcm_kernels(isa)->pack_24((unsigned char *)bench->out, bench->in, COUNT);
}

int main(void) {
    static Bench bench;
    for (size_t i = 0; i < COUNT; i++)
        bench.in[i] = (float)random_between(&bench.dither.random, -1, 1);
    kernel_time("pcm: 34 channels to 16 bits, dithered", pack_16, &bench);
    kernel_time("pcm: 34 channels to 24 bits", pack_24, &bench);
    return 0;
}
