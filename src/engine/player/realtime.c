#include "engine/player/realtime.h"

#include "base/bounds.h"

#include <sched.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/resource.h>

/* Raises a soft limit to the hard one, and returns it. */
static rlim_t widen_limit(int resource) {
    struct rlimit limit = {0};
    getrlimit(resource, &limit);
    limit.rlim_cur = limit.rlim_max;
    return setrlimit(resource, &limit) == 0 ? limit.rlim_max : 0;
}

static bool schedule(pthread_t thread, int priority) {
    const struct sched_param parameters = {.sched_priority = priority};
    return pthread_setschedparam(thread, SCHED_FIFO | SCHED_RESET_ON_FORK, &parameters) == 0;
}

bool realtime_raise(pthread_t thread, int priority) {
    const rlim_t allowed = widen_limit(RLIMIT_RTPRIO);
    return schedule(thread, priority) ||
           (allowed > 0 && allowed < (rlim_t)priority && schedule(thread, (int)allowed));
}

/* Under a limit, locking future pages as well would make allocations fail once it is reached. */
bool realtime_lock_memory(void) {
    const bool unlimited = widen_limit(RLIMIT_MEMLOCK) == RLIM_INFINITY;
    return mlockall(MCL_CURRENT | MCL_ONFAULT | (unlimited ? MCL_FUTURE : 0)) == 0;
}

bool realtime_start_thread(pthread_t *thread, const char *name, void *(*run)(void *),
                           void *context) {
    static const int FROM_OUTSIDE[] = {SIGINT, SIGTERM, SIGHUP, SIGTSTP, SIGCONT, SIGWINCH};
    sigset_t blocked, before;
    sigemptyset(&blocked);
    for (size_t i = 0; i < COUNT_OF(FROM_OUTSIDE); i++)
        sigaddset(&blocked, FROM_OUTSIDE[i]);
    pthread_sigmask(SIG_BLOCK, &blocked, &before);
    const bool started = pthread_create(thread, NULL, run, context) == 0;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    if (started)
        pthread_setname_np(*thread, name);
    return started;
}
