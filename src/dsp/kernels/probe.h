/* Kernels that sum the waves of many speakers at a set of seats, one frequency after another.
 * A step in frequency is one complex multiplication per wave and seat, and needs no sine. */
#ifndef WFSMIX_DSP_KERNELS_PROBE_H
#define WFSMIX_DSP_KERNELS_PROBE_H

#include "dsp/kernels/isa.h"

#include <stddef.h>

enum { PROBE_SEATS = 32 };

typedef struct SeatPhasors {
    float real[PROBE_SEATS], imaginary[PROBE_SEATS];
} SeatPhasors;

/* One speaker's wave. */
typedef struct ProbeWave {
    SeatPhasors pressure; /* at the present frequency */
    SeatPhasors step;     /* what one step in frequency multiplies it by */
} ProbeWave;

typedef struct ProbeKernels {
    /* Takes one step, and returns the sum over seats of the power of the waves' weighted sum. */
    float (*advance)(ProbeWave *waves, const float *weights, size_t count);
    /* Doubles the step. */
    void (*widen)(ProbeWave *waves, size_t count);
} ProbeKernels;

extern const ProbeKernels probe_plain, probe_avx2, probe_avx512;

static inline const ProbeKernels *probe_kernels(Isa isa) {
    return ISA_SELECT(probe, isa);
}

#endif
