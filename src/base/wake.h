/* Lets one thread sleep until another has news for it, without a lock on the waking side. */
#ifndef WFSMIX_BASE_WAKE_H
#define WFSMIX_BASE_WAKE_H

#include <semaphore.h>
#include <stdatomic.h>

typedef struct Wake {
    sem_t semaphore;
    atomic_bool pending;
} Wake;

void wake_init(Wake *wake);
void wake_destroy(Wake *wake);

/* Any thread, the audio thread and signal handlers included. */
void wake_signal(Wake *wake);

/* One thread. Returns at once if there was a signal since the last wait; may return early. */
void wake_wait(Wake *wake, double timeout_s);

#endif
