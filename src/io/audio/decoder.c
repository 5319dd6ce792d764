#include "io/audio/decoder.h"

#include "base/numbers.h"

#include <errno.h>
#include <string.h>

static bool fail_without_ffmpeg(const Sniffed *found, int cause, Error *error) {
    if (cause != ENOENT)
        return FAIL(error, "cannot start ffmpeg to read it: %s", strerror(cause));
    if (!found->name)
        return FAIL(error, "not a known kind of audio file; installing ffmpeg adds more kinds");
    return FAIL(error, "this %s file %s the ffmpeg program, which is not installed", found->name,
                found->kind == KIND_FOREIGN ? "needs" : "is damaged, or of a kind that needs");
}

/* Takes the input from ffmpeg's stream from here on. */
static bool switch_to(Decoder *decoder, int stream) {
    decoder_close_sndfile(decoder);
    byte_input_close(&decoder->input);
    byte_input_init(&decoder->input, stream);
    const Sniffed wave = sniff_audio(&decoder->input);
    return decoder_open_sndfile(decoder, &wave);
}

static bool open_ffmpeg(Decoder *decoder, const Sniffed *found, Error *error) {
    const int stream = ffmpeg_start(&decoder->ffmpeg, decoder->input.descriptor);
    if (stream < 0)
        return fail_without_ffmpeg(found, errno, error);
    if (switch_to(decoder, stream)) {
        const double duration_s = ffmpeg_duration_s(&decoder->ffmpeg);
        if (duration_s >= 0)
            decoder->info.frame_count = llround(duration_s * decoder->info.rate_hz);
        /* Lossless formats know their length; the others may pad it or guess. */
        if (found->kind == KIND_FLAC && duration_s >= 0)
            decoder->promised_frames = llround((duration_s - 0.01) * decoder->info.rate_hz);
        return true;
    }
    char complaint[200];
    byte_input_close(&decoder->input);
    ffmpeg_finish(&decoder->ffmpeg, complaint, sizeof complaint);
    if (!found->name)
        return FAIL(error, "not a known kind of audio file");
    return FAIL(error, "cannot read this %s file, which may be damaged (ffmpeg: %s)", found->name,
                complaint[0] ? complaint : "no audio");
}

static bool check_input(const Decoder *decoder, Error *error) {
    return !decoder->input.failure ||
           FAIL(error, "cannot read: %s", strerror(decoder->input.failure));
}

bool decoder_open(Decoder *decoder, int descriptor, Error *error) {
    *decoder = (Decoder){0};
    byte_input_init(&decoder->input, descriptor);
    if (byte_input_read(&decoder->input, 0, &(char){0}, 1) == 0)
        return check_input(decoder, error) && FAIL(error, "is empty");
    Sniffed found = sniff_audio(&decoder->input);
    if (byte_input_is_pipe(&decoder->input)) {
        if (found.kind == KIND_UNKNOWN)
            return FAIL(error, "not a known kind of audio; raw samples need a WAV header");
        if (decoder_open_sndfile(decoder, &found))
            return true;
        if (!byte_input_spool(&decoder->input, error))
            return false;
        found = sniff_audio(&decoder->input);
    }
    decoder->cut_off = found.cut_off;
    return decoder_open_sndfile(decoder, &found) ||
           (check_input(decoder, error) && open_ffmpeg(decoder, &found, error));
}

void decoder_close(Decoder *decoder) {
    decoder_close_sndfile(decoder);
    ffmpeg_stop(&decoder->ffmpeg);
    byte_input_close(&decoder->input);
}

void decoder_try_seek(Decoder *decoder, int64_t frame) {
    if (!decoder->seekable || decoder->promised_frames == 0)
        return;
    frame = frame < decoder->promised_frames ? frame : decoder->promised_frames - 1;
    if (frame > 0 && sf_seek(decoder->sndfile, frame, SEEK_SET) == frame)
        decoder->position = frame;
}

/* Files that were joined end to end: the first one's header ends them all. */
static bool more_follows(Decoder *decoder) {
    char rest[16384];
    const int64_t offset = decoder->view.offset + decoder->view.position;
    return (decoder->kind == KIND_MPEG || decoder->kind == KIND_OGG) &&
           byte_input_read(&decoder->input, offset, rest, sizeof rest) == sizeof rest &&
           !memmem(rest, sizeof rest, "APETAGEX", 8);
}

/* On a pipe, only libsndfile's log tells that the last page of an Ogg stream never came. It says so
 * wrongly of a stream that is so short that it was all read with the header. */
static bool ogg_broke_off(const Decoder *decoder) {
    const ByteInput *input = &decoder->input;
    char log[2048] = "";
    if (decoder->sndfile && decoder->kind == KIND_OGG && byte_input_is_pipe(input) &&
        input->taken_bytes > (int64_t)input->kept_bytes)
        sf_command(decoder->sndfile, SFC_GET_LOG_INFO, log, sizeof log);
    return strcasestr(log, "ended unexpectedly") != NULL;
}

static void describe_damage(Decoder *decoder, const char *complaint) {
    char *text = decoder->damage;
    const size_t bytes = sizeof decoder->damage;
    const double end_s = (double)decoder->position / decoder->info.rate_hz;
    text[0] = '\0';
    if (decoder->position < decoder->promised_frames)
        snprintf(text, bytes, "is cut off or damaged: it holds %.2f of its %.2f s", end_s,
                 (double)decoder->info.frame_count / decoder->info.rate_hz);
    else if (complaint[0])
        snprintf(text, bytes, "is cut off or damaged (ffmpeg: %s)", complaint);
    else if (more_follows(decoder))
        snprintf(text, bytes,
                 "is damaged or joined from several files: what follows %.2f s was not read",
                 end_s);
    else if (decoder->stumbled && !decoder->cut_off)
        snprintf(text, bytes, "is cut off or damaged: not all of it could be decoded");
    else if (decoder->cut_off || ogg_broke_off(decoder))
        snprintf(text, bytes, "is cut off or damaged: it breaks off after %.2f s", end_s);
}

/* Beyond two channels, ffmpeg would put Ogg's in another order. */
static bool ffmpeg_may_do_better(const Decoder *decoder) {
    const ByteInput *input = &decoder->input;
    const bool bytes_remain = decoder->view.offset + decoder->view.position < input->size;
    if (decoder->handed_over || decoder->cut_off || byte_input_is_pipe(input))
        return false;
    return decoder->kind == KIND_OGG
               ? decoder->info.channel_count <= 2
               : bytes_remain && (decoder->kind == KIND_FLAC || decoder->kind == KIND_MPEG);
}

/* libsndfile gives up at the first damage, and loses a packet of many a sound Opus file. So ffmpeg,
 * if it is there, decodes up to where reading stands, into the caller's buffer, and goes on. */
static void hand_over(Decoder *decoder, float *samples, size_t frames) {
    const AudioInfo info = decoder->info;
    const int64_t promised_frames = decoder->promised_frames;
    decoder->handed_over = true;
    const int stream = ffmpeg_start(&decoder->ffmpeg, decoder->input.descriptor);
    if (stream < 0)
        return;
    bool going = switch_to(decoder, stream) && decoder->info.rate_hz == info.rate_hz &&
                 decoder->info.channel_count == info.channel_count;
    for (int64_t left = decoder->position, got = 0; going && left > 0; left -= got) {
        got = sf_readf_float(decoder->sndfile, samples, (sf_count_t)min_size(frames, (size_t)left));
        going = got > 0;
    }
    decoder->info = info;
    decoder->promised_frames = promised_frames;
    decoder->stumbled = !going || promised_frames == 0; /* or else the length will tell */
    if (!going)
        decoder_close(decoder);
}

static bool finish(Decoder *decoder, Error *error) {
    char complaint[200] = "";
    if (!check_input(decoder, error))
        return false;
    if (decoder->ffmpeg.process) {
        byte_input_close(&decoder->input);
        if (!ffmpeg_finish(&decoder->ffmpeg, complaint, sizeof complaint) && !decoder->handed_over)
            return FAIL(error, "ffmpeg could not read all of it: %s", complaint);
    }
    describe_damage(decoder, complaint);
    decoder->ended = true;
    decoder_close(decoder);
    return !decoder->damage[0] || decoder->position > 0 ||
           FAIL(error, "is cut off or damaged before its first sample");
}

static size_t read_sndfile(Decoder *decoder, float *samples, size_t frames) {
    if (!decoder->sndfile)
        return 0;
    const sf_count_t got = sf_readf_float(decoder->sndfile, samples, (sf_count_t)frames);
    decoder->position += got > 0 ? got : 0;
    /* What comes after the last sample is only a tag. */
    decoder->stumbled |= sf_error(decoder->sndfile) != SF_ERR_NO_ERROR &&
                         decoder->position != decoder->promised_frames;
    return got > 0 ? (size_t)got : 0;
}

bool decoder_read(Decoder *decoder, float *samples, size_t frames, size_t *frames_read,
                  Error *error) {
    *frames_read = 0;
    if (decoder->ended)
        return true;
    if (decoder->stumbled && ffmpeg_may_do_better(decoder))
        hand_over(decoder, samples, frames);
    *frames_read = read_sndfile(decoder, samples, frames);
    if (*frames_read == 0 && ffmpeg_may_do_better(decoder) &&
        (decoder->stumbled || decoder->position < decoder->promised_frames ||
         more_follows(decoder))) {
        hand_over(decoder, samples, frames);
        *frames_read = read_sndfile(decoder, samples, frames);
    }
    return *frames_read > 0 || finish(decoder, error);
}
