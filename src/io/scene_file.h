/* Reads and writes scene files. */
#ifndef WFSMIX_IO_SCENE_FILE_H
#define WFSMIX_IO_SCENE_FILE_H

#include "scene/scene.h"

#define SCENE_FILE_NAME "scene.cfg"

enum { MAX_SCENE_FILE_MIB = 64 };

/* `path` is the file, or a folder that holds SCENE_FILE_NAME. Initialises the scene, and leaves it
 * empty on failure. Opens no audio. */
bool scene_file_read(const char *path, Scene *scene, Error *error);

/* The same from the decoded text of the file at `path`. */
bool scene_file_parse(const char *path, const char *text, Scene *scene, Error *error);

/* Atomically, with file names relative to the file's folder and numbers that read back exactly. */
bool scene_file_write(const char *path, const Scene *scene, Error *error);

#endif
