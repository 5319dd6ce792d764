/* Writes the containers other than WAV, through libsndfile. */
#ifndef WFSMIX_IO_AUDIO_ENCODER_H
#define WFSMIX_IO_AUDIO_ENCODER_H

#include "io/audio_writer.h"
#include "io/staged_file.h"

typedef struct Encoder Encoder;

/* Whether the name's ending asks for something other than WAV. */
bool encoder_is_wanted(const char *path);

/* `path` chooses the container. The file outlives the encoder. */
Encoder *encoder_open(const char *path, const StagedFile *file, const AudioLayout *layout,
                      Error *error);

bool encoder_write(Encoder *encoder, const float *samples, size_t frames, Error *error);

/* Completes the file's contents. */
bool encoder_finish(Encoder *encoder, Error *error);

void encoder_close(Encoder *encoder);

#endif
