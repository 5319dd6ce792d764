/* Reads .m3u and .m3u8 playlists. */
#ifndef WFSMIX_IO_PLAYLIST_FILE_H
#define WFSMIX_IO_PLAYLIST_FILE_H

#include "base/error.h"

#include <stddef.h>

/* Starts as {0}. */
typedef struct PathList {
    char **paths;
    size_t count, capacity;
} PathList;

/* Copies the path. */
bool path_list_append(PathList *list, const char *path, Error *error);
void path_list_clear(PathList *list);

/* Appends the entries of a playlist, or of a plain list with a path per line, as paths that are
 * usable from the working folder. The entries need not exist; those that are playlists
 * are expanded in turn. */
bool playlist_file_read(const char *path, PathList *list, Error *error);

#endif
