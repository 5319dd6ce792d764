#include "engine/mix/changer.h"

#include <string.h>

enum { QUEUE_LENGTH = 64 };

typedef enum OrderKind { ORDER_OPEN, ORDER_PLAN, ORDER_RETIRE } OrderKind;

typedef struct Order {
    OrderKind kind;
    Track *track;
    TrackOrder wanted;
    uint64_t ticket;
} Order;

typedef struct Delivery {
    Track *track;
    uint64_t ticket;
} Delivery;

void changer_init(Changer *changer, Pool *pool, Loader *loader) {
    changer->loader = loader;
    queue_init(&changer->orders, pool, QUEUE_LENGTH, sizeof(Order));
    queue_init(&changer->deliveries, pool, QUEUE_LENGTH, sizeof(Delivery));
    wake_init(&changer->work);
}

static bool is_wanted(Changer *changer, const Order *order) {
    return order->ticket == atomic_load(&changer->latest_ticket) &&
           !atomic_load(&changer->stopping);
}

static Track *open_entry(Loader *loader, const TrackOrder *wanted, Error *error) {
    Source *source =
        loader_open_source(loader, wanted->index, wanted->start_s, wanted->gapless, error);
    Track *track =
        source ? loader_make_track(loader, source, wanted->index, wanted->start_s, error) : NULL;
    if (track && wanted->with_knob && !loader_plan_knob(loader, track, error)) {
        track_destroy(track);
        return NULL;
    }
    return track;
}

static void open_track(Changer *changer, const Order *order) {
    TrackOrder wanted = order->wanted;
    Delivery delivery = {NULL, order->ticket};
    Error error = {0};
    for (size_t tries = 0; is_wanted(changer, order); wanted.start_s = 0) {
        delivery.track = open_entry(changer->loader, &wanted, &error);
        if (delivery.track ||
            !loader_skip(changer->loader, &wanted.index, wanted.direction, &tries, &error))
            break;
    }
    const bool still_wanted = is_wanted(changer, order);
    if (still_wanted && !delivery.track)
        changer->failure = error;
    if (!(still_wanted && queue_push(&changer->deliveries, &delivery)) && delivery.track)
        track_destroy(delivery.track);
}

bool changer_serve(Changer *changer) {
    bool any = false;
    for (Order order; queue_pop(&changer->orders, &order); any = true) {
        Error error;
        if (order.kind == ORDER_OPEN)
            open_track(changer, &order);
        else if (order.kind == ORDER_RETIRE)
            track_destroy(order.track);
        else if (!atomic_load(&changer->stopping) &&
                 !loader_plan_knob(changer->loader, order.track, &error))
            report_notice(changer->loader->setup->reporter, "the knob does not work: %s",
                          error.message);
        if (changer->loader->news)
            wake_signal(changer->loader->news);
    }
    return any;
}

static void *serve_until_stopped(void *context) {
    Changer *changer = context;
    while (!atomic_load(&changer->stopping)) {
        changer_serve(changer);
        wake_wait(&changer->work, 1);
    }
    return NULL;
}

bool changer_start_thread(Changer *changer, Error *error) {
    const int status = pthread_create(&changer->thread, NULL, serve_until_stopped, changer);
    changer->has_thread = status == 0;
    return status == 0 || FAIL(error, "cannot start a thread: %s", strerror(status));
}

void changer_clear(Changer *changer) {
    atomic_store(&changer->stopping, true);
    wake_signal(&changer->work);
    if (changer->has_thread)
        pthread_join(changer->thread, NULL);
    changer_serve(changer);
    Delivery delivery;
    while (queue_pop(&changer->deliveries, &delivery))
        if (delivery.track)
            track_destroy(delivery.track);
    wake_destroy(&changer->work);
}

static bool place_order(Changer *changer, const Order *order) {
    const bool placed = queue_push(&changer->orders, order);
    wake_signal(&changer->work);
    return placed;
}

bool changer_order(Changer *changer, const TrackOrder *order) {
    const uint64_t ticket = atomic_fetch_add(&changer->latest_ticket, 1) + 1;
    return place_order(changer, &(Order){.kind = ORDER_OPEN, .wanted = *order, .ticket = ticket});
}

bool changer_plan_knob(Changer *changer, Track *track) {
    return place_order(changer, &(Order){.kind = ORDER_PLAN, .track = track});
}

bool changer_retire(Changer *changer, Track *track) {
    return place_order(changer, &(Order){.kind = ORDER_RETIRE, .track = track});
}

bool changer_collect(Changer *changer, Track **track) {
    for (const Delivery *delivery; (delivery = queue_peek(&changer->deliveries, 0));) {
        const bool wanted = delivery->ticket == atomic_load(&changer->latest_ticket);
        if (!wanted && delivery->track && !changer_retire(changer, delivery->track))
            return false;
        if (wanted)
            *track = delivery->track;
        queue_drop(&changer->deliveries);
        if (wanted)
            return true;
    }
    return false;
}
