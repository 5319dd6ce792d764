#include "engine/mix/mailbox.h"

#include "base/clock.h"
#include "base/text.h"

#include <string.h>

/* Room for a few commands to each of the most objects that there can be. */
enum { QUEUE_LENGTH = 16 * MAX_OBJECTS };
/* In `spare`, beside the snapshot's index: the reader has not had it yet. */
enum { UNREAD = 4 };
/* Longer than any period, but a stalled card must not hang a controller. */
static const double PATIENCE_S = 0.5, POLL_S = 0.001;

void mailbox_init(Mailbox *mailbox, Pool *pool) {
    queue_init(&mailbox->commands, pool, QUEUE_LENGTH, sizeof(Command));
    pthread_mutex_init(&mailbox->lock, NULL);
    mailbox->reading = 1;
    atomic_init(&mailbox->spare, 2);
}

void mailbox_clear(Mailbox *mailbox) {
    pthread_mutex_destroy(&mailbox->lock);
}

bool mailbox_take(Mailbox *mailbox, Command *command) {
    if (mailbox->commands_taken == atomic_load(&mailbox->commands_sent))
        return false;
    mailbox->commands_taken++;
    return queue_pop(&mailbox->commands, command);
}

EngineState *mailbox_draft(Mailbox *mailbox) {
    return &mailbox->snapshots[mailbox->writing].state;
}

void mailbox_publish(Mailbox *mailbox) {
    mailbox->snapshots[mailbox->writing].commands_taken = mailbox->commands_taken;
    mailbox->writing = atomic_exchange(&mailbox->spare, mailbox->writing | UNREAD) % UNREAD;
}

bool mailbox_send(Mailbox *mailbox, const Command *commands, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (!isfinite(commands[i].value) || !isfinite(commands[i].point.x) ||
            !isfinite(commands[i].point.y))
            return false;
    pthread_mutex_lock(&mailbox->lock);
    const bool fits = count <= QUEUE_LENGTH - queue_count(&mailbox->commands);
    for (size_t i = 0; fits && i < count; i++)
        queue_push(&mailbox->commands, &commands[i]);
    if (fits)
        atomic_fetch_add(&mailbox->commands_sent, count);
    pthread_mutex_unlock(&mailbox->lock);
    return fits;
}

/* Returns with the lock held. */
static const EngineState *lock_latest(Mailbox *mailbox) {
    const uint64_t sent = atomic_load(&mailbox->commands_sent);
    const double deadline_s = clock_now_s() + PATIENCE_S;
    for (;;) {
        pthread_mutex_lock(&mailbox->lock);
        if (atomic_load(&mailbox->spare) & UNREAD)
            mailbox->reading = atomic_exchange(&mailbox->spare, mailbox->reading) % UNREAD;
        const Snapshot *latest = &mailbox->snapshots[mailbox->reading];
        if (latest->state.track_serial != mailbox->named_serial) {
            memset(mailbox->names, 0, sizeof mailbox->names);
            mailbox->named_serial = latest->state.track_serial;
        }
        if (latest->commands_taken >= sent || clock_now_s() > deadline_s)
            return &latest->state;
        pthread_mutex_unlock(&mailbox->lock);
        clock_sleep(POLL_S);
    }
}

void mailbox_read(Mailbox *mailbox, EngineState *state) {
    *state = *lock_latest(mailbox);
    for (size_t i = 0; i < state->object_count; i++)
        if (mailbox->names[i][0])
            memcpy(state->objects[i].name, mailbox->names[i], NAME_BYTES);
    pthread_mutex_unlock(&mailbox->lock);
}

void mailbox_rename(Mailbox *mailbox, size_t object, const char *name) {
    if (object < lock_latest(mailbox)->object_count)
        text_copy_printable(mailbox->names[object], NAME_BYTES, name);
    pthread_mutex_unlock(&mailbox->lock);
}
