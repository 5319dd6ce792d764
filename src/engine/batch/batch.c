#include "engine/batch/run.h"

#include "io/catalogue/report.h"
#include "io/file_path.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool prepare(Batch *batch, Error *error) {
    const BatchRequest *request = batch->request;
    if (request->by_album && isnan(request->settings->loudness_lufs))
        return FAIL_USAGE(error, "--album goes with --loudness, such as --loudness -23");
    if (!batch_describe_settings(batch, error) ||
        !listing_read(&batch->listing, request->inputs, request->input_count,
                      request->output_folder, request->reporter, error))
        return false;
    if (batch->listing.count == 0)
        return FAIL(error, "%s: no audio files found", request->inputs[0]);
    return batch_state_load(&batch->state, request->output_folder, request->reporter, error) &&
           batch_plan(batch, error);
}

static bool run_on_due(Batch *batch, const char *stage, StepFunction function, Error *error) {
    for (size_t i = 0; i < batch->track_count; i++)
        batch->tracks[i].chosen = batch->tracks[i].status == TRACK_DUE;
    return batch_run_stage(batch, stage, function, error);
}

static bool foresee(const Batch *batch, BatchSummary *summary, Error *error) {
    const BatchRequest *request = batch->request;
    for (const Track *track = batch->tracks; track < batch->tracks + batch->track_count; track++)
        if (track->status == TRACK_DUE)
            request->foresee(request->reporter ? request->reporter->context : NULL,
                             track->file->path, track->output_path);
    return batch_check_space(batch, summary, error);
}

/* Whether an earlier record that no track has now tells of something that is gone. */
static bool is_obsolete(const Batch *batch, const TrackRecord *record) {
    const size_t root_bytes = strlen(batch->listing.root);
    if (record_failed(record))
        return access(record->source, F_OK) != 0 ||
               (strncmp(record->source, batch->listing.root, root_bytes) == 0 &&
                record->source[root_bytes] == '/');
    char *path = file_path_join(batch->request->output_folder, record->output);
    const bool gone = path && access(path, F_OK) != 0;
    free(path);
    return gone;
}

static bool tidy_records(Batch *batch, Error *error) {
    const BatchState *state = &batch->state;
    bool *in_use = POOL_TAKE(&batch->pool, bool, state->count + 1);
    if (!in_use)
        return FAIL_MEMORY(error);
    for (const Track *track = batch->tracks; track < batch->tracks + batch->track_count; track++) {
        if (track->before)
            in_use[track->before - state->records] = true;
        if (track->before && track->status == TRACK_UNCHANGED &&
            !track_refresh_record(batch, track, error))
            return false;
    }
    for (size_t i = 0; i < state->count; i++)
        if (!in_use[i] && is_obsolete(batch, &state->records[i]))
            batch_state_forget(batch->request->output_folder, state->records[i].output);
    return true;
}

/* From the records as they are now, which include other shards'. Under the lock, the last shard to
 * finish is also the last to write. */
static bool write_report(const char *folder, BatchSummary *summary, Error *error) {
    BatchState state = {0};
    const int lock = batch_state_lock(folder);
    summary->reported =
        batch_state_load(&state, folder, NULL, error) &&
        report_save(folder, state.records, state.count, &summary->doubtful_count, error);
    if (lock >= 0)
        close(lock);
    batch_state_clear(&state);
    return summary->reported;
}

static void report_limiting(const Batch *batch) {
    size_t count = 0;
    for (size_t i = 0; i < batch->track_count; i++)
        count += batch->tracks[i].limited;
    if (count > 0)
        report_notice(batch->request->reporter,
                      "%s: the limiter acted on %zu of the tracks; the report says how much",
                      batch->request->output_folder, count);
}

static bool execute(Batch *batch, BatchSummary *summary, Error *error) {
    const BatchRequest *request = batch->request;
    batch_remove_leftovers(batch);
    if (!batch_check_space(batch, summary, error) ||
        !batch_state_create(request->output_folder, error))
        return false;
    /* Measuring takes long, and can make more tracks due: so space is checked on both sides. */
    if (request->by_album &&
        !(batch_settle_albums(batch, error) && batch_check_space(batch, summary, error)))
        return false;
    if (!tidy_records(batch, error))
        return false;
    const bool finished = run_on_due(batch, "rendering", track_render, error);
    report_limiting(batch);
    Error lesser;
    return write_report(request->output_folder, summary, finished ? error : &lesser) && finished;
}

static void count_tracks(const Batch *batch, BatchSummary *summary) {
    summary->passed_over_count = batch->listing.passed_over_count;
    summary->failed_count = batch->listing.unreadable_count;
    for (const Track *track = batch->tracks; track < batch->tracks + batch->track_count; track++) {
        summary->track_count += track->status != TRACK_ELSEWHERE;
        summary->rendered_count += track->status == TRACK_RENDERED;
        summary->unchanged_count += track->status == TRACK_UNCHANGED;
        summary->failed_count += track->status == TRACK_FAILED;
    }
}

bool batch_run(const BatchRequest *request, BatchSummary *summary, Error *error) {
    Batch batch = {.request = request};
    *summary = (BatchSummary){0};
    const bool done =
        prepare(&batch, error) && run_on_due(&batch, "checking", track_check, error) &&
        (request->foresee ? foresee(&batch, summary, error) : execute(&batch, summary, error));
    count_tracks(&batch, summary);
    for (size_t i = 0; i < batch.track_count; i++)
        loudness_destroy(batch.tracks[i].loudness);
    batch_state_clear(&batch.state);
    listing_clear(&batch.listing);
    pool_release(&batch.pool);
    return done;
}

/* Of the records for one input and output, which lie side by side, keeps one: a success if any. */
static void drop_repeats(BatchState *state) {
    size_t kept = 0;
    for (size_t i = 0; i < state->count; i++) {
        const TrackRecord *record = &state->records[i];
        TrackRecord *last = kept ? &state->records[kept - 1] : NULL;
        if (!last || strcmp(last->output, record->output) != 0 ||
            last->content_fingerprint != record->content_fingerprint)
            state->records[kept++] = *record;
        else if (record_failed(last))
            *last = *record;
    }
    state->count = kept;
}

bool batch_merge(const char *const *folders, size_t count, const char *output_folder,
                 const Reporter *reporter, BatchSummary *summary, Error *error) {
    BatchState state = {0};
    bool going = true;
    for (size_t i = 0; going && i < count; i++)
        going = batch_state_exists(folders[i])
                    ? batch_state_load(&state, folders[i], reporter, error)
                    : FAIL(error,
                           "%s: no batch has written here; name the folders that were given "
                           "to -o",
                           folders[i]);
    drop_repeats(&state);
    *summary = (BatchSummary){.track_count = state.count};
    for (size_t i = 0; i < state.count; i++)
        summary->failed_count += record_failed(&state.records[i]);
    summary->unchanged_count = state.count - summary->failed_count;
    summary->reported =
        going && file_path_make_folder(output_folder, error) &&
        report_save(output_folder, state.records, state.count, &summary->doubtful_count, error);
    batch_state_clear(&state);
    return summary->reported;
}
