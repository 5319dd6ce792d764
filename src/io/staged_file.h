/* An output file that appears under its name only when it is complete. */
#ifndef WFSMIX_IO_STAGED_FILE_H
#define WFSMIX_IO_STAGED_FILE_H

#include "base/error.h"

#include <stddef.h>

typedef struct StagedFile {
    int descriptor;
    bool direct; /* standard output, a pipe or a device: written in place, and cannot seek */
    char *path;  /* the final name, with links resolved */
    char
        *temporary; /* NULL where the file system has nameless files, which even a kill cleans up */
} StagedFile;

/* "-" is standard output. On failure there is nothing to close. */
bool staged_file_open(StagedFile *file, const char *path, Error *error);

bool staged_file_write(StagedFile *file, const void *bytes, size_t count, Error *error);

/* Replaces whatever had the name, atomically. */
bool staged_file_commit(StagedFile *file, Error *error);

/* Without a commit before it, nothing is left behind. */
void staged_file_close(StagedFile *file);

/* All of the above, flushed to the disk, for contents that are in memory. */
bool staged_file_save(const char *path, const void *bytes, size_t count, Error *error);

/* The same without the flush, which can wait for other files' data: for what can be made again. */
bool staged_file_save_unflushed(const char *path, const void *bytes, size_t count, Error *error);

#endif
