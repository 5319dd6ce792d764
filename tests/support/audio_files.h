/* Audio files in any format, and what the project's reader makes of them. */
#ifndef WFSMIX_TESTS_SUPPORT_AUDIO_FILES_H
#define WFSMIX_TESTS_SUPPORT_AUDIO_FILES_H

#include "io/audio_reader.h"
#include "support/sound.h"

/* A tone on each channel: 440 Hz on the first, and 220 Hz more on each next. */
Sound sound_chord(size_t channel_count, size_t frames, int rate_hz);

/* Through libsndfile, in one of its formats, into the scratch folder. `title` may be NULL. Returns
 * the path. */
const char *sound_encode(const char *name, Sound sound, int format, const char *title);

typedef struct Reading {
    bool read; /* or else `error` says why not */
    Error error;
    AudioInfo info;
    Sound sound;
    const char *notices;
} Reading;

/* Of a file in the scratch folder, of at most two seconds at 192 kHz. */
Reading *read_file(const char *name, AudioRequest request);

/* The same, as it comes through a pipe. */
Reading *read_piped(const char *name, AudioRequest request);

#endif
