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

bool recovery_begin(Recovery *recovery, CardFault fault, double worked_s) {
    const CardRequest *request = recovery->request;
    const bool xrun = fault == FAULT_XRUN, restartable = xrun || fault == FAULT_SUSPENDED;
    if (worked_s >= (xrun ? PROVEN_AFTER_XRUN_S : PROVEN_S))
        recovery->pause_s = 0;
    recovery->failed_s = clock_now_s();
    recovery->explained = false;
    Throttle *throttle = xrun ? &recovery->xruns : &recovery->losses;
    const bool admitted = throttle_admit(throttle, recovery->failed_s);
    recovery->announced = admitted && !restartable;
    if (!admitted)
        return restartable;
    char tally[48] = "";
    if (throttle->count > 1)
        snprintf(tally, sizeof tally, " (%" PRIu64 " %s so far)", throttle->count,
                 xrun ? "times" : "faults");
    report_notice(recovery->reporter, "%s: the device %s%s; %s", request->device,
                  card_fault_text(fault, request->direction), tally,
                  xrun          ? "if that keeps happening, raise --period"
                  : restartable ? "starting it again"
                                : "opening it again");
    return restartable;
}

double recovery_next_pause_s(Recovery *recovery) {
    const double pause_s = recovery->pause_s;
    recovery->pause_s = clamp(2 * pause_s, FIRST_PAUSE_S, LONGEST_PAUSE_S);
    return pause_s;
}

void recovery_attempt_failed(Recovery *recovery, const Error *error) {
    if (recovery->explained || clock_now_s() - recovery->failed_s < EXPLAIN_AFTER_S)
        return;
    report_notice(recovery->reporter, "%s; still trying, every %g s", error->message,
                  LONGEST_PAUSE_S);
    recovery->explained = recovery->announced = true;
}

void recovery_end(Recovery *recovery) {
    const double away_s = clock_now_s() - recovery->failed_s;
    char duration[32];
    if (recovery->announced && away_s >= 1)
        report_notice(recovery->reporter, "%s: the device is back after %s",
                      recovery->request->device, text_duration(duration, sizeof duration, away_s));
}
