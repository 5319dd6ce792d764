#include "io/audio/byte_input.h"

#include "base/numbers.h"
#include "io/staged_file.h"
#include "io/temporary_file.h"

#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    MAX_KEPT_BYTES = 32 << 20, /* headers with cover art; FLAC allows 16 MiB a picture */
    COPY_BYTES = 16384,
};

void byte_input_init(ByteInput *input, int descriptor) {
    struct stat status;
    const bool regular = fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode);
    *input = (ByteInput){.descriptor = descriptor, .size = regular ? status.st_size : -1};
}

void byte_input_close(ByteInput *input) {
    if (input->descriptor >= 0)
        close(input->descriptor);
    free(input->kept);
    *input = (ByteInput){.descriptor = -1}; /* reads as an empty file */
}

/* A pipe ignores the offset. */
static size_t read_fully(ByteInput *input, int64_t offset, unsigned char *bytes, size_t count) {
    size_t done = 0;
    while (done < count && !input->failure) {
        const ssize_t got =
            byte_input_is_pipe(input)
                ? read(input->descriptor, bytes + done, count - done)
                : pread(input->descriptor, bytes + done, count - done, offset + (off_t)done);
        if (got == 0)
            break;
        if (got > 0)
            done += (size_t)got;
        else if (errno == EAGAIN)
            poll(&(struct pollfd){.fd = input->descriptor, .events = POLLIN}, 1, -1);
        else if (errno != EINTR)
            input->failure = errno;
    }
    input->taken_bytes += (int64_t)done;
    return done;
}

static void keep_up_to(ByteInput *input, size_t end) {
    if (end > input->kept_capacity) {
        const size_t capacity = next_power_of_two(end);
        unsigned char *grown = realloc(input->kept, capacity);
        if (!grown) {
            input->failure = ENOMEM;
            return;
        }
        input->kept = grown;
        input->kept_capacity = capacity;
    }
    if (end > input->kept_bytes)
        input->kept_bytes +=
            read_fully(input, 0, input->kept + input->kept_bytes, end - input->kept_bytes);
}

static bool skip_to(ByteInput *input, int64_t offset) {
    unsigned char unused[COPY_BYTES];
    while (input->taken_bytes < offset)
        if (!read_fully(input, 0, unused,
                        min_size((size_t)(offset - input->taken_bytes), COPY_BYTES)))
            return false;
    return input->taken_bytes == offset;
}

size_t byte_input_read(ByteInput *input, int64_t offset, void *bytes, size_t count) {
    if (offset < 0 || count > (uint64_t)(INT64_MAX - offset))
        return 0;
    if (!byte_input_is_pipe(input))
        return offset < input->size ? read_fully(input, offset, bytes, count) : 0;
    if (!input->released && (uint64_t)offset + count <= MAX_KEPT_BYTES)
        keep_up_to(input, (size_t)offset + count);
    size_t done = 0;
    if ((uint64_t)offset < input->kept_bytes) {
        done = min_size(count, input->kept_bytes - (size_t)offset);
        memcpy(bytes, input->kept + offset, done);
    }
    if (done < count && input->released && skip_to(input, offset + (int64_t)done))
        done += read_fully(input, 0, (unsigned char *)bytes + done, count - done);
    return done;
}

void byte_input_release(ByteInput *input) {
    input->released = true;
}

bool byte_input_spool(ByteInput *input, Error *error) {
    StagedFile copy = {.descriptor = temporary_file_open(error), .path = "its copy in TMPDIR"};
    if (copy.descriptor < 0)
        return false;
    byte_input_release(input);
    unsigned char piece[COPY_BYTES];
    bool copied = true;
    size_t count;
    for (int64_t offset = 0;
         copied && (count = byte_input_read(input, offset, piece, sizeof piece));
         offset += (int64_t)count)
        copied = staged_file_write(&copy, piece, count, error);
    const int failure = input->failure;
    byte_input_close(input);
    byte_input_init(input, copy.descriptor);
    input->failure = failure;
    return copied;
}
