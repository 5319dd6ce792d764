/* Undo. Each gesture leaves the change that restores what it touched, and nothing else, so undoing
 * a drag does not disturb what a console or a head tracker did meanwhile. */
#ifndef WFSMIX_CONTROL_HISTORY_H
#define WFSMIX_CONTROL_HISTORY_H

#include "control/change.h"
#include "engine/state.h"

enum { HISTORY_STEPS = 50 };

/* Names a run of changes that is undone as one, such as a drag. */
typedef struct Gesture {
    uint64_t client, number;
} Gesture;

typedef struct HistoryStep {
    Gesture gesture;
    Change inverse;
} HistoryStep;

/* Empty when zeroed. It holds the steps of one track. */
typedef struct History {
    HistoryStep steps[HISTORY_STEPS]; /* a ring */
    size_t first, count;
    uint64_t track_serial;
} History;

/* Whether history_record() would add anything. It needs no snapshot, which may take a period. */
bool history_wants(const History *history, Gesture gesture, const Change *change);

/* Before a change is made. The transport, the master level, the panic mute and speakers are left
 * out: an undo must not make a room loud. */
void history_record(History *history, Gesture gesture, const Change *change,
                    const EngineState *before);

bool history_can_undo(const History *history, const EngineState *state);

/* Takes the last step off. The result is valid until the next call; NULL if there is none. */
const Change *history_undo(History *history, const EngineState *state);

#endif
