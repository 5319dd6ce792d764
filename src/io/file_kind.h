/* Tells which of our formats a file has, by its content. */
#ifndef WFSMIX_IO_FILE_KIND_H
#define WFSMIX_IO_FILE_KIND_H

#include "base/error.h"

typedef enum FileKind {
    FILE_AUDIO, /* or anything else that is not text */
    FILE_PLAYLIST,
    FILE_SCENE, /* a folder too */
    FILE_ARRAY,
    FILE_MICROPHONES,
    FILE_SETTINGS,
} FileKind;

/* A pipe counts as audio, since a look at it would use it up. Fails if the file cannot be read, or
 * is text with a mistake in its syntax. */
bool file_kind_of(const char *path, FileKind *kind, Error *error);

#endif
