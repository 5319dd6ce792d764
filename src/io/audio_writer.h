/* Writes audio to a file that appears only when it is complete, or straight to a pipe. */
#ifndef WFSMIX_IO_AUDIO_WRITER_H
#define WFSMIX_IO_AUDIO_WRITER_H

#include "base/error.h"
#include "io/tags.h"

#include <stddef.h>

typedef enum SampleFormat { FORMAT_FLOAT, FORMAT_PCM24, FORMAT_PCM16 } SampleFormat;

/* The contents of the two chunks that make a WAV file a BW64 one (ITU-R BS.2088). */
typedef struct AdmChunks {
    char *chna, *axml;
    size_t chna_bytes, axml_bytes;
} AdmChunks;

typedef struct AudioLayout {
    int rate_hz;
    size_t channel_count;
    SampleFormat format;
    const Tags *tags;     /* or NULL */
    const AdmChunks *adm; /* or NULL; outlives the writer */
} AudioLayout;

static inline size_t sample_format_bytes(SampleFormat format) {
    return format == FORMAT_FLOAT ? 4 : format == FORMAT_PCM24 ? 3 : 2;
}

typedef struct AudioWriter AudioWriter;

/* "-" is standard output. WAV, or RF64 past 4 GiB, unless the name's ending asks for another
 * container. The same samples always give the same bytes, but for Ogg's random stream number. */
AudioWriter *audio_writer_open(const char *path, const AudioLayout *layout, Error *error);

/* Interleaved frames. Each call is a write to the system, so pass thousands of frames. */
bool audio_writer_write(AudioWriter *writer, const float *samples, size_t frames, Error *error);

/* Gives the file its name. */
bool audio_writer_commit(AudioWriter *writer, Error *error);

/* Without a commit before it, nothing is left behind. */
void audio_writer_close(AudioWriter *writer);

#endif
