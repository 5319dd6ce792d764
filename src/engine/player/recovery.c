#include "engine/player/recovery.h"

#include "base/clock.h"
#include "base/numbers.h"
#include "base/text.h"

#include <inttypes.h>
#include <stdio.h>

static const double FIRST_PAUSE_S = 0.05, LONGEST_PAUSE_S = 2;

/* A card that fails again sooner than this has not really come back, and the pauses keep growing.
 * An underrun says little about the card, so it takes less. */
static const double PROVEN_S = 0.25, PROVEN_AFTER_XRUN_S = 0.02;

/* alsa-lib reports any failure of a plug-in as an underrun, even that its server has died. */
enum { MAX_VAIN_RESTARTS = 3 };

static const double EXPLAIN_AFTER_S = 10; /* a cable that was pulled by mistake is back by then */

enum { UNTHROTTLED_EVENTS = 5 };
static const double FIRST_INTERVAL_S = 10, LONGEST_INTERVAL_S = 3600;

bool throttle_admit(Throttle *throttle, double now_s) {
    if (now_s - throttle->last_event_s > LONGEST_INTERVAL_S)
        throttle->interval_s = 0;
    throttle->last_event_s = now_s;
    if (++throttle->count < UNTHROTTLED_EVENTS)
        return true;
    if (now_s < throttle->quiet_until_s)
        return false;
    throttle->interval_s = clamp(2 * throttle->interval_s, FIRST_INTERVAL_S, LONGEST_INTERVAL_S);
    throttle->quiet_until_s = now_s + throttle->interval_s;
    return true;
}

/* False if the log has had enough of these. */
static bool log_fault(Recovery *recovery, CardFault fault, const char *sequel) {
    Throttle *throttle = fault == FAULT_XRUN ? &recovery->xruns : &recovery->losses;
    if (!throttle_admit(throttle, clock_now_s()))
        return false;
    char tally[48] = "";
    if (throttle->count > 1)
        snprintf(tally, sizeof tally, " (%" PRIu64 " %s so far)", throttle->count,
                 fault == FAULT_XRUN ? "times" : "faults");
    report_notice(recovery->reporter, "%s: the device %s%s; %s", recovery->request->device,
                  card_fault_text(fault, recovery->request->direction), tally, sequel);
    return true;
}

/* Nothing at first, then longer each time. */
static bool pause_before_attempt(Recovery *recovery) {
    const double pause_s = recovery->pause_s;
    recovery->pause_s = clamp(2 * pause_s, FIRST_PAUSE_S, LONGEST_PAUSE_S);
    return recovery->steps->pause(recovery->owner, pause_s);
}

static bool reopen(Recovery *recovery, CardFault fault) {
    const double lost_s = clock_now_s();
    bool logged = log_fault(recovery, fault, "opening it again"), explained = false;
    /* At once: while its old handle is open, a card that is plugged in again gets a new number. */
    recovery->steps->close(recovery->owner);
    for (Error error;;) {
        if (!pause_before_attempt(recovery))
            return false;
        if (recovery->steps->open(recovery->owner, &error))
            break;
        if (explained || clock_now_s() - lost_s < EXPLAIN_AFTER_S)
            continue;
        report_notice(recovery->reporter, "%s; still trying, every %g s", error.message,
                      LONGEST_PAUSE_S);
        logged = explained = true;
    }
    const double away_s = clock_now_s() - lost_s;
    char duration[32];
    if (logged && away_s >= 1)
        report_notice(recovery->reporter, "%s: the device is back after %s",
                      recovery->request->device, text_duration(duration, sizeof duration, away_s));
    return true;
}

bool recovery_run(Recovery *recovery, CardFault fault, double worked_s) {
    const bool xrun = fault == FAULT_XRUN;
    if (worked_s >= (xrun ? PROVEN_AFTER_XRUN_S : PROVEN_S)) {
        recovery->pause_s = 0;
        recovery->vain_restarts = 0;
    }
    if ((xrun || fault == FAULT_SUSPENDED) && recovery->vain_restarts++ < MAX_VAIN_RESTARTS) {
        if (!pause_before_attempt(recovery))
            return false;
        if (recovery->steps->restart(recovery->owner)) {
            if (recovery->vain_restarts == 1)
                log_fault(recovery, fault,
                          xrun ? "if that keeps happening, raise --period" : "playing on");
            return true;
        }
    }
    recovery->vain_restarts = 0;
    return reopen(recovery, xrun ? FAULT_IO : fault);
}
