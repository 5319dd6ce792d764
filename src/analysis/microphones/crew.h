/* Runs independent tasks on OpenMP threads, with progress and cancellation. */
#ifndef WFSMIX_ANALYSIS_MICROPHONES_CREW_H
#define WFSMIX_ANALYSIS_MICROPHONES_CREW_H

#include "base/reporter.h"

#include <stddef.h>

/* Each worker has buffers of its own, so their number bounds the memory. */
enum { MAX_WORKERS = 8 };

/* Who works, and which part of which stage's progress bar their work fills. */
typedef struct Crew {
    size_t worker_count; /* from 1 to MAX_WORKERS */
    const Reporter *reporter;
    const char *stage;
    double from_share, to_share;
} Crew;

Crew crew_make(int thread_count, const Reporter *reporter, const char *stage);

/* The same crew for a part of its work. */
Crew crew_part(const Crew *crew, double from_share, double to_share);

/* What a task computes must not depend on `worker`, which only selects buffers. */
typedef void (*CrewTask)(void *context, size_t task, size_t worker);

/* Runs the tasks in any order, with denormals flushed. Fails only if the user cancels. */
bool crew_run(const Crew *crew, size_t task_count, CrewTask run, void *context, Error *error);

#endif
