/* What a batch does with one track. */
#include "engine/batch/run.h"

#include "base/numbers.h"
#include "base/text.h"
#include "engine/jobs.h"
#include "io/audio_reader.h"
#include "io/catalogue/fingerprint.h"
#include "io/file_path.h"

#include <errno.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* For a file that does not state its length: that of FLAC from a CD. */
#define USUAL_BYTES_PER_S 100000.0
/* A file that claims to be packed tighter is damaged, and must not make the batch seem too large.
 */
#define LEAST_BYTES_PER_S 750.0

/* A track while it is rendered. */
typedef struct Rendering {
    const Step *step;
    Reporter reporter;
    double first_share, last_share; /* of the track's progress, for the pass under way */
    pthread_mutex_t lock;           /* over `warnings`: notices come from the engine's threads */
    char warnings[4096];
    TrackRecord record;
    RecordObject objects[MAX_OBJECTS];
    RenderSummary summary;
} Rendering;

static int64_t file_bytes(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 ? status.st_size : -1;
}

static bool is_unchanged(const Batch *batch, Track *track) {
    const TrackRecord *before = track->before;
    Error unused;
    if (!before || record_failed(before) || strcmp(before->settings, batch->settings_text) != 0 ||
        before->output_bytes == 0 || file_bytes(track->output_path) != before->output_bytes ||
        !fingerprint_status(track->file->path, &track->status_fingerprint, &unused))
        return false;
    return track->status_fingerprint == before->status_fingerprint ||
           (fingerprint_file(track->file->path, &track->content_fingerprint, &unused) &&
            track->content_fingerprint == before->content_fingerprint);
}

/* What is wrong with a file is said when it is rendered. */
static void find_length(Track *track) {
    Error unused;
    AudioReader *reader = audio_reader_open(track->file->path, &(AudioRequest){0}, NULL, &unused);
    if (!reader)
        return;
    const AudioInfo *info = audio_reader_info(reader);
    track->rate_hz = info->rate_hz;
    track->duration_s = info->frame_count == UNKNOWN_LENGTH
                            ? (double)file_bytes(track->file->path) / USUAL_BYTES_PER_S
                            : (double)info->frame_count / info->rate_hz;
    track->duration_s =
        fmin(track->duration_s, (double)file_bytes(track->file->path) / LEAST_BYTES_PER_S);
    audio_reader_close(reader);
}

bool track_check(const Step *step, Error *error) {
    (void)error;
    Track *track = step->track;
    if (is_unchanged(step->batch, track)) {
        track->status = TRACK_UNCHANGED;
        track->duration_s = record_duration_s(track->before);
        track->rate_hz = (int)clamp((double)track->before->rate_hz, 0, MAX_RATE_HZ);
    } else {
        find_length(track);
    }
    return true;
}

bool track_refresh_record(const Batch *batch, const Track *track, Error *error) {
    TrackRecord record = *track->before;
    if (record.status_fingerprint == track->status_fingerprint &&
        record.album_track_count == (int64_t)track->album_track_count &&
        strcmp(record.source, track->file->source) == 0)
        return true;
    record.status_fingerprint = track->status_fingerprint;
    record.album_track_count = (int64_t)track->album_track_count;
    record.source = track->file->source;
    record.input = track->file->name;
    return batch_state_store(batch->request->output_folder, &record, error);
}

static Settings settings_for(const Step *step) {
    Settings settings = *step->batch->request->settings;
    settings.thread_count = step->thread_count;
    return settings;
}

/* A track that cannot be measured will fail again, and be reported, when it is rendered. */
bool track_measure(const Step *step, Error *error) {
    const Settings settings = settings_for(step);
    step->track->loudness =
        loudness_of_track(step->track->file->path, &settings, step->reporter, error);
    return report_progress(step->reporter, "", -1, error);
}

/* A message without the name of the file that it starts with, if that is the track's. */
static const char *without_name(const Track *track, const char *message) {
    const char *const names[] = {track->file->path, track->output_path};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        const size_t bytes = strlen(names[i]);
        if (strncmp(message, names[i], bytes) == 0 && strncmp(message + bytes, ": ", 2) == 0)
            return message + bytes + 2;
    }
    return message;
}

static void tell(const Step *step, const char *message) {
    report_notice(step->reporter, "%s: %s", step->track->file->path,
                  without_name(step->track, message));
}

static void on_notice(void *context, const char *message) {
    Rendering *rendering = context;
    tell(rendering->step, message);
    pthread_mutex_lock(&rendering->lock);
    const size_t used = strlen(rendering->warnings);
    snprintf(rendering->warnings + used, sizeof rendering->warnings - used, "%s%s",
             used ? "\n" : "", without_name(rendering->step->track, message));
    pthread_mutex_unlock(&rendering->lock);
}

static bool on_progress(void *context, const char *stage, double share) {
    const Rendering *rendering = context;
    const Reporter *outer = rendering->step->reporter;
    return outer->progress(outer->context, stage,
                           lerp(rendering->first_share, rendering->last_share, fmax(share, 0)));
}

static void begin_pass(Rendering *rendering, double last_share) {
    rendering->first_share = rendering->last_share;
    rendering->last_share = last_share;
}

/* Takes the measurement over. */
static bool read_off(Loudness *loudness, double *loudness_lufs) {
    if (!loudness)
        return false;
    *loudness_lufs = loudness_integrated_lufs(&loudness, 1);
    loudness_destroy(loudness);
    return true;
}

/* Sets the gain that normalises, and the loudness before any gain if that needs a pass. */
static bool measure_input(Rendering *rendering, const Settings *settings, Error *error) {
    Track *track = rendering->step->track;
    TrackRecord *record = &rendering->record;
    if (track->loudness) {
        record->gain_db = track->album_gain_db;
        record->loudness_lufs = loudness_integrated_lufs(&track->loudness, 1);
        return true;
    }
    const bool normalising = !isnan(settings->loudness_lufs);
    if (!normalising && settings->target != TARGET_ARRAY)
        return true;
    begin_pass(rendering, settings->target == TARGET_ARRAY ? 0.1 : 0.5);
    if (!read_off(loudness_of_track(track->file->path, settings, &rendering->reporter, error),
                  &record->loudness_lufs))
        return false;
    if (normalising)
        record->gain_db = loudness_correction_db(record->loudness_lufs, settings, track->file->path,
                                                 &rendering->reporter);
    return true;
}

static void record_summary(Rendering *rendering) {
    const RenderSummary *summary = &rendering->summary;
    const TrackSummary *found = &summary->first_track;
    TrackRecord *record = &rendering->record;
    record->output_bytes = file_bytes(rendering->step->track->output_path);
    record->rate_hz = summary->rate_hz;
    record->channel_count = (int64_t)summary->channel_count;
    record->frame_count = summary->frame_count;
    record->peak_db = summary->peak > 0 ? db_from_gain(summary->peak) : NAN;
    record->limiting_db = fabs(summary->limiting_db);
    record->limited_s = summary->limited_s;
    record->ambience_share = found->ambience_share;
    record->title = found->tags.text[TAG_TITLE];
    record->artist = found->tags.text[TAG_ARTIST];
    record->album = found->tags.text[TAG_ALBUM];
    for (size_t i = 0; i < found->object_count; i++)
        rendering->objects[i] =
            (RecordObject){point_azimuth(found->objects[i].position), found->objects[i].share};
    record->objects = rendering->objects;
    record->object_count = found->object_count;
}

static bool make_folder_for(const char *path, Error *error) {
    char *folder = file_path_folder(path);
    const bool made = folder ? file_path_make_folder(folder, error) : FAIL_MEMORY(error);
    free(folder);
    return made;
}

static bool render(Rendering *rendering, Error *error) {
    const Track *track = rendering->step->track;
    const char *input = track->file->path;
    TrackRecord *record = &rendering->record;
    Settings settings = settings_for(rendering->step);
    /* Taken first, so that a change during the render shows in the next run. */
    if (!fingerprint_status(input, &record->status_fingerprint, error) ||
        !fingerprint_file(input, &record->content_fingerprint, error) ||
        !measure_input(rendering, &settings, error) || !make_folder_for(track->output_path, error))
        return false;
    settings.gain_db += record->gain_db;
    settings.loudness_lufs = NAN;
    record->loudness_lufs += settings.gain_db;
    begin_pass(rendering, 1);
    if (!job_render(&input, 1, track->output_path, &settings, &rendering->reporter,
                    &rendering->summary, error))
        return false;
    record_summary(rendering);
    return settings.target == TARGET_ARRAY ||
           read_off(loudness_of_file(track->output_path, NULL, error), &record->loudness_lufs);
}

static bool is_disk_full(const Error *failure) {
    return text_ends_with(failure->message, strerror(ENOSPC)) ||
           text_ends_with(failure->message, strerror(EDQUOT));
}

/* A failure that is not the track's own stops the batch, and leaves the track due. */
static bool conclude(Rendering *rendering, const Error *failure, Error *error) {
    const Step *step = rendering->step;
    TrackRecord *record = &rendering->record;
    if (failure && is_disk_full(failure))
        return FAIL(error, "%s; make room, and the same command goes on from here",
                    failure->message);
    if (failure && !report_progress(step->reporter, "", -1, error))
        return false;
    if (failure) {
        tell(step, failure->message);
        record->failure = without_name(step->track, failure->message);
    }
    step->track->limited = record->limiting_db > 0;
    step->track->status = failure ? TRACK_FAILED : TRACK_RENDERED;
    return batch_state_store(step->batch->request->output_folder, record, error);
}

/* A kill between the new output and its record must not leave the old record vouching for it. The
 * record stays, since it also keeps the name for this input. */
static bool withdraw_record(const Step *step, Error *error) {
    if (!step->track->before)
        return true;
    TrackRecord record = *step->track->before;
    record.output_bytes = 0;
    return batch_state_store(step->batch->request->output_folder, &record, error);
}

bool track_render(const Step *step, Error *error) {
    Rendering *rendering = calloc(1, sizeof *rendering);
    if (!rendering)
        return FAIL_MEMORY(error);
    rendering->step = step;
    rendering->reporter = (Reporter){on_notice, on_progress, rendering};
    pthread_mutex_init(&rendering->lock, NULL);
    TrackRecord *record = &rendering->record;
    record_init(record);
    record->input = step->track->file->name;
    record->source = step->track->file->source;
    record->output = step->track->output;
    record->settings = step->batch->settings_text;
    record->warnings = rendering->warnings;
    record->album_track_count = (int64_t)step->track->album_track_count;
    Error failure = {0};
    const bool going = withdraw_record(step, error) &&
                       conclude(rendering, render(rendering, &failure) ? NULL : &failure, error);
    pthread_mutex_destroy(&rendering->lock);
    free(rendering);
    return going;
}
