#include "io/catalogue/listing.h"

#include "base/numbers.h"
#include "base/text.h"
#include "io/audio/sniff.h"
#include "io/catalogue/state.h"
#include "io/file_path.h"
#include "io/playlist_file.h"

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <fts.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Taken for audio whatever they hold, so that a broken one is reported. */
static const char *const AUDIO_ENDINGS[] = {
    ".wav", ".bwf",  ".rf64", ".bw64", ".w64", ".aif", ".aiff", ".aifc", ".caf", ".flac", ".ogg",
    ".oga", ".opus", ".mp3",  ".mp2",  ".m4a", ".m4b", ".aac",  ".wv",   ".ape", ".wma",  ".mka",
    ".tak", ".tta",  ".mpc",  ".shn",  ".ac3", ".dts", ".dsf",  ".dff",  NULL,
};

/* Films, photographs and unfinished downloads, which can look like audio inside. */
static const char *const OTHER_ENDINGS[] = {
    ".mov", ".m4v", ".mkv", ".wmv", ".ogv", ".3gp", ".cr3", ".part", ".crdownload", ".tmp", NULL,
};

static const char *const LIST_ENDINGS[] = {".m3u", ".m3u8", ".txt", NULL};

typedef struct Search {
    Listing *listing;
    char *working_folder;
    struct stat output; /* all zero while that folder does not exist */
    const Reporter *reporter;
} Search;

static bool has_ending(const char *path, const char *const *endings) {
    while (*endings && !text_ends_with(path, *endings))
        endings++;
    return *endings != NULL;
}

static bool holds_audio(const char *path) {
    ByteInput input;
    byte_input_init(&input, open(path, O_RDONLY | O_CLOEXEC));
    const bool audio = input.size > 0 && sniff_audio(&input).kind != KIND_UNKNOWN;
    byte_input_close(&input);
    return audio;
}

/* Without "." and "..", and with links left as they are, so that names mirror what the user sees.
 * The root comes out empty. */
static char *absolute_path(const Search *search, const char *path) {
    char *joined = file_path_join(search->working_folder, path);
    char *clean = joined ? POOL_TAKE(&search->listing->pool, char, strlen(joined) + 2) : NULL;
    char *rest = joined, *end = clean;
    for (const char *part; clean && (part = strsep(&rest, "/"));) {
        if (strcmp(part, "..") == 0 && end > clean)
            *(end = strrchr(clean, '/')) = '\0';
        else if (*part && strcmp(part, ".") != 0 && strcmp(part, "..") != 0)
            end = stpcpy(stpcpy(end, "/"), part);
    }
    free(joined);
    return clean;
}

/* Shortens the root until it holds the folder that is the first `bytes` of a path. */
static bool widen_root(Listing *listing, const char *path, size_t bytes, Error *error) {
    if (!listing->root)
        return (listing->root = strndup(path, bytes)) || FAIL_MEMORY(error);
    size_t length = strlen(listing->root);
    while (length > bytes || strncmp(listing->root, path, length) != 0 ||
           (length < bytes && path[length] != '/'))
        length = (size_t)((char *)memrchr(listing->root, '/', length) - listing->root);
    listing->root[length] = '\0';
    return true;
}

static bool append(Listing *listing, ListedFile file, Error *error) {
    if (listing->count == listing->capacity) {
        const size_t capacity = max_size(64, 2 * listing->capacity);
        ListedFile *grown = realloc(listing->files, capacity * sizeof *grown);
        if (!grown)
            return FAIL_MEMORY(error);
        listing->files = grown;
        listing->capacity = capacity;
    }
    listing->files[listing->count++] = file;
    return true;
}

/* A file that a list names counts as a track if it is missing, so that somebody hears of it. */
static bool take_file(Search *search, const char *path, bool named, Error *error) {
    Listing *listing = search->listing;
    struct stat status;
    const bool exists = stat(path, &status) == 0, audio_ending = has_ending(path, AUDIO_ENDINGS);
    const bool wanted =
        exists ? S_ISREG(status.st_mode) &&
                     (audio_ending || (!has_ending(path, OTHER_ENDINGS) && holds_audio(path)))
               : audio_ending || named;
    if (!wanted) {
        listing->passed_over_count++;
        return true;
    }
    const ListedFile file = {pool_copy_text(&listing->pool, path), absolute_path(search, path),
                             NULL};
    if (!file.path || !file.source)
        return FAIL_MEMORY(error);
    const char *slash = strrchr(file.source, '/');
    return !slash || (widen_root(listing, file.source, (size_t)(slash - file.source), error) &&
                      append(listing, file, error));
}

static bool is_output_folder(const Search *search, const struct stat *status) {
    return status->st_dev == search->output.st_dev && status->st_ino == search->output.st_ino;
}

static bool take_entry(Search *search, FTS *walk, FTSENT *entry, Error *error) {
    const bool top = entry->fts_level == FTS_ROOTLEVEL;
    const bool hidden = !top && entry->fts_name[0] == '.';
    switch (entry->fts_info) {
    case FTS_D:
        if (top && is_output_folder(search, entry->fts_statp))
            return FAIL_USAGE(error, "%s: is both input and output; give -o another folder",
                              entry->fts_path);
        if (hidden || is_output_folder(search, entry->fts_statp) ||
            (!top && batch_state_exists(entry->fts_path)))
            fts_set(walk, entry, FTS_SKIP);
        return true;
    case FTS_DP:
    case FTS_DC: /* a link back up the tree */
        return true;
    case FTS_DNR:
    case FTS_ERR:
        report_notice(search->reporter, "%s: cannot read the folder: %s", entry->fts_path,
                      strerror(entry->fts_errno));
        search->listing->unreadable_count++;
        return true;
    default:
        return hidden || take_file(search, entry->fts_path, false, error);
    }
}

static bool take_folder(Search *search, const char *path, Error *error) {
    const char *absolute = absolute_path(search, path);
    FTS *walk = absolute ? fts_open((char *[]){(char *)path, NULL}, FTS_LOGICAL, NULL) : NULL;
    if (!walk)
        return FAIL(error, "%s: cannot read the folder: %s", path, strerror(errno));
    bool going = widen_root(search->listing, absolute, strlen(absolute), error);
    for (FTSENT *entry; going && (entry = fts_read(walk));)
        going = take_entry(search, walk, entry, error) &&
                report_progress(search->reporter, "looking for tracks", -1, error);
    fts_close(walk);
    return going;
}

static bool take_path(Search *search, const char *path, Error *error) {
    return file_path_is_folder(path) ? take_folder(search, path, error)
                                     : take_file(search, path, true, error);
}

static bool take_input(Search *search, const char *input, Error *error) {
    const char *path = strcmp(input, "-") == 0 ? "/dev/stdin" : input;
    struct stat status;
    if (stat(path, &status) != 0)
        return FAIL(error, "%s: cannot open: %s", input, strerror(errno));
    const bool is_list = !S_ISDIR(status.st_mode) && (path != input || !S_ISREG(status.st_mode) ||
                                                      has_ending(path, LIST_ENDINGS));
    if (!is_list)
        return take_path(search, path, error);
    PathList list = {0};
    bool going = playlist_file_read(path, &list, error);
    for (size_t i = 0; going && i < list.count; i++)
        going = take_path(search, list.paths[i], error);
    path_list_clear(&list);
    return going;
}

size_t listing_album_bytes(const char *name) {
    static const char *const DISC_WORDS[] = {"cd", "disc", "disk", NULL};
    const size_t bytes = (size_t)(file_path_name(name) - name);
    const char *slash = bytes ? memrchr(name, '/', bytes - 1) : NULL;
    const char *folder = slash ? slash + 1 : name;
    for (const char *const *word = DISC_WORDS; bytes && *word; word++) {
        if (strncasecmp(folder, *word, strlen(*word)) != 0)
            continue;
        const char *rest = folder + strlen(*word);
        if (isdigit((unsigned char)rest[strspn(rest, " _-.")]))
            return (size_t)(folder - name);
    }
    return bytes;
}

/* Keeps each album together. */
static int by_album_and_name(const void *first, const void *second) {
    const char *a = ((const ListedFile *)first)->name, *b = ((const ListedFile *)second)->name;
    const size_t a_bytes = listing_album_bytes(a), b_bytes = listing_album_bytes(b);
    const int order = memcmp(a, b, min_size(a_bytes, b_bytes));
    return order ? order : a_bytes != b_bytes ? (a_bytes < b_bytes ? -1 : 1) : strcmp(a, b);
}

static void put_in_order(Listing *listing) {
    if (listing->count == 0)
        return;
    for (size_t i = 0; i < listing->count; i++)
        listing->files[i].name = listing->files[i].source + strlen(listing->root) + 1;
    qsort(listing->files, listing->count, sizeof *listing->files, by_album_and_name);
    size_t kept = 1;
    for (size_t i = 1; i < listing->count; i++)
        if (strcmp(listing->files[i].name, listing->files[kept - 1].name) != 0)
            listing->files[kept++] = listing->files[i];
    listing->count = kept;
}

bool listing_read(Listing *listing, const char *const *inputs, size_t input_count,
                  const char *output_folder, const Reporter *reporter, Error *error) {
    Search search = {
        .listing = listing, .working_folder = get_current_dir_name(), .reporter = reporter};
    if (!search.working_folder)
        return FAIL(error, "cannot find the working folder: %s", strerror(errno));
    if (stat(output_folder, &search.output) != 0)
        search.output = (struct stat){0};
    bool going = true;
    for (size_t i = 0; going && i < input_count; i++)
        going = take_input(&search, inputs[i], error);
    free(search.working_folder);
    if (going)
        put_in_order(listing);
    return going;
}

void listing_clear(Listing *listing) {
    free(listing->files);
    free(listing->root);
    pool_release(&listing->pool);
    *listing = (Listing){0};
}
