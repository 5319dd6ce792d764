#include "io/audio/encoder.h"

#include "base/bounds.h"
#include "base/numbers.h"
#include "base/text.h"
#include "dsp/dither.h"
#include "io/audio/sndfile_tags.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { PIECE_SAMPLES = 8192 };

typedef struct Container {
    const char *ending;
    int format;          /* libsndfile's, with the codec if it is lossy; 0: known but not written */
    size_t max_channels; /* beyond two, the lossy codecs would treat feeds as surround */
} Container;

static const Container CONTAINERS[] = {
    {".w64", SF_FORMAT_W64, MAX_CHANNELS},
    {".caf", SF_FORMAT_CAF, MAX_CHANNELS},
    {".aif", SF_FORMAT_AIFF, MAX_CHANNELS},
    {".aiff", SF_FORMAT_AIFF, MAX_CHANNELS},
    {".flac", SF_FORMAT_FLAC, 8},
    {".ogg", SF_FORMAT_OGG | SF_FORMAT_VORBIS, 2},
    {".opus", SF_FORMAT_OGG | SF_FORMAT_OPUS, 2},
    {".mp3", SF_FORMAT_MPEG | SF_FORMAT_MPEG_LAYER_III, 2},
    {".m4a", 0, 0},
    {".mp4", 0, 0},
    {".aac", 0, 0},
    {".wma", 0, 0},
    {".wv", 0, 0},
};

struct Encoder {
    SNDFILE *sndfile;
    const StagedFile *file;
    int format;
    size_t channel_count;
    sf_count_t position, length;
    int failure; /* the errno of the first failed write, which some codecs do not pass on */
    Dither dither;
    int32_t piece[PIECE_SAMPLES];
};

static const Container *find_container(const char *path) {
    for (size_t i = 0; i < COUNT_OF(CONTAINERS); i++)
        if (text_ends_with(path, CONTAINERS[i].ending))
            return &CONTAINERS[i];
    return NULL;
}

bool encoder_is_wanted(const char *path) {
    return find_container(path) != NULL;
}

static sf_count_t output_length(void *context) {
    return ((const Encoder *)context)->length;
}

static sf_count_t output_tell(void *context) {
    return ((const Encoder *)context)->position;
}

static sf_count_t output_seek(sf_count_t offset, int whence, void *context) {
    Encoder *encoder = context;
    offset += whence == SEEK_CUR ? encoder->position : whence == SEEK_END ? encoder->length : 0;
    return encoder->position = offset;
}

static sf_count_t output_write(const void *bytes, sf_count_t count, void *context) {
    Encoder *encoder = context;
    /* AIFF's sizes have 32 bits, and libsndfile lets them wrap. */
    if ((encoder->format & SF_FORMAT_TYPEMASK) == SF_FORMAT_AIFF &&
        encoder->position + count > UINT32_MAX)
        encoder->failure = EFBIG;
    sf_count_t done = 0;
    while (done < count && !encoder->failure) {
        const ssize_t written = pwrite(encoder->file->descriptor, (const char *)bytes + done,
                                       (size_t)(count - done), encoder->position + done);
        if (written >= 0)
            done += written;
        else if (errno != EINTR)
            encoder->failure = errno;
    }
    encoder->position += done;
    if (encoder->position > encoder->length)
        encoder->length = encoder->position;
    return done;
}

static int choose_format(const Container *container, SampleFormat format) {
    if (container->format & SF_FORMAT_SUBMASK)
        return container->format;
    if (format == FORMAT_FLOAT && container->format != SF_FORMAT_FLAC)
        return container->format | SF_FORMAT_FLOAT;
    return container->format | (format == FORMAT_PCM16 ? SF_FORMAT_PCM_16 : SF_FORMAT_PCM_24);
}

static bool check_request(const char *path, const Container *container, const StagedFile *file,
                          const AudioLayout *layout, Error *error) {
    if (!container->format)
        return FAIL_USAGE(error,
                          "%s: cannot write %s files; use .wav, .w64, .caf, .aiff, .flac, .ogg, "
                          ".opus or .mp3",
                          path, container->ending);
    if (layout->adm)
        return FAIL_USAGE(error, "%s: ADM metadata needs a .wav file", path);
    if (layout->channel_count > container->max_channels)
        return FAIL(error, "%s: a %s file takes at most %zu channels, and there are %zu; use .wav",
                    path, container->ending, container->max_channels, layout->channel_count);
    if (file->direct)
        return FAIL(error, "%s: only WAV can be written to a pipe or device", path);
    return true;
}

static bool check_written(const Encoder *encoder, bool accepted, Error *error) {
    if (accepted && !encoder->failure)
        return true;
    return FAIL(error, "%s: cannot write: %s", encoder->file->path,
                encoder->failure ? strerror(encoder->failure) : "the encoder failed; use .wav");
}

Encoder *encoder_open(const char *path, const StagedFile *file, const AudioLayout *layout,
                      Error *error) {
    const Container *container = find_container(path);
    if (!check_request(path, container, file, layout, error))
        return NULL;
    Encoder *encoder = calloc(1, sizeof *encoder);
    if (!encoder)
        return (void)FAIL_MEMORY(error), NULL;
    encoder->file = file;
    encoder->format = choose_format(container, layout->format);
    encoder->channel_count = layout->channel_count;
    SF_VIRTUAL_IO output = {output_length, output_seek, NULL, output_write, output_tell};
    SF_INFO info = {.samplerate = layout->rate_hz,
                    .channels = (int)layout->channel_count,
                    .format = encoder->format};
    encoder->sndfile = sf_open_virtual(&output, SFM_WRITE, &info, encoder);
    if (!encoder->sndfile) {
        if (check_written(encoder, true, error))
            error_set(error, "%s: a %s file cannot have a rate of %d Hz; use .wav", path,
                      container->ending, layout->rate_hz);
        free(encoder);
        return NULL;
    }
    /* The chunk costs a scan of all samples, and holds the time of day. */
    sf_command(encoder->sndfile, SFC_SET_ADD_PEAK_CHUNK, NULL, SF_FALSE);
    if (layout->tags)
        sndfile_tags_write(encoder->sndfile, layout->tags);
    return encoder;
}

/* libsndfile takes integers in the top bits of an int. */
static bool write_integers(Encoder *encoder, const float *samples, size_t frames, bool dithered) {
    const size_t count = frames * encoder->channel_count;
    for (size_t i = 0; i < count; i++)
        encoder->piece[i] = dithered ? dither_to_16(&encoder->dither, samples[i]) * (1 << 16)
                                     : quantize(samples[i], 24) * (1 << 8);
    return sf_write_int(encoder->sndfile, encoder->piece, (sf_count_t)count) == (sf_count_t)count;
}

bool encoder_write(Encoder *encoder, const float *samples, size_t frames, Error *error) {
    const int coding = encoder->format & SF_FORMAT_SUBMASK;
    bool accepted = true;
    for (size_t done = 0, piece; accepted && done < frames; done += piece) {
        const float *first = samples + done * encoder->channel_count;
        piece = min_size(frames - done, PIECE_SAMPLES / encoder->channel_count);
        if (coding == SF_FORMAT_PCM_16 || coding == SF_FORMAT_PCM_24)
            accepted = write_integers(encoder, first, piece, coding == SF_FORMAT_PCM_16);
        else
            accepted =
                sf_writef_float(encoder->sndfile, first, (sf_count_t)piece) == (sf_count_t)piece;
    }
    return check_written(encoder, accepted, error);
}

bool encoder_finish(Encoder *encoder, Error *error) {
    const int status = sf_close(encoder->sndfile);
    encoder->sndfile = NULL;
    return check_written(encoder, status == 0, error);
}

void encoder_close(Encoder *encoder) {
    if (encoder && encoder->sndfile)
        sf_close(encoder->sndfile);
    free(encoder);
}
