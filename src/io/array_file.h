/* Reads and writes loudspeaker arrays. */
#ifndef WFSMIX_IO_ARRAY_FILE_H
#define WFSMIX_IO_ARRAY_FILE_H

#include "base/error.h"
#include "scene/array.h"

/* A libconfig or SoundScape Renderer file, or the bare name of a shipped array such as "linear34".
 * NULL gives the built-in reference array. */
bool array_file_read(const char *name, Array *array, Error *error);

/* The same from decoded text; `name` is for messages. */
bool array_file_parse(const char *name, const char *text, Array *array, Error *error);

/* As libconfig; it reads back as the same array. */
bool array_file_write(const char *path, const Array *array, Error *error);

#endif
