/* The tracks that a command's inputs stand for. */
#ifndef WFSMIX_ENGINE_PLAYLIST_H
#define WFSMIX_ENGINE_PLAYLIST_H

#include "io/playlist_file.h"

/* Appends each input, or the entries of one that is an .m3u or .m3u8 file. Fails if that gives no
 * track at all, or standard input twice. */
bool playlist_expand(const char *const *inputs, size_t input_count, PathList *tracks, Error *error);

/* Whether an input can be opened a second time: not a pipe or a device. */
bool playlist_can_reopen(const char *input);

/* A short name for a track that need not be open: its file's, or for FOLDER/scene.cfg the folder's.
 */
void playlist_track_name(char *name, size_t name_bytes, const char *path);

#endif
