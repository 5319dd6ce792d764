/* Kernels that pack samples as little-endian integers, rounded exactly as dsp/dither.h does. */
#ifndef WFSMIX_DSP_KERNELS_PCM_H
#define WFSMIX_DSP_KERNELS_PCM_H

#include "dsp/dither.h"
#include "dsp/kernels/isa.h"

/* Bytes after its last sample that pack_24() may overwrite. */
enum { PCM_SLACK_BYTES = 4 };

typedef struct PcmKernels {
    void (*pack_16)(int16_t *out, const float *in, size_t count, Dither *dither);
    void (*pack_24)(unsigned char *out, const float *in, size_t count);
} PcmKernels;

extern const PcmKernels pcm_plain, pcm_avx2, pcm_avx512;

static inline const PcmKernels *pcm_kernels(Isa isa) {
    return ISA_SELECT(pcm, isa);
}

#endif
