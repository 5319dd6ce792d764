/* When to try a failed card again, and what to say about it. Playback and capture share it. */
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

/* Starts as {.request = ..., .reporter = ...}. */
typedef struct Recovery {
    const CardRequest *request;
    const Reporter *reporter;
    double pause_s;  /* before the next attempt */
    double failed_s; /* when the present fault came */
    bool announced, explained;
    Throttle xruns, losses;
} Recovery;

/* Logs a fault that came after the card had worked for `worked_s` of sound. Returns whether
 * card_restart() is worth trying; otherwise the card has to be opened again. */
bool recovery_begin(Recovery *recovery, CardFault fault, double worked_s);

/* How long to wait before the next attempt: nothing at first, then longer each time. */
double recovery_next_pause_s(Recovery *recovery);

void recovery_attempt_failed(Recovery *recovery, const Error *error);
void recovery_end(Recovery *recovery);

#endif
