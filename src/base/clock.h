/* Monotonic time in seconds. */
#ifndef WFSMIX_BASE_CLOCK_H
#define WFSMIX_BASE_CLOCK_H

#include <time.h>

static inline double clock_now_s(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static inline struct timespec clock_timespec(double time_s) {
    const time_t whole = (time_t)time_s;
    return (struct timespec){.tv_sec = whole, .tv_nsec = (long)((time_s - (double)whole) * 1e9)};
}

/* A signal ends it early. */
static inline void clock_sleep(double duration_s) {
    const struct timespec duration = clock_timespec(duration_s);
    nanosleep(&duration, NULL);
}

#endif
