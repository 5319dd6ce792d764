/* Brings a failed card back, with pauses between attempts and a log that does not flood. */
#ifndef WFSMIX_ENGINE_PLAYER_RECOVERY_H
#define WFSMIX_ENGINE_PLAYER_RECOVERY_H

#include "base/reporter.h"
#include "io/card/card.h"

#include <stdint.h>

/* Lets an event that repeats into the log ever more rarely, down to once an hour. Starts as {0}. */
typedef struct Throttle {
    uint64_t count;
    double last_event_s, quiet_until_s, interval_s;
} Throttle;

/* Counts an event, and says whether to log it. */
bool throttle_admit(Throttle *throttle, double now_s);

/* What recovering takes of the card's owner. */
typedef struct RecoverySteps {
    bool (*pause)(void *owner, double duration_s); /* false gives up */
    bool (*restart)(void *owner);
    void (*close)(void *owner);
    bool (*open)(void *owner, Error *error);
} RecoverySteps;

/* Starts with the first four fields set. */
typedef struct Recovery {
    const RecoverySteps *steps;
    void *owner;
    const CardRequest *request;
    const Reporter *reporter;
    double pause_s; /* before the next attempt */
    int vain_restarts;
    Throttle xruns, losses;
} Recovery;

/* For a fault that came after the card had run for `worked_s`. Returns once the card works, or
 * false if the owner gave up. */
bool recovery_run(Recovery *recovery, CardFault fault, double worked_s);

#endif
