/* A part of an input, presented to libsndfile as a file. */
#ifndef WFSMIX_IO_AUDIO_BYTE_VIEW_H
#define WFSMIX_IO_AUDIO_BYTE_VIEW_H

#include "io/audio/byte_input.h"

#include <sndfile.h>

/* The length of a view whose end is not known. Nothing can seek to near it. */
#define ENDLESS_BYTES (INT64_C(1) << 56)

typedef struct ByteView {
    ByteInput *input;
    int64_t offset, length;
    int64_t readable; /* if not 0, reads end here, whatever the length */
    bool as_rf64;     /* shows BW64 under the magic word of RF64, which is otherwise the same */
    int64_t position;
} ByteView;

/* NULL if libsndfile cannot read it. The view outlives the result. */
SNDFILE *byte_view_open(ByteView *view, SF_INFO *info);

#endif
