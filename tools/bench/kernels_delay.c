/* One block of a fractional delay line: writing it, and reading it for 34 speakers. */
#include "bench/kernel_timer.h"
#include "dsp/fractional_delay.h"

enum { SPEAKERS = 34 };

typedef struct Bench {
    FractionalDelay lines[ISA_AVX512 + 1];
    float block[BLOCK_FRAMES], gains[SPEAKERS], from_frames[SPEAKERS], to_frames[SPEAKERS];
    float **outputs;
} Bench;

static void write_block(void *context, Isa isa) {
    Bench *bench = context;
    fractional_delay_write(&bench->lines[isa], bench->block);
}

static void read_still(void *context, Isa isa) {
    Bench *bench = context;
    const DelayTaps taps = {bench->gains, bench->from_frames, 1};
    fractional_delay_read(&bench->lines[isa], &taps, &taps, bench->outputs, SPEAKERS);
}

static void read_moving(void *context, Isa isa) {
    Bench *bench = context;
    fractional_delay_read(&bench->lines[isa], &(DelayTaps){bench->gains, bench->from_frames, 1},
                          &(DelayTaps){bench->gains, bench->to_frames, 1}, bench->outputs,
                          SPEAKERS);
}

int main(void) {
    static Bench bench;
    Pool pool = {0};
    const DelayExpansion fine = delay_expansion_fine();
    bench.outputs = pool_take_rows(&pool, SPEAKERS, BLOCK_FRAMES);
    for (Isa isa = ISA_PLAIN; isa <= isa_best(); isa++)
        fractional_delay_init(&bench.lines[isa], &fine, 800, isa, &pool);
    if (pool.failed)
        return 1;
    for (int i = 0; i < SPEAKERS; i++) {
        bench.gains[i] = 0.1F;
        bench.from_frames[i] = 100 + 4.37F * (float)i;
        bench.to_frames[i] = bench.from_frames[i] + 0.1F;
    }
    kernel_time("delay: expand a block", write_block, &bench);
    kernel_time("delay: 34 taps at rest", read_still, &bench);
    kernel_time("delay: 34 moving taps", read_moving, &bench);
    pool_release(&pool);
    return 0;
}
