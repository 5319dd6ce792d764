#include "io/audio_reader.h"

#include "base/bounds.h"
#include "base/numbers.h"
#include "base/pool.h"
#include "io/audio/decoder.h"
#include "io/file_path.h"
#include "io/resampler.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <string.h>
#include <unistd.h>

/* Small, since a scene has a reader per object, and a live pipe is this much ahead. */
enum { PIECE_FRAMES = 1024 };

/* +96 dBFS: above floats that are scaled like 16-bit integers, and far below where the power of a
 * spectrum overflows. */
#define LARGEST_SAMPLE 65536.0F

/* Longer than the resampler's filter at the lowest rate. */
#define RESAMPLER_LEAD_S 0.1

/* Interleaved frames, of which those from `first` to `end` are still to be used. */
typedef struct Piece {
    float *samples;
    size_t first, end;
} Piece;

struct AudioReader {
    Pool pool;
    const char *name;
    const Reporter *reporter;
    Decoder decoder;
    AudioInfo info;
    Fold fold;        /* has no channels unless in use */
    soxr_t resampler; /* or NULL */
    Piece decoded, resampled;
    int64_t frames_to_skip;
    int64_t silenced_count;
    bool drained; /* the decoder has ended */
};

static int open_input(const char *path, Error *error) {
    const bool standard = strcmp(path, "-") == 0;
    if (standard && isatty(STDIN_FILENO))
        return error_set(error, "is a terminal; pipe audio into it, or name a file"), -1;
    if (!standard && file_path_is_folder(path))
        return error_set(error, "is a folder, not an audio file"), -1;
    const int descriptor =
        standard ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0) : open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        error_set(error, "cannot open: %s", strerror(errno));
    return descriptor;
}

static bool check_limits(const AudioInfo *stored, Error *error) {
    if (stored->rate_hz < MIN_RATE_HZ || stored->rate_hz > MAX_RATE_HZ)
        return FAIL(error, "has a sample rate of %d Hz; convert it to one from %d to %d Hz",
                    stored->rate_hz, MIN_RATE_HZ, MAX_RATE_HZ);
    if (stored->channel_count > MAX_CHANNELS)
        return FAIL(error, "has %zu channels; the limit is %d", stored->channel_count,
                    MAX_CHANNELS);
    return true;
}

static bool start_folding(AudioReader *reader, Error *error) {
    const size_t count = reader->info.channel_count;
    if (!fold_init(&reader->fold, &reader->decoder.layout, count))
        return FAIL(error,
                    "has %zu channels and no surround layout; use --from array for speaker feeds, "
                    "or --mics for a microphone recording",
                    count);
    report_notice(reader->reporter, "%s: folding %zu channels down to stereo, %s %s", reader->name,
                  count, reader->decoder.layout.guessed ? "taking them to be" : "from",
                  reader->fold.description);
    reader->info.channel_count = 2;
    return true;
}

static bool start_resampling(AudioReader *reader, int rate_hz, Error *error) {
    AudioInfo *info = &reader->info;
    reader->resampler = resampler_create(info->rate_hz, rate_hz, info->channel_count, 0, error);
    if (!reader->resampler)
        return false;
    if (info->frame_count != UNKNOWN_LENGTH)
        info->frame_count = (info->frame_count * rate_hz + info->rate_hz / 2) / info->rate_hz;
    info->rate_hz = rate_hz;
    reader->resampled.samples = POOL_TAKE(&reader->pool, float, PIECE_FRAMES * info->channel_count);
    return true;
}

/* Gives the samples that reading from the start would. So a resampler starts early, and on a whole
 * second, where the frames of both rates coincide. */
static void go_to(AudioReader *reader, double start_s) {
    Decoder *decoder = &reader->decoder;
    const int stored_hz = decoder->info.rate_hz, rate_hz = reader->info.rate_hz;
    const int64_t frame = llround(start_s * rate_hz);
    const int64_t early_frame = (int64_t)fmax(start_s - RESAMPLER_LEAD_S, 0) * stored_hz;
    decoder_try_seek(decoder, reader->resampler ? early_frame : frame);
    reader->frames_to_skip = frame - decoder->position * rate_hz / stored_hz;
}

static bool prepare(AudioReader *reader, const AudioRequest *request, Error *error) {
    AudioInfo *info = &reader->info;
    *info = reader->decoder.info;
    if (!check_limits(info, error))
        return false;
    reader->decoded.samples = POOL_TAKE(&reader->pool, float, PIECE_FRAMES * info->channel_count);
    if (request->fold && info->channel_count > 2 && !start_folding(reader, error))
        return false;
    if (request->rate_hz && request->rate_hz != info->rate_hz &&
        !start_resampling(reader, request->rate_hz, error))
        return false;
    if (request->start_s > 0)
        go_to(reader, fmin(request->start_s, 1e7));
    return !reader->pool.failed || FAIL_MEMORY(error);
}

AudioReader *audio_reader_open(const char *path, const AudioRequest *request,
                               const Reporter *reporter, Error *error) {
    const char *name = strcmp(path, "-") == 0 ? "standard input" : path;
    Pool pool = {0};
    AudioReader *reader = POOL_TAKE(&pool, AudioReader, 1);
    const char *kept_name = pool_copy_text(&pool, name);
    const int descriptor =
        pool.failed ? (error_set(error, "out of memory"), -1) : open_input(path, error);
    if (descriptor < 0) {
        pool_release(&pool);
    } else {
        *reader = (AudioReader){.pool = pool, .name = kept_name, .reporter = reporter};
        if (decoder_open(&reader->decoder, descriptor, error) && prepare(reader, request, error))
            return reader;
        audio_reader_close(reader);
    }
    error_prefix(error, "%s", name);
    return NULL;
}

static void report_silenced(AudioReader *reader) {
    if (reader->silenced_count > 0)
        report_notice(reader->reporter,
                      "%s: silenced %" PRId64 " %s NaN, infinite or absurdly large", reader->name,
                      reader->silenced_count,
                      reader->silenced_count == 1 ? "sample that was" : "samples that were");
    reader->silenced_count = 0;
}

void audio_reader_close(AudioReader *reader) {
    if (!reader)
        return;
    report_silenced(reader);
    if (reader->resampler)
        soxr_delete(reader->resampler);
    decoder_close(&reader->decoder);
    pool_release(&reader->pool);
}

const AudioInfo *audio_reader_info(const AudioReader *reader) {
    return &reader->info;
}

static int silence_nonsense(float *samples, size_t count) {
    int silenced = 0;
#pragma omp simd reduction(+ : silenced)
    for (size_t i = 0; i < count; i++) {
        const bool sane = fabsf(samples[i]) <= LARGEST_SAMPLE; /* false for NaN */
        samples[i] = sane ? samples[i] : 0;
        silenced += !sane;
    }
    return silenced;
}

static bool decode_piece(AudioReader *reader, Error *error) {
    Piece *piece = &reader->decoded;
    piece->first = piece->end = 0;
    if (reader->drained)
        return true;
    if (!decoder_read(&reader->decoder, piece->samples, PIECE_FRAMES, &piece->end, error))
        return false;
    reader->silenced_count +=
        silence_nonsense(piece->samples, piece->end * reader->decoder.info.channel_count);
    if (reader->fold.channel_count)
        fold_frames(&reader->fold, piece->samples, piece->end);
    if (piece->end == 0) {
        reader->drained = true;
        report_silenced(reader);
        if (reader->decoder.damage[0])
            report_notice(reader->reporter, "%s: %s", reader->name, reader->decoder.damage);
    }
    return true;
}

static bool resample_piece(AudioReader *reader, Error *error) {
    Piece *in = &reader->decoded, *out = &reader->resampled;
    out->first = out->end = 0;
    do {
        if (in->first == in->end && !decode_piece(reader, error))
            return false;
        /* No input asks for what remains, which makes the length the nearest whole frame. */
        const float *samples =
            reader->drained ? NULL : in->samples + in->first * reader->info.channel_count;
        size_t used = 0;
        const soxr_error_t failure = soxr_process(reader->resampler, samples, in->end - in->first,
                                                  &used, out->samples, PIECE_FRAMES, &out->end);
        if (failure)
            return FAIL(error, "cannot resample: %s", failure);
        in->first += used;
    } while (out->end == 0 && !reader->drained);
    return true;
}

static void deinterleave(float *const *channels, size_t offset, const float *samples,
                         size_t channel_count, size_t frames) {
    if (channel_count == 1) {
        memcpy(channels[0] + offset, samples, frames * sizeof *samples);
        return;
    }
    for (size_t channel = 0; channel < channel_count; channel++) {
        float *out = channels[channel] + offset;
        for (size_t frame = 0; frame < frames; frame++)
            out[frame] = samples[frame * channel_count + channel];
    }
}

bool audio_reader_read(AudioReader *reader, float *const *channels, size_t frames,
                       size_t *frames_read, Error *error) {
    const size_t channel_count = reader->info.channel_count;
    Piece *piece = reader->resampler ? &reader->resampled : &reader->decoded;
    for (*frames_read = 0; *frames_read < frames;) {
        if (piece->first == piece->end &&
            !(reader->resampler ? resample_piece(reader, error) : decode_piece(reader, error))) {
            error_prefix(error, "%s", reader->name);
            return false;
        }
        if (piece->end == 0)
            break;
        const size_t skipped = min_size((size_t)reader->frames_to_skip, piece->end - piece->first);
        reader->frames_to_skip -= (int64_t)skipped;
        piece->first += skipped;
        const size_t count = min_size(frames - *frames_read, piece->end - piece->first);
        deinterleave(channels, *frames_read, piece->samples + piece->first * channel_count,
                     channel_count, count);
        piece->first += count;
        *frames_read += count;
    }
    return true;
}
