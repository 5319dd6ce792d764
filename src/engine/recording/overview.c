#include "engine/recording/overview.h"

#include "analysis/microphones/chooser.h"
#include "base/bounds.h"
#include "base/numbers.h"
#include "io/recording_reader.h"

#include <string.h>
#include <sys/stat.h>

/* As gentle as an analysis window, so that a joint between pieces looks like no new source. */
#define FADE_S 0.04

enum { CHUNK_FRAMES = 2048 };

/* These readers have no reporter: what is wrong with the file is said once, when it is streamed. */
static RecordingReader *open_at(const char *path, int rate_hz, double start_s, Error *error) {
    return recording_reader_open(path, &(AudioRequest){.rate_hz = rate_hz, .start_s = start_s},
                                 NULL, error);
}

static bool check_rereadable(const char *path, Error *error) {
    struct stat status;
    const bool standard = strcmp(path, "-") == 0;
    if (standard || (stat(path, &status) == 0 && S_ISFIFO(status.st_mode)))
        return FAIL_USAGE(error,
                          "%s: a microphone recording is read more than once, so it cannot come "
                          "through a pipe; save it as a file",
                          standard ? "standard input" : path);
    return true;
}

static bool check_channels(const char *path, size_t count, const MicrophoneLayout *layout,
                           const char *layout_name, Error *error) {
    if (count == layout->channel_count)
        return true;
    return FAIL(error, "%s: has %zu channel%s, but %s is for %zu; %s", path, count,
                count == 1 ? "" : "s", layout_name, layout->channel_count,
                count < layout->channel_count
                    ? "give the layout that it was recorded with"
                    : "give the layout that it was recorded with, or list each spare track there "
                      "as { channel = N; mute = true; }");
}

/* By the header, or else by reading to the end. */
static bool measure(RecordingReader *reader, const Crew *crew, int64_t *frames, Error *error) {
    const AudioInfo *info = recording_reader_info(reader);
    *frames = info->frame_count;
    if (*frames != UNKNOWN_LENGTH)
        return true;
    Pool pool = {0};
    float **chunk = pool_take_rows(&pool, info->channel_count, CHUNK_FRAMES);
    bool read = chunk || FAIL_MEMORY(error);
    *frames = 0;
    for (size_t count = CHUNK_FRAMES; read && count == CHUNK_FRAMES; *frames += (int64_t)count)
        read = recording_reader_read(reader, chunk, CHUNK_FRAMES, &count, error) &&
               report_progress(crew->reporter, crew->stage, -1, error);
    pool_release(&pool);
    return read;
}

static bool describe(Overview *overview, const char *path, const MicrophoneLayout *layout,
                     const char *layout_name, const Crew *crew, Error *error) {
    RecordingReader *reader = check_rereadable(path, error) ? open_at(path, 0, 0, error) : NULL;
    if (!reader)
        return false;
    const AudioInfo *info = recording_reader_info(reader);
    int64_t frames = 0;
    const bool fits = check_channels(path, info->channel_count, layout, layout_name, error) &&
                      measure(reader, crew, &frames, error);
    *overview = (Overview){.rate_hz = info->rate_hz, .duration_s = (double)frames / info->rate_hz};
    recording_reader_close(reader);
    return fits;
}

static bool report_share(const Crew *crew, size_t done, size_t count, Error *error) {
    return report_progress(crew->reporter, crew->stage,
                           lerp(crew->from_share, crew->to_share, (double)done / (double)count),
                           error);
}

/* The pieces reach from one end to the other, with even gaps or slight overlaps. */
static double piece_start_s(const Overview *overview, size_t piece, size_t count) {
    return count > 1 ? (overview->duration_s - PIECE_S) * (double)piece / (double)(count - 1) : 0;
}

static bool examine_pieces(Overview *overview, const char *path, const MicrophoneLayout *layout,
                           size_t count, Chooser *chooser, const Crew *crew, Error *error) {
    const size_t frames = (size_t)(PIECE_S * overview->rate_hz);
    Pool pool = {0};
    float **channels = pool_take_rows(&pool, layout->channel_count, frames);
    bool read = channels || FAIL_MEMORY(error);
    for (size_t piece = 0; read && piece < count; piece++) {
        RecordingReader *reader = open_at(path, 0, piece_start_s(overview, piece, count), error);
        size_t got = 0;
        read = reader && recording_reader_read(reader, channels, frames, &got, error) &&
               report_share(crew, piece, count, error);
        recording_reader_close(reader);
        checkup_examine(&overview->checkup, layout, (const float *const *)channels, got,
                        overview->rate_hz);
        if (chooser)
            chooser_offer(chooser, (const float *const *)channels, got);
    }
    pool_release(&pool);
    return read;
}

bool overview_make(Overview *overview, const char *path, const MicrophoneLayout *layout,
                   const char *layout_name, const Crew *crew, Error *error) {
    if (!describe(overview, path, layout, layout_name, crew, error))
        return false;
    const size_t count = (size_t)fmin(ceil(overview->duration_s / PIECE_S), MAX_PIECES);
    overview->sampled = overview->duration_s > MAX_PIECES * PIECE_S;
    if (count <= LEARNING_PIECES)
        return examine_pieces(overview, path, layout, count, NULL, crew, error);
    Chooser *chooser = chooser_create(layout, overview->rate_hz, error);
    const bool read =
        chooser && examine_pieces(overview, path, layout, count, chooser, crew, error);
    if (read) {
        bool chosen[MAX_PIECES];
        chooser_choose(chooser, LEARNING_PIECES, chosen);
        for (size_t piece = 0; piece < count; piece++)
            if (chosen[piece])
                overview->starts_s[overview->piece_count++] = piece_start_s(overview, piece, count);
    }
    chooser_destroy(chooser);
    return read;
}

/* Fills `frames` of each signal from `offset` on. Other channels are thrown away. */
static bool read_piece(RecordingReader *reader, const Antenna *antenna, float *const *signals,
                       size_t offset, size_t frames, Error *error) {
    float unused[CHUNK_FRAMES], *channels[MAX_CHANNELS];
    for (size_t channel = 0; channel < MAX_CHANNELS; channel++)
        channels[channel] = unused;
    for (size_t done = 0, got = 0; done < frames; done += CHUNK_FRAMES) {
        for (size_t m = 0; m < antenna->count; m++)
            channels[antenna->channels[m]] = signals[m] + offset + done;
        if (!recording_reader_read(reader, channels, min_size(CHUNK_FRAMES, frames - done), &got,
                                   error))
            return false;
    }
    return true;
}

static void trim_and_fade(float *signal, size_t frames, float trim, size_t fade_frames) {
    for (size_t n = 0; trim != 1 && n < frames; n++)
        signal[n] *= trim;
    for (size_t n = 0; n < fade_frames && n < frames / 2; n++) {
        const float gain = (float)smoothstep((double)n / (double)fade_frames);
        signal[n] *= gain;
        signal[frames - 1 - n] *= gain;
    }
}

bool overview_read_excerpts(const Overview *overview, const char *path, Excerpts *excerpts,
                            Pool *pool, const Crew *crew, Error *error) {
    const Antenna *antenna = excerpts->antenna;
    const int rate_hz = excerpts->rate_hz;
    const size_t count = max_size(overview->piece_count, 1);
    const size_t frames =
        (size_t)((overview->piece_count ? PIECE_S : overview->duration_s) * rate_hz);
    float **signals = pool_take_rows(pool, antenna->count, count * frames);
    if (!signals)
        return FAIL_MEMORY(error);
    excerpts->frames = count * frames;
    memcpy(excerpts->signals, signals, antenna->count * sizeof *signals);
    for (size_t piece = 0; piece < count; piece++) {
        RecordingReader *reader = open_at(path, rate_hz, overview->starts_s[piece], error);
        const bool read = reader && report_share(crew, piece, count, error) &&
                          read_piece(reader, antenna, signals, piece * frames, frames, error);
        recording_reader_close(reader);
        if (!read)
            return false;
        for (size_t m = 0; m < antenna->count; m++)
            trim_and_fade(signals[m] + piece * frames, frames, excerpts->trims[m],
                          (size_t)(FADE_S * rate_hz));
    }
    return true;
}
