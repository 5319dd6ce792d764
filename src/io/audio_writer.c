#include "io/audio_writer.h"

#include "base/bounds.h"
#include "base/numbers.h"
#include "dsp/kernels/pcm.h"
#include "io/audio/encoder.h"
#include "io/audio/wave_header.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "samples are written as they are stored");

/* Integers are packed this many at a time: few system calls, yet within the cache. */
enum { PIECE_SAMPLES = 32768 };

struct AudioWriter {
    StagedFile file;
    Encoder *encoder; /* NULL for WAV, which the remaining fields are for */
    AudioLayout layout;
    Tags tags;
    off_t header_offset; /* negative if the header cannot be rewritten */
    uint64_t data_bytes;
    Dither dither;
    const PcmKernels *kernels;
    int16_t piece[]; /* integer formats only */
};

/* Standard output, too, may be a file. */
static off_t rewritable_offset(int descriptor) {
    struct stat status;
    if (fstat(descriptor, &status) != 0 || !S_ISREG(status.st_mode) ||
        (fcntl(descriptor, F_GETFL) & O_APPEND))
        return -1;
    return lseek(descriptor, 0, SEEK_CUR);
}

static bool write_header(AudioWriter *writer, uint64_t data_bytes, Error *error) {
    size_t header_bytes = 0;
    char *header = wave_header_create(&writer->layout, data_bytes, &header_bytes);
    if (!header)
        return FAIL_MEMORY(error);
    const bool written = staged_file_write(&writer->file, header, header_bytes, error);
    free(header);
    return written;
}

static bool start_file(AudioWriter *writer, const char *path, Error *error) {
    if (isatty(writer->file.descriptor))
        return FAIL_USAGE(error, "%s: is a terminal; pipe it to a program, or name a file",
                          writer->file.path);
    if (encoder_is_wanted(path)) {
        writer->encoder = encoder_open(path, &writer->file, &writer->layout, error);
        return writer->encoder != NULL;
    }
    writer->header_offset = rewritable_offset(writer->file.descriptor);
    return write_header(writer, WAVE_OPEN_ENDED, error);
}

AudioWriter *audio_writer_open(const char *path, const AudioLayout *layout, Error *error) {
    if (layout->channel_count < 1 || layout->channel_count > MAX_CHANNELS) {
        error_set(error, "%s: cannot write %zu channels; the range is 1 to %d", path,
                  layout->channel_count, MAX_CHANNELS);
        return NULL;
    }
    const size_t piece_bytes =
        layout->format == FORMAT_FLOAT ? 0 : 3 * PIECE_SAMPLES + PCM_SLACK_BYTES;
    AudioWriter *writer = calloc(1, sizeof *writer + piece_bytes);
    if (!writer)
        return (void)FAIL_MEMORY(error), NULL;
    if (!staged_file_open(&writer->file, path, error)) {
        free(writer);
        return NULL;
    }
    if (layout->tags)
        writer->tags = *layout->tags;
    writer->kernels = pcm_kernels(isa_best());
    writer->layout = *layout;
    writer->layout.tags = &writer->tags;
    if (start_file(writer, path, error))
        return writer;
    audio_writer_close(writer);
    return NULL;
}

bool audio_writer_write(AudioWriter *writer, const float *samples, size_t frames, Error *error) {
    if (writer->encoder)
        return encoder_write(writer->encoder, samples, frames, error);
    const size_t count = frames * writer->layout.channel_count;
    const size_t sample_bytes = sample_format_bytes(writer->layout.format);
    writer->data_bytes += count * sample_bytes;
    if (writer->layout.format == FORMAT_FLOAT)
        return staged_file_write(&writer->file, samples, count * sample_bytes, error);
    for (size_t done = 0; done < count; done += PIECE_SAMPLES) {
        const size_t piece = min_size(count - done, PIECE_SAMPLES);
        if (writer->layout.format == FORMAT_PCM16)
            writer->kernels->pack_16(writer->piece, samples + done, piece, &writer->dither);
        else
            writer->kernels->pack_24((unsigned char *)writer->piece, samples + done, piece);
        if (!staged_file_write(&writer->file, writer->piece, piece * sample_bytes, error))
            return false;
    }
    return true;
}

static bool seek(AudioWriter *writer, off_t offset, int whence, Error *error) {
    return lseek(writer->file.descriptor, offset, whence) >= 0 ||
           FAIL(error, "%s: cannot write: %s", writer->file.path, strerror(errno));
}

static bool finish_wave(AudioWriter *writer, Error *error) {
    if (writer->header_offset < 0)
        return true;
    return staged_file_write(&writer->file, "", writer->data_bytes % 2, error) &&
           seek(writer, writer->header_offset, SEEK_SET, error) &&
           write_header(writer, writer->data_bytes, error) && seek(writer, 0, SEEK_END, error);
}

bool audio_writer_commit(AudioWriter *writer, Error *error) {
    return (writer->encoder ? encoder_finish(writer->encoder, error)
                            : finish_wave(writer, error)) &&
           staged_file_commit(&writer->file, error);
}

void audio_writer_close(AudioWriter *writer) {
    if (!writer)
        return;
    encoder_close(writer->encoder);
    staged_file_close(&writer->file);
    free(writer);
}
