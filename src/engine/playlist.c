#include "engine/playlist.h"

#include "base/text.h"
#include "io/file_path.h"
#include "io/scene_file.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

static bool expand_input(const char *input, PathList *tracks, Error *error) {
    const bool listed = text_ends_with(input, ".m3u") || text_ends_with(input, ".m3u8");
    return listed ? playlist_file_read(input, tracks, error)
                  : path_list_append(tracks, input, error);
}

bool playlist_expand(const char *const *inputs, size_t input_count, PathList *tracks,
                     Error *error) {
    if (input_count == 0)
        return FAIL_USAGE(error, "there is no input");
    for (size_t i = 0; i < input_count; i++)
        if (!expand_input(inputs[i], tracks, error))
            return false;
    if (tracks->count == 0)
        return FAIL(error, "%s: the playlist names no tracks", inputs[0]);
    size_t piped = 0;
    for (size_t i = 0; i < tracks->count; i++)
        piped += strcmp(tracks->paths[i], "-") == 0;
    return piped < 2 || FAIL_USAGE(error, "standard input (-) can be read only once");
}

bool playlist_can_reopen(const char *input) {
    struct stat status;
    return strcmp(input, "-") != 0 &&
           (stat(input, &status) != 0 || S_ISREG(status.st_mode) || S_ISDIR(status.st_mode));
}

void playlist_track_name(char *name, size_t name_bytes, const char *path) {
    const size_t unwanted = text_ends_with(path, "/" SCENE_FILE_NAME) ? strlen(SCENE_FILE_NAME) : 0;
    char named[PATH_MAX];
    snprintf(named, sizeof named, "%.*s", (int)(strlen(path) - unwanted), path);
    file_path_title(name, name_bytes, text_ends_with(named, "./") ? path : named);
}
