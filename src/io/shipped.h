/* Finds the arrays and settings that come with the program, wherever it was built or installed. */
#ifndef WFSMIX_IO_SHIPPED_H
#define WFSMIX_IO_SHIPPED_H

#include "io/playlist_file.h"

#include <limits.h>

typedef enum ShippedKind { SHIPPED_ARRAYS, SHIPPED_SETTINGS } ShippedKind;

/* `name` itself if there is such a file or it has a slash; otherwise the shipped file of that name,
 * with or without ".cfg". The error lists the names that there are. */
bool shipped_find(ShippedKind kind, const char *name, char path[PATH_MAX], Error *error);

/* Appends the bare names, sorted. */
bool shipped_list(ShippedKind kind, PathList *names, Error *error);

#endif
