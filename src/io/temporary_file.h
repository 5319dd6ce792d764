/* Files and folders for data that is too large for memory. */
#ifndef WFSMIX_IO_TEMPORARY_FILE_H
#define WFSMIX_IO_TEMPORARY_FILE_H

#include "base/error.h"

/* The descriptor of a nameless file in $TMPDIR or /tmp, which goes however the program ends; or -1.
 */
int temporary_file_open(Error *error);

/* The path of a new hidden folder, or NULL. It lies beside the file `output`, whose disk is known
 * to be large, unless that is a pipe or a device. */
char *temporary_folder_create(const char *output, Error *error);

/* Removes the folder with its files, and frees the path. Takes NULL. */
void temporary_folder_remove(char *folder);

#endif
