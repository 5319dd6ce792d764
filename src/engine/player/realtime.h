/* What a process and its threads ask of the system in order to meet a card's deadlines. */
#ifndef WFSMIX_ENGINE_PLAYER_REALTIME_H
#define WFSMIX_ENGINE_PLAYER_REALTIME_H

#include <pthread.h>
#include <stdbool.h>

/* First-in, first-out scheduling at `priority`, or as near as the user's limit allows. */
bool realtime_raise(pthread_t thread, int priority);

/* Keeps the process's pages in memory once they have been touched. */
bool realtime_lock_memory(void);

/* Starts a thread that the signals sent to the process never interrupt. `name` shows in `top`. */
bool realtime_start_thread(pthread_t *thread, const char *name, void *(*run)(void *),
                           void *context);

#endif
