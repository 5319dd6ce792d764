/* Kernels that run the recursive filters of dsp/resonator.h on sixteen signals side by side. */
#ifndef WFSMIX_DSP_KERNELS_RESONATOR_H
#define WFSMIX_DSP_KERNELS_RESONATOR_H

#include "dsp/kernels/isa.h"
#include "dsp/resonator.h"

#include <stddef.h>

enum {
    LANES = 16,
    BANK_BATCH = 4, /* resonators that run together, to hide each one's latency */
};

/* One value of each signal. A block is BLOCK_FRAMES of these. */
typedef struct Lanes {
    float lane[LANES];
} Lanes;

typedef struct ResonatorLanes {
    Lanes band, low;
} ResonatorLanes;

/* Only the first `used` lanes matter: a kernel may leave the others alone. Blocks are distinct. */
typedef struct ResonatorKernels {
    /* A parallel bank of `count` resonators, a multiple of BANK_BATCH. Weight 0 is the input's, and
     * each resonator's band and low state follow. They ramp from `from`, just before the block, to
     * `to`, which may be the same table. */
    void (*bank)(const Resonator *resonators, size_t count, ResonatorLanes *states,
                 const Lanes *from, const Lanes *to, const Lanes *in, Lanes *out, size_t used);
    void (*split)(const Crossover *crossover, ResonatorLanes states[2], const Lanes *in, Lanes *low,
                  Lanes *high, size_t used);
} ResonatorKernels;

extern const ResonatorKernels resonator_plain, resonator_avx2, resonator_avx512;

static inline const ResonatorKernels *resonator_kernels(Isa isa) {
    return ISA_SELECT(resonator, isa);
}

#endif
