/* Seeded pseudo-random numbers (SplitMix64), the same on every machine. */
#ifndef WFSMIX_BASE_RANDOM_H
#define WFSMIX_BASE_RANDOM_H

#include <math.h>
#include <stddef.h>
#include <stdint.h>

/* Start it as {seed}. */
typedef struct Random {
    uint64_t state;
} Random;

static inline uint64_t random_bits(Random *random) {
    uint64_t bits = random->state += 0x9e3779b97f4a7c15U;
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111ebU;
    return bits ^ (bits >> 31);
}

static inline double random_between(Random *random, double low, double high) {
    return low + (high - low) * 0x1p-53 * (double)(random_bits(random) >> 11);
}

static inline size_t random_below(Random *random, size_t count) {
    return (size_t)(random_bits(random) % count);
}

/* Mean 0, variance 1 (Box and Muller). */
static inline double random_normal(Random *random) {
    const double radius = sqrt(-2 * log(1 - random_between(random, 0, 1)));
    return radius * cos(random_between(random, 0, 2 * M_PI));
}

#endif
