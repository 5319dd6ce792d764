#include "dsp/kernels/isa.h"

#include <stdlib.h>
#include <string.h>

static Isa processor_isa(void) {
#if defined(__x86_64__)
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
        __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw"))
        return ISA_AVX512;
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        return ISA_AVX2;
#endif
    return ISA_PLAIN;
}

Isa isa_best(void) {
    const Isa best = processor_isa();
    const char *wanted = getenv("WFSMIX_ISA");
    for (Isa isa = ISA_PLAIN; wanted && isa < best; isa++)
        if (strcmp(wanted, isa_name(isa)) == 0)
            return isa;
    return best;
}

const char *isa_name(Isa isa) {
    static const char *const names[] = {"plain", "avx2", "avx512"};
    return names[isa];
}
