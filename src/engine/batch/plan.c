/* What a batch is to make: with which settings, under which names, and in which shard. */
#include "engine/batch/run.h"

#include "base/text.h"
#include "engine/options.h"
#include "engine/rig.h"
#include "io/catalogue/fingerprint.h"
#include "io/file_path.h"
#include "io/shipped.h"

#include <ctype.h>
#include <inttypes.h>
#include <jansson.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum { IDENTITY_BYTES = 40 };

/* A file counts by its contents, which are the same on every machine that mounts it. */
static bool describe_file(FILE *out, const Option *option, const char *name, Error *error) {
    char path[PATH_MAX];
    uint64_t fingerprint;
    Error unused;
    const bool shipped =
        option->type == OPTION_SHIPPED_PATH && shipped_find(SHIPPED_ARRAYS, name, path, &unused);
    if (!fingerprint_file(shipped ? path : name, &fingerprint, error))
        return false;
    fprintf(out, "=#%016" PRIx64, fingerprint);
    return true;
}

/* Defaults are left out, so that an option which a later release adds redoes nothing. */
static bool describe_group(FILE *out, OptionGroup group, const Settings *settings, Error *error) {
    Settings defaults;
    settings_init(&defaults);
    for (const Option *option = options_of_group(group); option->name; option++) {
        char value[PATH_MAX], usual[PATH_MAX];
        option_format(option, settings, value, sizeof value);
        option_format(option, &defaults, usual, sizeof usual);
        if (strcmp(value, usual) == 0)
            continue;
        fprintf(out, " %s", option->name);
        if (option->type == OPTION_PATH || option->type == OPTION_SHIPPED_PATH) {
            if (!describe_file(out, option, value, error))
                return false;
        } else if (option->type != OPTION_FLAG) {
            fprintf(out, "=%s", value);
        }
    }
    return true;
}

/* A broken array or HRTF set shows here, and not once for every track. */
static bool count_channels(Batch *batch, Error *error) {
    const Settings *settings = batch->request->settings;
    Rig *rig = POOL_TAKE(&batch->pool, Rig, 1);
    if (!rig)
        return FAIL_MEMORY(error);
    const bool loaded = rig_load(rig, settings, error);
    batch->channel_count = settings->target == TARGET_ARRAY ? array_channel_count(&rig->array) : 2;
    rig_clear(rig);
    return loaded;
}

bool batch_describe_settings(Batch *batch, Error *error) {
    char *text = NULL;
    size_t bytes = 0;
    FILE *out = open_memstream(&text, &bytes);
    if (!out)
        return FAIL_MEMORY(error);
    bool described = count_channels(batch, error);
    for (OptionGroup group = 0; described && group < GROUP_COUNT; group++)
        described = group == GROUP_THREADS || group == GROUP_PLAYLIST ||
                    describe_group(out, group, batch->request->settings, error);
    if (batch->request->by_album)
        fputs(" album", out);
    if (fclose(out) == 0)
        batch->settings_text = pool_copy_text(&batch->pool, text + (bytes > 0));
    free(text);
    return described && (batch->settings_text || FAIL_MEMORY(error));
}

/* JSON objects serve as hash tables. */
typedef struct Naming {
    Batch *batch;
    json_t *claimed;  /* name_key() of each output that is given away */
    json_t *recorded; /* name_key() of each earlier output, with the index of its record */
    json_t *inputs;   /* file_identity() of each */
} Naming;

/* Letter case does not tell names apart, since it does not on the disks that files travel on. */
static const char *name_key(const char *name, char key[PATH_MAX]) {
    snprintf(key, PATH_MAX, "%s", name);
    for (char *letter = key; *letter; letter++)
        *letter = (char)tolower((unsigned char)*letter);
    return key;
}

/* False if there is no such file. */
static bool file_identity(const char *path, char identity[IDENTITY_BYTES]) {
    struct stat status;
    return stat(path, &status) == 0 &&
           snprintf(identity, IDENTITY_BYTES, "%jx:%jx", (uintmax_t)status.st_dev,
                    (uintmax_t)status.st_ino) > 0;
}

/* "a.flac" becomes "a.wav", or else "a.flac.wav", "a (2).wav" and so on. To free(). */
static char *candidate_name(const char *name, int attempt) {
    const char *dot = strrchr(file_path_name(name), '.');
    const int stem_bytes =
        (int)(dot && dot > file_path_name(name) ? dot - name : (long)strlen(name));
    if (attempt == 0)
        return text_format("%.*s.wav", stem_bytes, name);
    return attempt == 1 ? text_format("%s.wav", name)
                        : text_format("%.*s (%d).wav", stem_bytes, name, attempt);
}

/* A name stays with the input that has had it, for as long as that exists. A copy of the catalogue
 * in another place counts as the same. */
static bool belongs_to_another(const TrackRecord *record, const ListedFile *file) {
    char theirs[IDENTITY_BYTES], ours[IDENTITY_BYTES];
    uint64_t fingerprint;
    Error unused;
    if (!record || strcmp(record->source, file->source) == 0 ||
        !file_identity(record->source, theirs))
        return false;
    if (file_identity(file->path, ours) && strcmp(ours, theirs) == 0)
        return false;
    return !fingerprint_file(file->path, &fingerprint, &unused) ||
           fingerprint != record->content_fingerprint;
}

static bool claim(Naming *naming, const Track *track) {
    Batch *batch = naming->batch;
    char key[PATH_MAX], identity[IDENTITY_BYTES];
    const json_t *index = json_object_get(naming->recorded, name_key(track->output, key));
    const TrackRecord *namesake =
        track->before || !index ? track->before : &batch->state.records[json_integer_value(index)];
    const bool is_input =
        file_identity(track->output_path, identity) && json_object_get(naming->inputs, identity);
    if (is_input || json_object_get(naming->claimed, key) ||
        file_path_is_folder(track->output_path) || belongs_to_another(namesake, track->file))
        return false;
    batch->pool.failed |= json_object_set_new_nocheck(naming->claimed, key, json_null()) != 0;
    return true;
}

static const char *keep(Pool *pool, char *text) {
    const char *kept = text ? pool_copy_text(pool, text) : NULL;
    free(text);
    return kept;
}

static bool name_track(Naming *naming, Track *track, Error *error) {
    Batch *batch = naming->batch;
    for (int attempt = 0;; attempt++) {
        track->output = keep(&batch->pool, candidate_name(track->file->name, attempt));
        track->output_path =
            track->output
                ? keep(&batch->pool, file_path_join(batch->request->output_folder, track->output))
                : NULL;
        if (!track->output_path || batch->pool.failed)
            return FAIL_MEMORY(error);
        if (strlen(track->output) >= PATH_MAX)
            return FAIL(error, "%.200s...: the name is too long", track->file->path);
        track->before = batch_state_find(&batch->state, track->output);
        if (!claim(naming, track))
            continue;
        if (attempt > 0 && !track->before && track->status != TRACK_ELSEWHERE)
            report_notice(batch->request->reporter, "%s: its usual name is taken, so it goes to %s",
                          track->file->path, track->output_path);
        return true;
    }
}

static bool fill_tables(Naming *naming, Error *error) {
    const Batch *batch = naming->batch;
    char key[PATH_MAX];
    int failed = !naming->claimed;
    for (size_t i = 0; i < batch->track_count; i++)
        if (file_identity(batch->tracks[i].file->path, key))
            failed |= json_object_set_new(naming->inputs, key, json_null());
    for (size_t i = 0; i < batch->state.count; i++)
        failed |= json_object_set_new_nocheck(naming->recorded,
                                              name_key(batch->state.records[i].output, key),
                                              json_integer((json_int_t)i));
    return !failed || FAIL_MEMORY(error);
}

static bool name_tracks(Batch *batch, Error *error) {
    Naming naming = {batch, json_object(), json_object(), json_object()};
    bool named = fill_tables(&naming, error);
    for (size_t i = 0; named && i < batch->track_count; i++)
        named = name_track(&naming, &batch->tracks[i], error) &&
                report_progress(batch->request->reporter, "looking for tracks", -1, error);
    json_decref(naming.claimed);
    json_decref(naming.recorded);
    json_decref(naming.inputs);
    return named;
}

/* Tracks, or whole albums, are dealt out in turn. That depends on nothing but the listing. */
static void deal_shards(Batch *batch) {
    const BatchRequest *request = batch->request;
    for (size_t first = 0, turn = 0; first < batch->track_count; turn++) {
        const size_t end = request->by_album ? batch_album_end(batch, first) : first + 1;
        for (; first < end; first++)
            batch->tracks[first].status =
                turn % request->shard_count == request->shard ? TRACK_DUE : TRACK_ELSEWHERE;
    }
}

bool batch_plan(Batch *batch, Error *error) {
    batch->tracks = POOL_TAKE(&batch->pool, Track, batch->listing.count);
    if (!batch->tracks)
        return FAIL_MEMORY(error);
    batch->track_count = batch->listing.count;
    for (size_t i = 0; i < batch->track_count; i++)
        batch->tracks[i].file = &batch->listing.files[i];
    deal_shards(batch);
    return name_tracks(batch, error);
}
