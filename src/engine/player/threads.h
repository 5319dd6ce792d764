/* The player's two threads and what they share. For this folder only.
 *
 * The audio thread moves samples and does nothing else. At a fault it hands the outlet to the
 * keeper, which may allocate, block and log, and which hands it back once the card works again. */
#ifndef WFSMIX_ENGINE_PLAYER_THREADS_H
#define WFSMIX_ENGINE_PLAYER_THREADS_H

#include "base/wake.h"
#include "engine/player/outlet.h"
#include "engine/player/player.h"

#include <pthread.h>

typedef struct PlayerThread {
    pthread_t handle;
    bool started;
    Wake wake;
    _Atomic double seen_s; /* when it last came round its loop */
    atomic_bool done;
} PlayerThread;

struct Player {
    Feed feed;
    const Reporter *reporter;
    CardInfo first_card;
    PlayerThread audio, keeper;
    Wake news;            /* for the thread that waits for the end */
    atomic_bool released; /* the audio thread has its priority, and may begin */
    atomic_bool stop_wanted;

    /* These belong to the keeper while `in_repair` is set, and otherwise to the audio thread. */
    atomic_bool in_repair;
    Outlet outlet;
    CardFault fault;
    double worked_s; /* of sound since the card last started */

    /* Written by the audio thread. */
    _Atomic CardState card_state;
    _Atomic double load, heard_s;
    _Atomic uint64_t xruns, other_faults, starvations;
    atomic_bool feed_failed;
};

/* Both take the Player. */
void *audio_thread_run(void *context);
void *keeper_run(void *context);

static inline Health player_health(const Player *player) {
    return (Health){.card = player->card_state,
                    .load = player->load,
                    .underruns = player->xruns + player->starvations};
}

#endif
