#include "io/catalogue/state.h"

#include "base/numbers.h"
#include "base/text.h"
#include "io/catalogue/fingerprint.h"
#include "io/file_path.h"
#include "io/staged_file.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define RECORD_ENDING ".json"

static char *record_path(const char *folder, const char *output) {
    return text_format("%s/" STATE_FOLDER_NAME "/%016" PRIx64 RECORD_ENDING, folder,
                       fingerprint_bytes(output, strlen(output)));
}

bool batch_state_exists(const char *folder) {
    char *path = file_path_join(folder, STATE_FOLDER_NAME);
    const bool exists = path && file_path_is_folder(path);
    free(path);
    return exists;
}

bool batch_state_create(const char *folder, Error *error) {
    char *path = file_path_join(folder, STATE_FOLDER_NAME);
    const bool made = file_path_make_folder(folder, error) &&
                      (path ? file_path_make_folder(path, error) : FAIL_MEMORY(error));
    free(path);
    return made;
}

static bool make_room(BatchState *state, Error *error) {
    if (state->count < state->capacity)
        return true;
    const size_t capacity = max_size(64, 2 * state->capacity);
    TrackRecord *grown = realloc(state->records, capacity * sizeof *grown);
    if (!grown)
        return FAIL_MEMORY(error);
    state->records = grown;
    state->capacity = capacity;
    return true;
}

/* `text` has room for MAX_RECORD_BYTES. */
static bool load_record(BatchState *state, const char *path, char *text, const Reporter *reporter,
                        Error *error) {
    FILE *file = fopen(path, "rbe");
    if (!file) /* Another process may have just removed it. */
        return errno == ENOENT || FAIL(error, "%s: cannot open: %s", path, strerror(errno));
    const size_t bytes = fread(text, 1, MAX_RECORD_BYTES, file);
    fclose(file);
    if (!make_room(state, error))
        return false;
    const RecordStatus status =
        record_parse(text, bytes, &state->records[state->count], &state->pool);
    if (state->pool.failed)
        return FAIL_MEMORY(error);
    if (status == RECORD_TOO_NEW)
        return FAIL(error, "%s: has a newer version than %d; use a newer wfsmix, or another folder",
                    path, RECORD_VERSION);
    if (status == RECORD_DAMAGED)
        report_notice(reporter, "%s: is damaged, so its track counts as not rendered", path);
    state->count += status == RECORD_READ;
    return true;
}

static bool load_records(BatchState *state, const char *folder, DIR *listing,
                         const Reporter *reporter, Error *error) {
    char *text = malloc(MAX_RECORD_BYTES);
    bool loaded = text || FAIL_MEMORY(error);
    for (const struct dirent *entry; loaded && (entry = readdir(listing));) {
        if (entry->d_name[0] == '.' || !text_ends_with(entry->d_name, RECORD_ENDING))
            continue;
        char *path = file_path_join(folder, entry->d_name);
        loaded = path ? load_record(state, path, text, reporter, error) : FAIL_MEMORY(error);
        free(path);
    }
    free(text);
    return loaded;
}

static int by_output(const void *a, const void *b) {
    return strcmp(((const TrackRecord *)a)->output, ((const TrackRecord *)b)->output);
}

bool batch_state_load(BatchState *state, const char *folder, const Reporter *reporter,
                      Error *error) {
    char *path = file_path_join(folder, STATE_FOLDER_NAME);
    if (!path)
        return FAIL_MEMORY(error);
    DIR *listing = opendir(path);
    const bool loaded = listing ? load_records(state, path, listing, reporter, error)
                                : errno == ENOENT || errno == ENOTDIR ||
                                      FAIL(error, "%s: cannot open: %s", path, strerror(errno));
    if (listing)
        closedir(listing);
    free(path);
    if (state->count > 0)
        qsort(state->records, state->count, sizeof *state->records, by_output);
    return loaded;
}

void batch_state_clear(BatchState *state) {
    free(state->records);
    pool_release(&state->pool);
    *state = (BatchState){0};
}

const TrackRecord *batch_state_find(const BatchState *state, const char *output) {
    const TrackRecord key = {.output = output};
    return state->count ? bsearch(&key, state->records, state->count, sizeof key, by_output) : NULL;
}

/* After a power cut, a record that is damaged, or whose output has the wrong size, only has its
 * track rendered again. */
bool batch_state_store(const char *folder, const TrackRecord *record, Error *error) {
    char *path = record_path(folder, record->output), *text = record_format(record);
    const bool stored = path && text ? staged_file_save_unflushed(path, text, strlen(text), error)
                                     : FAIL_MEMORY(error);
    free(path);
    free(text);
    return stored;
}

void batch_state_forget(const char *folder, const char *output) {
    char *path = record_path(folder, output);
    if (path)
        unlink(path);
    free(path);
}

int batch_state_lock(const char *folder) {
    char *path = file_path_join(folder, STATE_FOLDER_NAME "/lock");
    const int descriptor = path ? open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0666) : -1;
    free(path);
    struct flock whole = {.l_type = F_WRLCK};
    if (descriptor < 0 || fcntl(descriptor, F_SETLKW, &whole) == 0)
        return descriptor;
    close(descriptor);
    return -1;
}
