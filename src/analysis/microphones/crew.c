#include "analysis/microphones/crew.h"

#include "base/denormals.h"
#include "base/numbers.h"

#include <omp.h>
#include <stdatomic.h>

Crew crew_make(int thread_count, const Reporter *reporter, const char *stage) {
    return (Crew){(size_t)clamp(thread_count, 1, MAX_WORKERS), reporter, stage, 0, 1};
}

Crew crew_part(const Crew *crew, double from_share, double to_share) {
    Crew part = *crew;
    part.from_share = lerp(crew->from_share, crew->to_share, from_share);
    part.to_share = lerp(crew->from_share, crew->to_share, to_share);
    return part;
}

bool crew_run(const Crew *crew, size_t task_count, CrewTask run, void *context, Error *error) {
    atomic_size_t next = 0;
    atomic_bool cancelled = false;
#pragma omp parallel num_threads((int)crew->worker_count)
    {
        /* A BLAS that is built on OpenMP then starts no threads under this one. */
        omp_set_num_threads(1);
        const size_t worker = (size_t)omp_get_thread_num();
        const FloatMode mode = denormals_flush();
        for (size_t task = next++; task < task_count && !cancelled; task = next++) {
            const double share =
                lerp(crew->from_share, crew->to_share, (double)task / (double)task_count);
            if (worker == 0 && !report_progress(crew->reporter, crew->stage, share, error))
                cancelled = true;
            else
                run(context, task, worker);
        }
        denormals_restore(mode);
    }
    return !cancelled;
}
