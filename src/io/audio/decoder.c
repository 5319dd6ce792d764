#include "io/audio/decoder.h"

#include "base/numbers.h"
#include "io/audio/sndfile_tags.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

/* Of a coding that can be read without its header; otherwise 0. */
static int plain_sample_bytes(int format) {
    switch (format & SF_FORMAT_SUBMASK) {
    case SF_FORMAT_PCM_S8:
    case SF_FORMAT_PCM_U8:
    case SF_FORMAT_ULAW:
    case SF_FORMAT_ALAW:
        return 1;
    case SF_FORMAT_PCM_16:
        return 2;
    case SF_FORMAT_PCM_24:
        return 3;
    case SF_FORMAT_PCM_32:
    case SF_FORMAT_FLOAT:
        return 4;
    case SF_FORMAT_DOUBLE:
        return 8;
    default:
        return 0;
    }
}

static void close_sndfile(Decoder *decoder) {
    if (decoder->sndfile)
        sf_close(decoder->sndfile);
    decoder->sndfile = NULL;
}

static SpeakerLayout read_layout(SNDFILE *file, const SF_INFO *header, const Sniffed *found) {
    static const SpeakerLayout B_FORMAT = {
        .speakers = {SF_CHANNEL_MAP_AMBISONIC_B_W, SF_CHANNEL_MAP_AMBISONIC_B_X,
                     SF_CHANNEL_MAP_AMBISONIC_B_Y, SF_CHANNEL_MAP_AMBISONIC_B_Z}};
    SpeakerLayout layout = speaker_layout_from_mask(found->speaker_mask);
    if (header->channels > MAX_SURROUND_CHANNELS)
        return layout;
    if (header->channels <= 4 &&
        sf_command(file, SFC_WAVEX_GET_AMBISONIC, NULL, 0) == SF_AMBISONIC_B_FORMAT)
        return B_FORMAT;
    sf_command(file, SFC_GET_CHANNEL_MAP_INFO, layout.speakers,
               header->channels * (int)sizeof(int));
    if (!layout.speakers[0]) {
        layout = speaker_layout_usual((size_t)header->channels, found->kind == KIND_OGG);
        layout.guessed = found->kind != KIND_OGG && found->kind != KIND_FLAC;
    }
    return layout;
}

static void read_id3_tag(Decoder *decoder, ByteRange chunk) {
    enum { MAX_TAG_BYTES = 16 << 20 };
    char *tag =
        chunk.bytes > 0 && chunk.bytes <= MAX_TAG_BYTES ? malloc((size_t)chunk.bytes) : NULL;
    if (tag)
        sndfile_tags_read_id3(
            tag, byte_input_read(&decoder->input, chunk.offset, tag, (size_t)chunk.bytes),
            &decoder->info.tags);
    free(tag);
}

static void promise(Decoder *decoder, int64_t frames) {
    /* libsndfile says "unknown" with a huge number, or derives one from an endless view. */
    const bool known = frames >= 0 && frames < INT64_C(1) << 40;
    decoder->info.frame_count = known ? frames : UNKNOWN_LENGTH;
    decoder->promised_frames = known ? frames : 0;
}

static bool open_header(Decoder *decoder, const Sniffed *found, SF_INFO *header) {
    const bool piped = byte_input_is_pipe(&decoder->input);
    const bool mpeg = found->kind == KIND_MPEG;
    const int64_t start = mpeg ? 0 : found->start;
    decoder->view = (ByteView){
        .input = &decoder->input,
        .offset = start,
        /* Given an MP3 file's size, libsndfile guesses a length from it, and stops there. */
        .length = piped || mpeg ? ENDLESS_BYTES : decoder->input.size - start,
        .readable = piped && found->samples.offset ? found->samples.offset - start : 0,
        .as_rf64 = found->name && strcmp(found->name, "BW64") == 0,
    };
    decoder->sndfile = byte_view_open(&decoder->view, header);
    if (!decoder->sndfile)
        return false;
    decoder->info =
        (AudioInfo){.rate_hz = header->samplerate, .channel_count = (size_t)header->channels};
    promise(decoder, header->frames);
    decoder->layout = read_layout(decoder->sndfile, header, found);
    decoder->seekable = !piped && (found->kind == KIND_CHUNKED || found->kind == KIND_FLAC);
    sndfile_tags_read(decoder->sndfile, &decoder->info.tags);
    read_id3_tag(decoder, found->id3);
    return true;
}

/* Reads the samples without their header, whose size would end them too soon. */
static bool reopen_headless(Decoder *decoder, ByteRange samples, const SF_INFO *header) {
    const bool swapped = sf_command(decoder->sndfile, SFC_RAW_DATA_NEEDS_ENDSWAP, NULL, 0);
    SF_INFO raw = {.samplerate = header->samplerate,
                   .channels = header->channels,
                   .format = SF_FORMAT_RAW | (header->format & SF_FORMAT_SUBMASK) |
                             (swapped ? SF_ENDIAN_BIG : SF_ENDIAN_LITTLE)};
    close_sndfile(decoder);
    decoder->view =
        (ByteView){.input = &decoder->input,
                   .offset = samples.offset,
                   .length = samples.bytes == OPEN_ENDED ? ENDLESS_BYTES : samples.bytes};
    decoder->sndfile = byte_view_open(&decoder->view, &raw);
    return decoder->sndfile != NULL;
}

/* libsndfile shortens a cut-off file without a word, and believes any size that is too small. */
static bool settle_chunked(Decoder *decoder, const Sniffed *found, const SF_INFO *header) {
    const bool piped = byte_input_is_pipe(&decoder->input);
    const int frame_bytes = plain_sample_bytes(header->format) * header->channels;
    ByteRange samples = found->samples;
    if (!samples.offset)
        return !piped;
    if (!piped && samples.bytes == OPEN_ENDED)
        samples.bytes =
            decoder->input.size > samples.offset ? decoder->input.size - samples.offset : 0;
    if (!frame_bytes)
        return !piped;
    if (!piped && !found->cut_off && !found->misstated)
        return true;
    promise(decoder, samples.bytes == OPEN_ENDED ? UNKNOWN_LENGTH : samples.bytes / frame_bytes);
    return reopen_headless(decoder, samples, header);
}

/* It serves for progress. */
static void guess_mpeg_length(Decoder *decoder) {
    ByteView view = {.input = &decoder->input, .length = decoder->input.size};
    SF_INFO header = {0};
    SNDFILE *file = byte_view_open(&view, &header);
    if (!file)
        return;
    promise(decoder, header.frames);
    decoder->promised_frames = 0;
    sf_close(file);
}

static bool open_sndfile(Decoder *decoder, const Sniffed *found) {
    SF_INFO header = {0};
    if (found->kind == KIND_FOREIGN || !open_header(decoder, found, &header))
        return false;
    if (found->kind == KIND_CHUNKED && !settle_chunked(decoder, found, &header)) {
        close_sndfile(decoder);
        return false;
    }
    if (found->kind == KIND_MPEG && !byte_input_is_pipe(&decoder->input) &&
        decoder->info.frame_count == UNKNOWN_LENGTH)
        guess_mpeg_length(decoder);
    decoder->kind = found->kind;
    byte_input_release(&decoder->input);
    return true;
}

static bool fail_without_ffmpeg(const Sniffed *found, int cause, Error *error) {
    if (cause != ENOENT)
        return FAIL(error, "cannot start ffmpeg to read it: %s", strerror(cause));
    if (!found->name)
        return FAIL(error, "not a known kind of audio file; installing ffmpeg adds more kinds");
    return FAIL(error, "this %s file %s the ffmpeg program, which is not installed", found->name,
                found->kind == KIND_FOREIGN ? "needs" : "is damaged, or of a kind that needs");
}

static bool open_ffmpeg(Decoder *decoder, const Sniffed *found, Error *error) {
    const int stream = ffmpeg_start(&decoder->ffmpeg, decoder->input.descriptor);
    if (stream < 0)
        return fail_without_ffmpeg(found, errno, error);
    byte_input_close(&decoder->input);
    byte_input_init(&decoder->input, stream);
    const Sniffed wave = sniff_audio(&decoder->input);
    if (open_sndfile(decoder, &wave)) {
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
        if (open_sndfile(decoder, &found))
            return true;
        if (!byte_input_spool(&decoder->input, error))
            return false;
        found = sniff_audio(&decoder->input);
    }
    decoder->lacks_ending = found.cut_off;
    return open_sndfile(decoder, &found) ||
           (check_input(decoder, error) && open_ffmpeg(decoder, &found, error));
}

void decoder_close(Decoder *decoder) {
    close_sndfile(decoder);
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
    if (decoder->kind == KIND_OGG && byte_input_is_pipe(input) &&
        input->taken_bytes > (int64_t)input->kept_bytes)
        sf_command(decoder->sndfile, SFC_GET_LOG_INFO, log, sizeof log);
    return strcasestr(log, "ended unexpectedly") != NULL;
}

static bool finish(Decoder *decoder, Error *error) {
    char complaint[200] = "";
    decoder->ended = true;
    if (!check_input(decoder, error))
        return false;
    decoder->lacks_ending |= ogg_broke_off(decoder);
    const bool joined = more_follows(decoder);
    byte_input_close(&decoder->input);
    if (decoder->ffmpeg.process && !ffmpeg_finish(&decoder->ffmpeg, complaint, sizeof complaint))
        return FAIL(error, "ffmpeg could not read all of it: %s", complaint);
    const double end_s = (double)decoder->position / decoder->info.rate_hz;
    if (decoder->position < decoder->promised_frames)
        snprintf(decoder->damage, sizeof decoder->damage,
                 "is cut off or damaged: it ends after %.2f of %.2f s", end_s,
                 (double)decoder->info.frame_count / decoder->info.rate_hz);
    else if (complaint[0])
        snprintf(decoder->damage, sizeof decoder->damage, "is cut off or damaged (ffmpeg: %s)",
                 complaint);
    else if (joined)
        snprintf(decoder->damage, sizeof decoder->damage,
                 "is damaged or joined from several files: what follows %.2f s was not read",
                 end_s);
    else if (decoder->lacks_ending)
        snprintf(decoder->damage, sizeof decoder->damage,
                 "is cut off or damaged: it breaks off after %.2f s", end_s);
    if (decoder->damage[0] && decoder->position == 0)
        return FAIL(error, "is cut off or damaged before its first sample");
    return true;
}

bool decoder_read(Decoder *decoder, float *samples, size_t frames, size_t *frames_read,
                  Error *error) {
    *frames_read = 0;
    if (decoder->ended)
        return true;
    const sf_count_t got = sf_readf_float(decoder->sndfile, samples, (sf_count_t)frames);
    decoder->lacks_ending |= sf_error(decoder->sndfile) != SF_ERR_NO_ERROR;
    if (got <= 0)
        return finish(decoder, error);
    decoder->position += got;
    *frames_read = (size_t)got;
    return true;
}
