#include "control/desk.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

struct Desk {
    Engine *engine;
    const char *save_folder;
    atomic_uint_fast64_t clients;
    atomic_bool saving;
    pthread_mutex_t lock; /* for what follows */
    History history;
    EngineState state;
};

Desk *desk_create(Engine *engine, const char *save_folder) {
    Desk *desk = calloc(1, sizeof *desk);
    if (!desk)
        return NULL;
    desk->engine = engine;
    desk->save_folder = save_folder;
    pthread_mutex_init(&desk->lock, NULL);
    return desk;
}

void desk_destroy(Desk *desk) {
    if (!desk)
        return;
    pthread_mutex_destroy(&desk->lock);
    free(desk);
}

Engine *desk_engine(const Desk *desk) {
    return desk->engine;
}

uint64_t desk_new_client(Desk *desk) {
    return atomic_fetch_add(&desk->clients, 1);
}

bool desk_apply(Desk *desk, Gesture gesture, const Change *change) {
    pthread_mutex_lock(&desk->lock);
    if (history_wants(&desk->history, gesture, change)) {
        engine_state(desk->engine, &desk->state);
        history_record(&desk->history, gesture, change, &desk->state);
    }
    pthread_mutex_unlock(&desk->lock);
    return change_send(change, desk->engine);
}

bool desk_can_undo(Desk *desk, const EngineState *state) {
    pthread_mutex_lock(&desk->lock);
    const bool can = history_can_undo(&desk->history, state);
    pthread_mutex_unlock(&desk->lock);
    return can;
}

void desk_undo(Desk *desk) {
    pthread_mutex_lock(&desk->lock);
    engine_state(desk->engine, &desk->state);
    const Change *inverse = history_undo(&desk->history, &desk->state);
    if (inverse)
        change_send(inverse, desk->engine);
    pthread_mutex_unlock(&desk->lock);
}

typedef struct SaveJob {
    Desk *desk;
    Error *error;
    bool saved;
} SaveJob;

static void *run_save(void *argument) {
    SaveJob *job = argument;
    job->saved = engine_save_scene(job->desk->engine, job->desk->save_folder, job->error);
    return NULL;
}

bool desk_save(Desk *desk, Error *error) {
    if (!desk->save_folder)
        return FAIL(error, "there is no place to save to; start the player with --save DIR");
    if (atomic_exchange(&desk->saving, true))
        return FAIL(error, "the scene is being saved already; try again in a moment");
    /* Saving may analyse a track, for which a web server thread's stack of 100 KB is too small. */
    SaveJob job = {.desk = desk, .error = error};
    pthread_t thread;
    const int status = pthread_create(&thread, NULL, run_save, &job);
    if (status == 0)
        pthread_join(thread, NULL);
    else
        error_set(error, "cannot start to save: %s", strerror(status));
    atomic_store(&desk->saving, false);
    return job.saved;
}
