#include "control/change.h"

#include "base/clock.h"

#define QUEUE_PATIENCE_S 0.25 /* longer than the longest period */
#define QUEUE_RETRY_S 0.001

bool change_send(const Change *change, Engine *engine) {
    const double deadline_s = clock_now_s() + QUEUE_PATIENCE_S;
    while (change->count > 0 && !engine_send(engine, change->commands, change->count)) {
        if (clock_now_s() > deadline_s)
            return false;
        clock_sleep(QUEUE_RETRY_S);
    }
    if (change->renames)
        engine_rename(engine, change->renamed_object, change->name);
    return true;
}
