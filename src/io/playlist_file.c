#include "io/playlist_file.h"

#include "base/numbers.h"
#include "base/text.h"
#include "io/file_path.h"
#include "io/text/named_file.h"
#include "io/text/text_file.h"

#include <ctype.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    MAX_PLAYLIST_MIB = 32, /* of a playlist together with those that it names */
    MAX_ENTRIES = 200000,
    /* Looking for a file under other spellings reads whole folders, so it ends after this many
     * entries that it did not help. */
    MAX_VAIN_SEARCHES = 100,
};

typedef struct Reading {
    PathList *list;
    size_t entry_count, text_bytes, vain_searches;
} Reading;

/* Where an entry stands. */
typedef struct Place {
    const char *path, *folder;
    unsigned line;
} Place;

bool path_list_append(PathList *list, const char *path, Error *error) {
    if (list->count == list->capacity) {
        const size_t capacity = max_size(16, 2 * list->capacity);
        char **grown = realloc(list->paths, capacity * sizeof *grown);
        if (!grown)
            return FAIL_MEMORY(error);
        list->paths = grown;
        list->capacity = capacity;
    }
    list->paths[list->count] = strdup(path);
    if (!list->paths[list->count])
        return FAIL_MEMORY(error);
    list->count++;
    return true;
}

void path_list_clear(PathList *list) {
    for (size_t i = 0; i < list->count; i++)
        free(list->paths[i]);
    free(list->paths);
    *list = (PathList){0};
}

static bool names_a_file(const Place *place, const char *entry) {
    char *path = file_path_join(place->folder, entry);
    const bool found = path && access(path, F_OK) == 0;
    free(path);
    return found;
}

/* Turns "%20" into a space, in place. */
static char *decode_percents(char *text) {
    char *end = text;
    for (const char *next = text; *next; next++) {
        if (*next == '%' && isxdigit((unsigned char)next[1]) && isxdigit((unsigned char)next[2]) &&
            strncmp(next, "%00", 3) != 0) {
            *end++ = (char)strtol((char[]){next[1], next[2], '\0'}, NULL, 16);
            next += 2;
        } else {
            *end++ = *next;
        }
    }
    *end = '\0';
    return text;
}

/* "file:///music/a%20b.flac", "file://localhost/music/..." or "file:///C:/Music/...". */
static char *path_of_file_url(char *url) {
    char *path = url + strlen("file:");
    if (strncasecmp(path, "//localhost/", strlen("//localhost/")) == 0)
        path += strlen("//localhost");
    else if (strncmp(path, "///", 3) == 0)
        path += 2;
    const bool drive = path[0] == '/' && path[1] && path[2] == ':';
    return decode_percents(path + drive);
}

static bool is_url(const char *entry) {
    size_t length = 0;
    while (isalnum((unsigned char)entry[length]))
        length++;
    return length > 1 && strncmp(entry + length, "://", 3) == 0;
}

/* The file name that a line holds: empty for a comment, NULL for a stream. A line that names a file
 * just as it stands means that file, whatever it looks like. */
static const char *name_in_line(const Place *place, char *line) {
    if (!*line || strncmp(line, "#EXT", 4) == 0)
        return "";
    if (names_a_file(place, line))
        return line;
    char *entry = text_trim(line);
    const size_t length = strlen(entry);
    if (entry[0] == '#')
        return "";
    if (length > 2 && entry[0] == '"' && entry[length - 1] == '"') {
        entry[length - 1] = '\0';
        entry++;
    }
    if (strncasecmp(entry, "file:/", strlen("file:/")) == 0)
        return path_of_file_url(entry);
    if (is_url(entry))
        return NULL;
    char decoded[PATH_MAX];
    memcpy(decoded, entry, strlen(entry) + 1);
    if (strchr(entry, '%') && names_a_file(place, decode_percents(decoded)))
        return decode_percents(entry);
    return entry;
}

static char *locate(Reading *reading, const Place *place, const char *name) {
    char *path = reading->vain_searches < MAX_VAIN_SEARCHES ? named_file_find(place->folder, name)
                                                            : file_path_join(place->folder, name);
    if (path && access(path, F_OK) != 0)
        reading->vain_searches++;
    /* An entry is a file, even if it reads like a device's name. */
    if (path && path[strcspn(path, ":/")] == ':') {
        char *marked = text_format("./%s", path);
        free(path);
        return marked;
    }
    return path;
}

static bool read_playlist(Reading *reading, const char *path, int depth, Error *error);

static bool take_line(Reading *reading, const Place *place, char *line, int depth, Error *error) {
    enum { MAX_DEPTH = 4 };
    if (strncmp(line, "#EXT", 4) != 0 && strlen(line) >= PATH_MAX)
        return FAIL_AT(error, place->path, place->line, "too long for a file name");
    const char *name = name_in_line(place, line);
    if (!name)
        return FAIL_AT(error, place->path, place->line,
                       "network streams are not supported; list files only");
    if (!*name)
        return true;
    if (++reading->entry_count > MAX_ENTRIES)
        return FAIL_AT(error, place->path, place->line, "more than the limit of %d entries",
                       MAX_ENTRIES);
    const bool nested = text_ends_with(name, ".m3u") || text_ends_with(name, ".m3u8");
    if (nested && depth == MAX_DEPTH)
        return FAIL_AT(error, place->path, place->line,
                       "playlists are nested deeper than the limit of %d; does one name itself?",
                       MAX_DEPTH);
    char *path = locate(reading, place, name);
    if (!path)
        return FAIL_MEMORY(error);
    const bool taken = nested ? read_playlist(reading, path, depth + 1, error)
                              : path_list_append(reading->list, path, error);
    free(path);
    return taken;
}

static bool take_lines(Reading *reading, Place *place, char *text, int depth, Error *error) {
    reading->text_bytes += strlen(text);
    if (depth > 1 && reading->text_bytes > MAX_PLAYLIST_MIB * MEBIBYTE)
        return FAIL_AT(error, place->path, 0, "the playlists together pass the limit of %d MiB",
                       MAX_PLAYLIST_MIB);
    for (place->line = 1; text; place->line++)
        if (!take_line(reading, place, strsep(&text, "\n"), depth, error))
            return false;
    return true;
}

static bool read_playlist(Reading *reading, const char *path, int depth, Error *error) {
    char *text = text_file_read(path, MAX_PLAYLIST_MIB * MEBIBYTE, error);
    if (!text)
        return false;
    char *folder = named_file_base(path);
    Place place = {.path = path, .folder = folder};
    const bool read = folder ? take_lines(reading, &place, text, depth, error) : FAIL_MEMORY(error);
    free(folder);
    free(text);
    return read;
}

bool playlist_file_read(const char *path, PathList *list, Error *error) {
    Reading reading = {.list = list};
    const size_t count_before = list->count;
    if (!read_playlist(&reading, path, 1, error))
        return false;
    return list->count > count_before || FAIL_AT(error, path, 0, "the list names no files");
}
