/* Between controllers and the audio thread: commands one way, snapshots the other. Controllers take
 * a lock among themselves; the audio thread never does. */
#ifndef WFSMIX_ENGINE_MIX_MAILBOX_H
#define WFSMIX_ENGINE_MIX_MAILBOX_H

#include "base/queue.h"
#include "engine/command.h"
#include "engine/state.h"

#include <pthread.h>

typedef struct Snapshot {
    EngineState state;
    uint64_t commands_taken;
} Snapshot;

typedef struct Mailbox {
    Queue commands;
    _Atomic uint64_t commands_sent; /* rises by a whole batch at once */
    uint64_t commands_taken;

    /* A triple buffer: each side owns one snapshot, and swaps it for the spare. */
    Snapshot snapshots[3];
    unsigned writing, reading;
    atomic_uint spare;

    pthread_mutex_t lock;
    /* Names that controllers gave to the objects of one track; empty where they gave none. */
    char names[MAX_OBJECTS][NAME_BYTES];
    uint64_t named_serial;
} Mailbox;

/* Of a zeroed mailbox. Failure shows in the pool; clear it all the same. */
void mailbox_init(Mailbox *mailbox, Pool *pool);
void mailbox_clear(Mailbox *mailbox);

/* --- The audio thread. */

bool mailbox_take(Mailbox *mailbox, Command *command);

/* Fill in all of this, then publish it. */
EngineState *mailbox_draft(Mailbox *mailbox);
void mailbox_publish(Mailbox *mailbox);

/* --- Any other thread; as in engine.h. */

bool mailbox_send(Mailbox *mailbox, const Command *commands, size_t count);
void mailbox_read(Mailbox *mailbox, EngineState *state);
void mailbox_rename(Mailbox *mailbox, size_t object, const char *name);

#endif
