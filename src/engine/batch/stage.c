/* Spreads tracks over threads, and adds up their progress. */
#include "engine/batch/run.h"

#include "base/clock.h"
#include "base/numbers.h"

#include <pthread.h>
#include <stdlib.h>

#define UPDATE_S 0.1

/* The pace of the first moments says little. */
#define ESTIMATE_AFTER_S 1.0

/* Opening a track costs about as much as this much of its sound. */
#define OVERHEAD_S 1.0

typedef struct Stage {
    const Batch *batch;
    StepFunction function;
    Track **queue;
    int threads_per_track;
    double began_s, total_work;

    pthread_mutex_t lock; /* over the rest, and over calls to the user */
    BatchProgress progress;
    size_t taken_count;
    double done_work, updated_s;
    bool stopped;
    Error cause;
} Stage;

typedef struct Worker {
    Stage *stage;
    pthread_t thread;
    double work, share; /* of the track in hand */
} Worker;

static double work_of(const Track *track) {
    return track->duration_s + OVERHEAD_S;
}

static void stop(Stage *stage, const Error *cause) {
    if (!stage->stopped)
        stage->cause = *cause;
    stage->stopped = true;
}

/* Under the lock. */
static void advance(Worker *worker, double share) {
    Stage *stage = worker->stage;
    const BatchRequest *request = stage->batch->request;
    if (share > worker->share) {
        stage->done_work += worker->work * (share - worker->share);
        worker->share = share;
    }
    const double now_s = clock_now_s(), elapsed_s = now_s - stage->began_s;
    if (!request->progress || now_s - stage->updated_s < UPDATE_S)
        return;
    stage->updated_s = now_s;
    const double done = fmin(stage->done_work / stage->total_work, 1);
    stage->progress.share = done;
    stage->progress.left_s =
        elapsed_s > ESTIMATE_AFTER_S && done > 0 ? elapsed_s * (1 - done) / done : -1;
    if (!request->progress(request->reporter ? request->reporter->context : NULL, &stage->progress))
        stop(stage, &(Error){.message = "interrupted"});
}

static bool on_progress(void *context, const char *name, double share) {
    (void)name;
    Worker *worker = context;
    pthread_mutex_lock(&worker->stage->lock);
    advance(worker, fmin(share, 1));
    const bool going = !worker->stage->stopped;
    pthread_mutex_unlock(&worker->stage->lock);
    return going;
}

static void on_notice(void *context, const char *message) {
    report_notice(((Worker *)context)->stage->batch->request->reporter, "%s", message);
}

static void *work(void *context) {
    Worker *worker = context;
    Stage *stage = worker->stage;
    const Reporter reporter = {on_notice, on_progress, worker};
    pthread_mutex_lock(&stage->lock);
    while (!stage->stopped && stage->taken_count < stage->progress.count) {
        const Step step = {stage->batch, stage->queue[stage->taken_count++],
                           stage->threads_per_track, &reporter};
        worker->work = work_of(step.track);
        worker->share = 0;
        pthread_mutex_unlock(&stage->lock);
        Error error = {0};
        const bool going = stage->function(&step, &error);
        pthread_mutex_lock(&stage->lock);
        if (!going)
            stop(stage, &error);
        stage->progress.done_count += going;
        advance(worker, going);
    }
    pthread_mutex_unlock(&stage->lock);
    return NULL;
}

/* So that no core is left alone with a long track at the end. */
static int longest_first(const void *first, const void *second) {
    const Track *a = *(Track *const *)first, *b = *(Track *const *)second;
    if (a->duration_s != b->duration_s)
        return a->duration_s > b->duration_s ? -1 : 1;
    return a < b ? -1 : a > b;
}

/* This thread is the first worker; where others cannot start, it does their part. */
static void run_workers(Stage *stage, Worker *workers, size_t count) {
    size_t started = 1;
    for (size_t i = 0; i < count; i++)
        workers[i].stage = stage;
    while (started < count &&
           pthread_create(&workers[started].thread, NULL, work, &workers[started]) == 0)
        started++;
    work(&workers[0]);
    for (size_t i = 1; i < started; i++)
        pthread_join(workers[i].thread, NULL);
}

bool batch_run_stage(Batch *batch, const char *name, StepFunction function, Error *error) {
    const size_t thread_count = (size_t)settings_threads(batch->request->settings);
    Stage stage = {.batch = batch,
                   .function = function,
                   .queue = POOL_TAKE(&batch->pool, Track *, batch->track_count),
                   .began_s = clock_now_s(),
                   .lock = PTHREAD_MUTEX_INITIALIZER,
                   .progress = {.stage = name}};
    Worker *workers = POOL_TAKE(&batch->pool, Worker, thread_count);
    if (!stage.queue || !workers)
        return FAIL_MEMORY(error);
    for (Track *track = batch->tracks; track < batch->tracks + batch->track_count; track++) {
        if (track->chosen) {
            stage.queue[stage.progress.count++] = track;
            stage.total_work += work_of(track);
        }
    }
    if (stage.progress.count == 0)
        return true;
    qsort(stage.queue, stage.progress.count, sizeof *stage.queue, longest_first);
    const size_t worker_count = min_size(thread_count, stage.progress.count);
    stage.threads_per_track = (int)(thread_count / worker_count);
    run_workers(&stage, workers, worker_count);
    pthread_mutex_destroy(&stage.lock);
    if (stage.stopped)
        *error = stage.cause;
    return !stage.stopped;
}
