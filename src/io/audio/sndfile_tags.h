/* Tags to and from libsndfile. */
#ifndef WFSMIX_IO_AUDIO_SNDFILE_TAGS_H
#define WFSMIX_IO_AUDIO_SNDFILE_TAGS_H

#include "io/tags.h"

#include <sndfile.h>

/* Fills in those tags that are still empty. */
void sndfile_tags_read(SNDFILE *file, Tags *tags);

/* The same from a bare ID3 tag, such as WAV and AIFF files hold in a chunk. */
void sndfile_tags_read_id3(const void *tag, size_t tag_bytes, Tags *tags);

void sndfile_tags_write(SNDFILE *file, const Tags *tags);

#endif
