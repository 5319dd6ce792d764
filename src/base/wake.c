#include "base/wake.h"

#include "base/clock.h"

#include <stdbool.h>

void wake_init(Wake *wake) {
    sem_init(&wake->semaphore, 0, 0);
    atomic_init(&wake->pending, false);
}

void wake_destroy(Wake *wake) {
    sem_destroy(&wake->semaphore);
}

void wake_signal(Wake *wake) {
    if (!atomic_exchange(&wake->pending, true))
        sem_post(&wake->semaphore);
}

void wake_wait(Wake *wake, double timeout_s) {
    const struct timespec deadline = clock_timespec(clock_now_s() + timeout_s);
    if (sem_clockwait(&wake->semaphore, CLOCK_MONOTONIC, &deadline) == 0)
        atomic_store(&wake->pending, false);
}
