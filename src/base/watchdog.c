#include "base/watchdog.h"

#include "base/clock.h"

#include <errno.h>
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

static const double LOOK_EVERY_S = 0.05;

typedef struct Job {
    void (*work)(void *context);
    atomic_int owners; /* the caller and the thread; the last to let go frees it */
    max_align_t context[];
} Job;

static void let_go(Job *job) {
    if (atomic_fetch_sub(&job->owners, 1) == 1)
        free(job);
}

static void *run_job(void *argument) {
    Job *job = argument;
    job->work(job->context);
    let_go(job);
    return NULL;
}

/* 0 if the clock cannot be read, as when its thread has just ended. */
static double read_clock_s(clockid_t clock) {
    struct timespec now = {0};
    clock_gettime(clock, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static bool join_or_abandon(pthread_t thread, double limit_s) {
    clockid_t clock;
    const bool timed = pthread_getcpuclockid(thread, &clock) == 0;
    while (!timed || read_clock_s(clock) <= limit_s) {
        const struct timespec until = clock_timespec(read_clock_s(CLOCK_REALTIME) + LOOK_EVERY_S);
        if (pthread_timedjoin_np(thread, NULL, &until) != ETIMEDOUT)
            return true;
    }
    pthread_setschedparam(thread, SCHED_IDLE, &(struct sched_param){0});
    pthread_detach(thread);
    return false;
}

bool watchdog_run(void (*work)(void *context), void *context, size_t context_bytes,
                  double limit_s) {
    Job *job = malloc(sizeof *job + context_bytes);
    if (job) {
        job->work = work;
        atomic_init(&job->owners, 2);
        memcpy(job->context, context, context_bytes);
    }
    pthread_t thread;
    if (!job || pthread_create(&thread, NULL, run_job, job) != 0) {
        free(job);
        work(context); /* unguarded is better than not at all */
        return true;
    }
    const bool finished = join_or_abandon(thread, limit_s);
    if (finished)
        memcpy(context, job->context, context_bytes);
    let_go(job);
    return finished;
}
