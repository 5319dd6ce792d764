/* Small arithmetic that is needed everywhere. */
#ifndef WFSMIX_BASE_NUMBERS_H
#define WFSMIX_BASE_NUMBERS_H

#include <math.h>
#include <stddef.h>

static inline double clamp(double value, double low, double high) {
    return value < low ? low : value > high ? high : value;
}

static inline double lerp(double from, double to, double share) {
    return from + (to - from) * share;
}

/* Rises from 0 at 0 to 1 at 1, with no slope at either end. */
static inline double smoothstep(double share) {
    share = clamp(share, 0, 1);
    return share * share * (3 - 2 * share);
}

static inline double gain_from_db(double level_db) {
    return pow(10, level_db / 20);
}

/* Silence gives -300 dB rather than minus infinity. */
static inline double db_from_gain(double gain) {
    return 20 * log10(fmax(fabs(gain), 1e-15));
}

static inline double db_from_power(double power) {
    return 10 * log10(fmax(power, 1e-30));
}

static inline size_t min_size(size_t a, size_t b) {
    return a < b ? a : b;
}

static inline size_t max_size(size_t a, size_t b) {
    return a > b ? a : b;
}

static inline size_t next_power_of_two(size_t at_least) {
    size_t power = 1;
    while (power < at_least)
        power *= 2;
    return power;
}

#endif
