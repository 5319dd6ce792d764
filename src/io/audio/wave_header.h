/* Everything that precedes the samples in a WAV, RF64 or BW64 file. libsndfile does not serve here:
 * it writes none of them to a pipe, has no BW64, and marks 4, 6 and 8 channels as surround. */
#ifndef WFSMIX_IO_AUDIO_WAVE_HEADER_H
#define WFSMIX_IO_AUDIO_WAVE_HEADER_H

#include "io/audio_writer.h"

#include <stdint.h>

/* For a stream, whose readers go on to its end. */
#define WAVE_OPEN_ENDED UINT64_MAX

/* Bytes to free(), or NULL. Their count does not depend on `data_bytes`, so a finished file's
 * header takes the place of the first. After an odd `data_bytes` the file ends with a zero byte. */
char *wave_header_create(const AudioLayout *layout, uint64_t data_bytes, size_t *header_bytes);

#endif
