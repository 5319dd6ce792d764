/* Opens an input through libsndfile, around the ways in which that would lose samples. */
#include "io/audio/decoder.h"

#include "io/audio/sndfile_tags.h"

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

void decoder_close_sndfile(Decoder *decoder) {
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
    decoder_close_sndfile(decoder);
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
        return true;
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

bool decoder_open_sndfile(Decoder *decoder, const Sniffed *found) {
    SF_INFO header = {0};
    /* A pipe has no size that would let libsndfile see that a chunk's is absurd, and it can crash
     * on one. If the chunks lead to the samples, none is. */
    const bool unbounded = found->kind == KIND_CHUNKED && !found->samples.offset &&
                           byte_input_is_pipe(&decoder->input);
    if (found->kind == KIND_FOREIGN || unbounded || !open_header(decoder, found, &header))
        return false;
    if (found->kind == KIND_CHUNKED && !settle_chunked(decoder, found, &header)) {
        decoder_close_sndfile(decoder);
        return false;
    }
    if (found->kind == KIND_MPEG && !byte_input_is_pipe(&decoder->input) &&
        decoder->info.frame_count == UNKNOWN_LENGTH)
        guess_mpeg_length(decoder);
    decoder->kind = found->kind;
    byte_input_release(&decoder->input);
    return true;
}
