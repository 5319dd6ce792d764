/* Reads audio from a file or a pipe, whatever its format, as planar floats. */
#ifndef WFSMIX_IO_AUDIO_READER_H
#define WFSMIX_IO_AUDIO_READER_H

#include "base/reporter.h"
#include "io/tags.h"

#include <stddef.h>
#include <stdint.h>

enum { UNKNOWN_LENGTH = -1 };

typedef struct AudioRequest {
    int rate_hz;    /* resample to this, keeping the timing; 0 keeps the file's rate */
    bool fold;      /* fold more than two channels down to two by their layout, with a notice */
    double start_s; /* skip this much */
} AudioRequest;

/* Of the samples as they are delivered. */
typedef struct AudioInfo {
    int rate_hz;
    size_t channel_count;
    int64_t frame_count; /* of the whole file as its header claims, or UNKNOWN_LENGTH */
    Tags tags;
} AudioInfo;

typedef struct AudioReader AudioReader;

/* "-" is standard input. The reporter, which hears of a cut-off file and of samples that are not
 * finite, outlives the reader. Every message names the file. */
AudioReader *audio_reader_open(const char *path, const AudioRequest *request,
                               const Reporter *reporter, Error *error);
void audio_reader_close(AudioReader *reader);

const AudioInfo *audio_reader_info(const AudioReader *reader);

/* Gives finite samples, and fewer frames than asked only at the end. Buffered: small reads are
 * cheap. */
bool audio_reader_read(AudioReader *reader, float *const *channels, size_t frames,
                       size_t *frames_read, Error *error);

#endif
