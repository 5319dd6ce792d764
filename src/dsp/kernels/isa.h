/* The instruction sets that kernels come in, and which of them this processor has.
 *
 * A family of kernels NAME is a table of functions, declared in NAME.h with a function
 * `NAME_kernels(Isa)`. NAME_plain.c is the reference, in loops that compilers vectorise on any
 * processor. NAME_avx2.c and NAME_avx512.c each compile NAME_vector.h, which is written on
 * vector.h. Nothing is compiled for the build machine's own processor. */
#ifndef WFSMIX_DSP_KERNELS_ISA_H
#define WFSMIX_DSP_KERNELS_ISA_H

typedef enum Isa { ISA_PLAIN, ISA_AVX2, ISA_AVX512 } Isa;

/* The best that runs here; all below it run too. The environment variable WFSMIX_ISA (plain, avx2)
 * lowers it. Call it when an object is created, not per block. */
Isa isa_best(void);

const char *isa_name(Isa isa);

/* The body of NAME_kernels(): picks among the tables NAME_plain, NAME_avx2 and NAME_avx512. */
#if defined(__x86_64__)
#define ISA_SELECT(name, isa)                                                                      \
    ((isa) == ISA_AVX512 ? &name##_avx512 : (isa) == ISA_AVX2 ? &name##_avx2 : &name##_plain)
#else
#define ISA_SELECT(name, isa) ((void)(isa), &name##_plain)
#endif

#endif
