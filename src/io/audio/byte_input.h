/* The bytes of a file or a pipe, by offset. A pipe's start is kept, so it can be read again. */
#ifndef WFSMIX_IO_AUDIO_BYTE_INPUT_H
#define WFSMIX_IO_AUDIO_BYTE_INPUT_H

#include "base/error.h"

#include <stddef.h>
#include <stdint.h>

typedef struct ByteInput {
    int descriptor;
    int64_t size; /* negative for a pipe */
    int failure;  /* the errno of the first failed read */
    /* pipes only */
    unsigned char *kept;
    size_t kept_bytes, kept_capacity;
    int64_t taken_bytes;
    bool released;
} ByteInput;

/* Takes over the descriptor. */
void byte_input_init(ByteInput *input, int descriptor);
void byte_input_close(ByteInput *input);

static inline bool byte_input_is_pipe(const ByteInput *input) {
    return input->size < 0;
}

/* Fewer bytes than asked at the end, on a failure, and where a pipe cannot go: too far ahead while
 * it is kept, or back once it is released. */
size_t byte_input_read(ByteInput *input, int64_t offset, void *bytes, size_t count);

/* Stops keeping what is read from a pipe. */
void byte_input_release(ByteInput *input);

/* Turns a pipe that is still kept into a nameless temporary file with all of its bytes. */
bool byte_input_spool(ByteInput *input, Error *error);

#endif
