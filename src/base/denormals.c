#include "base/denormals.h"

#if defined(__x86_64__)
#include <xmmintrin.h>

static const FloatMode FLUSH = 0x8040; /* MXCSR: flush to zero, denormals are zero */

static FloatMode current_mode(void) {
    return _mm_getcsr();
}

void denormals_restore(FloatMode mode) {
    _mm_setcsr((unsigned)mode);
}
#elif defined(__aarch64__)
static const FloatMode FLUSH = 1UL << 24; /* FPCR.FZ */

static FloatMode current_mode(void) {
    FloatMode mode;
    __asm__ volatile("mrs %0, fpcr" : "=r"(mode));
    return mode;
}

void denormals_restore(FloatMode mode) {
    __asm__ volatile("msr fpcr, %0" : : "r"(mode));
}
#else
static const FloatMode FLUSH = 0;

static FloatMode current_mode(void) {
    return 0;
}

void denormals_restore(FloatMode mode) {
    (void)mode;
}
#endif

FloatMode denormals_flush(void) {
    const FloatMode mode = current_mode();
    denormals_restore(mode | FLUSH);
    return mode;
}
