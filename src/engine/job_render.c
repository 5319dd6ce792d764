/* Rendering to a file: the engine on one thread, and the writing on another if there is one. */
#include "engine/jobs.h"

#include "base/denormals.h"
#include "base/numbers.h"
#include "base/queue.h"
#include "base/wake.h"
#include "dsp/kernels/block.h"
#include "engine/engine.h"
#include "engine/inputs.h"

#include <errno.h>
#include <omp.h>
#include <string.h>
#include <unistd.h>

/* A chunk is large enough to make a write cheap, and small enough to stay in the cache. */
enum { CHUNK_BYTES = 256 << 10, CHUNKS = 16 };

typedef struct Chunk {
    size_t frames;
    _Alignas(POOL_ALIGNMENT) float samples[];
} Chunk;

typedef struct Job {
    Engine *engine;
    AudioWriter *writer;
    const Reporter *reporter;
    const BlockKernels *kernels;
    size_t channel_count, chunk_frames;
    int64_t frame_count;

    Queue chunks;
    Wake filled, emptied;
    atomic_bool rendering_over, writing_failed;
    bool rendering_failed;
    Error rendering_error, writing_error;
} Job;

/* Queues a chunk; false after the last one. There is room. */
static bool render_chunk(Job *job) {
    Chunk *chunk = queue_reserve(&job->chunks);
    EngineStatus status = ENGINE_BLOCK;
    for (chunk->frames = 0; chunk->frames + BLOCK_FRAMES <= job->chunk_frames;) {
        EngineBlock block;
        status = engine_process_waiting(job->engine, &block);
        if (status != ENGINE_BLOCK)
            break;
        job->kernels->interleave(chunk->samples + chunk->frames * job->channel_count,
                                 block.channels, job->channel_count, block.frames);
        chunk->frames += block.frames;
    }
    job->frame_count += (int64_t)chunk->frames;
    queue_commit(&job->chunks);
    if (status == ENGINE_FAILED)
        job->rendering_error = *engine_failure(job->engine);
    job->rendering_failed = status == ENGINE_FAILED ||
                            !report_progress(job->reporter, "rendering",
                                             engine_progress(job->engine), &job->rendering_error);
    return status == ENGINE_BLOCK && !job->rendering_failed;
}

static bool write_queued(Job *job) {
    for (const Chunk *chunk; (chunk = queue_peek(&job->chunks, 0)); queue_drop(&job->chunks)) {
        if (!audio_writer_write(job->writer, chunk->samples, chunk->frames, &job->writing_error)) {
            atomic_store(&job->writing_failed, true);
            return false;
        }
    }
    return true;
}

static void render_and_write(Job *job) {
    for (bool more = true; more;) {
        more = render_chunk(job);
        more = write_queued(job) && more;
    }
}

static void render_all(Job *job) {
    for (bool more = true; more && !atomic_load(&job->writing_failed);) {
        if (queue_count(&job->chunks) == CHUNKS) {
            wake_wait(&job->emptied, 1);
            continue;
        }
        more = render_chunk(job);
        if (queue_count(&job->chunks) >= CHUNKS / 4)
            wake_signal(&job->filled);
    }
    atomic_store(&job->rendering_over, true);
    wake_signal(&job->filled);
}

static void write_all(Job *job) {
    for (bool more = true; more;) {
        const bool last = atomic_load(&job->rendering_over);
        more = write_queued(job) && !last;
        wake_signal(&job->emptied);
        if (more)
            wake_wait(&job->filled, 0.1);
    }
}

static bool pump(Job *job, int thread_count, Error *error) {
    const size_t frame_bytes = job->channel_count * sizeof(float);
    job->chunk_frames = max_size(CHUNK_BYTES / frame_bytes, 2 * BLOCK_FRAMES);
    Pool pool = {0};
    queue_init(&job->chunks, &pool, thread_count > 1 ? CHUNKS : 1,
               sizeof(Chunk) + job->chunk_frames * frame_bytes);
    if (pool.failed)
        return FAIL_MEMORY(error);
    wake_init(&job->filled);
    wake_init(&job->emptied);
#pragma omp parallel num_threads(2) if (thread_count > 1)
    {
        const FloatMode mode = denormals_flush();
        if (omp_get_num_threads() == 1)
            render_and_write(job);
        else if (omp_get_thread_num() == 0)
            render_all(job);
        else
            write_all(job);
        denormals_restore(mode);
    }
    wake_destroy(&job->filled);
    wake_destroy(&job->emptied);
    pool_release(&pool);
    if (job->rendering_failed || job->writing_failed)
        *error = job->rendering_failed ? job->rendering_error : job->writing_error;
    return !job->rendering_failed && !job->writing_failed;
}

/* Finds a missing track before the others have been rendered in vain. */
static bool check_tracks(const Engine *engine, Error *error) {
    for (size_t i = 1; i < engine_info(engine)->track_count; i++) {
        const char *path = engine_track_path(engine, i);
        if (strcmp(path, "-") != 0 && access(path, R_OK) != 0)
            return FAIL(error, "%s: %s", path, strerror(errno));
    }
    return true;
}

static bool open_output(Job *job, const char *output, const Settings *settings, Error *error) {
    const EngineInfo *info = engine_info(job->engine);
    const AudioLayout layout = {.rate_hz = info->rate_hz,
                                .channel_count = info->channel_count,
                                .format = settings->format,
                                .tags = info->track_count == 1 ? engine_tags(job->engine) : NULL};
    job->channel_count = info->channel_count;
    job->writer = audio_writer_open(output, &layout, error);
    return job->writer;
}

bool job_render(const char *const *inputs, size_t input_count, const char *output,
                const Settings *settings, const Reporter *reporter, RenderSummary *summary,
                Error *error) {
    const EngineSetup setup = {.settings = settings,
                               .inputs = inputs,
                               .input_count = input_count,
                               .reporter = reporter,
                               .first_track = &summary->first_track};
    memset(summary, 0, sizeof *summary);
    if (!inputs_spare(inputs, input_count, settings, output, error))
        return false;
    Job job = {.engine = engine_create(&setup, error),
               .reporter = reporter,
               .kernels = block_kernels(isa_best())};
    const bool done = job.engine && check_tracks(job.engine, error) &&
                      open_output(&job, output, settings, error) &&
                      pump(&job, settings_threads(settings), error) &&
                      audio_writer_commit(job.writer, error);
    if (done)
        engine_summarise(job.engine, summary);
    summary->frame_count = job.frame_count;
    if (job.writer)
        audio_writer_close(job.writer);
    engine_destroy(job.engine);
    return done;
}

void job_report_limiting(const RenderSummary *summary, const char *output, const Settings *settings,
                         const Reporter *reporter) {
    if (summary->limiting_db > 0)
        report_notice(
            reporter,
            "%s: the limiter took off up to %.1f dB, for %.1f s in all; --gain %.0f avoids that",
            output, summary->limiting_db, summary->limited_s,
            floor(settings->gain_db - summary->limiting_db));
}
