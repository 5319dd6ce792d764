/* File names and folders. Functions that return `char *` return a string to free(), or NULL. */
#ifndef WFSMIX_IO_FILE_PATH_H
#define WFSMIX_IO_FILE_PATH_H

#include "base/error.h"

#include <stddef.h>

/* `name` as seen from `folder`; an absolute name stays as it is. */
char *file_path_join(const char *folder, const char *name);

/* The folder that holds `path`: "." for a bare name. */
char *file_path_folder(const char *path);

/* What follows the last slash. */
const char *file_path_name(const char *path);

/* The name without folder, ending or trailing slashes, fit to show. */
void file_path_title(char *title, size_t title_bytes, const char *path);

bool file_path_is_folder(const char *path);

/* Whether both exist and are one regular file, under whatever names. "-" is standard input in
 * `input`. */
bool file_path_same(const char *input, const char *other);

/* Makes a folder and those above it, unless they exist. */
bool file_path_make_folder(const char *path, Error *error);

#endif
