/* Nameless files for data too large for memory, which vanish however the program ends. */
#ifndef WFSMIX_IO_TEMPORARY_FILE_H
#define WFSMIX_IO_TEMPORARY_FILE_H

#include "base/error.h"

#include <stdio.h>

/* For writing and reading. Without a folder it lies in $TMPDIR, or /tmp. */
FILE *temporary_file_open(const char *folder, Error *error);

/* Goes back to the start, and fails if anything could not be written. */
bool temporary_file_rewind(FILE *file, Error *error);

/* The same, but closes the stream and returns a descriptor of the file, or -1. */
int temporary_file_detach(FILE *file, Error *error);

#endif
