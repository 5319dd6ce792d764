/* A short name for a track that has not been opened yet. */
#ifndef WFSMIX_CONTROL_TRACK_NAME_H
#define WFSMIX_CONTROL_TRACK_NAME_H

#include "base/bounds.h"

/* The file's name without folders and extension; for FOLDER/scene.cfg, the folder's. */
void track_name(const char *path, char name[NAME_BYTES]);

#endif
