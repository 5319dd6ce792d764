/* Does for the audio thread what it must not do itself: opening tracks, planning their knobs and
 * closing them. Orders are carried out in turn. */
#ifndef WFSMIX_ENGINE_MIX_CHANGER_H
#define WFSMIX_ENGINE_MIX_CHANGER_H

#include "base/queue.h"
#include "engine/mix/loader.h"

#include <pthread.h>

typedef struct TrackOrder {
    size_t index;
    int direction; /* in which to pass over broken tracks */
    double start_s;
    bool with_knob, gapless;
} TrackOrder;

typedef struct Changer {
    Loader *loader;
    Queue orders, deliveries;
    _Atomic uint64_t latest_ticket; /* older orders for a track are no longer wanted */
    Error failure;                  /* why the latest delivery is empty */
    Wake work;
    pthread_t thread;
    bool has_thread;
    atomic_bool stopping;
} Changer;

/* Failure shows in the pool; clear it all the same. */
void changer_init(Changer *changer, Pool *pool, Loader *loader);
bool changer_start_thread(Changer *changer, Error *error);
/* Closes every track that it still holds. */
void changer_clear(Changer *changer);

/* Without a thread: carries out the orders so far. False if there were none. */
bool changer_serve(Changer *changer);

/* --- The audio thread. The first three return false if there is no room: ask again later. */

/* Replaces any earlier order for a track. */
bool changer_order(Changer *changer, const TrackOrder *order);
bool changer_plan_knob(Changer *changer, Track *track);
bool changer_retire(Changer *changer, Track *track);

/* Whether the latest order has been answered; the track is NULL if none could be opened. */
bool changer_collect(Changer *changer, Track **track);

#endif
