#include "io/audio/wave_header.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { CHUNK_HEAD_BYTES = 8, DS64_BYTES = 28 };
enum { CODING_PCM = 1, CODING_FLOAT = 3, CODING_EXTENSIBLE = 0xfffe };

/* Tags are written twice. More programs read the INFO list, but many take it for Latin-1; ID3
 * states its encoding, and is what tag editors read. */
static const struct {
    const char *info, *id3;
} TAG_IDS[TAG_COUNT] = {
    [TAG_TITLE] = {"INAM", "TIT2"},        [TAG_ARTIST] = {"IART", "TPE1"},
    [TAG_ALBUM] = {"IPRD", "TALB"},        [TAG_DATE] = {"ICRD", "TDRC"},
    [TAG_TRACK_NUMBER] = {"ITRK", "TRCK"}, [TAG_GENRE] = {"IGNR", "TCON"},
    [TAG_COMMENT] = {"ICMT", "COMM"},      [TAG_COPYRIGHT] = {"ICOP", "TCOP"},
};

static void put_number(FILE *out, uint64_t number, int bytes) {
    for (int i = 0; i < bytes; i++)
        fputc((int)(number >> (8 * i) & 0xff), out);
}

static void put_head(FILE *out, const char *id, uint64_t bytes) {
    fputs(id, out);
    put_number(out, bytes, 4);
}

static void put_chunk(FILE *out, const char *id, const char *contents, size_t bytes) {
    put_head(out, id, bytes);
    fwrite(contents, 1, bytes, out);
    put_number(out, 0, (int)(bytes % 2));
}

static void put_format(FILE *out, const AudioLayout *layout) {
    static const char GUID_TAIL[] = "\x00\x00\x10\x00\x80\x00\x00\xaa\x00\x38\x9b\x71";
    const unsigned coding = layout->format == FORMAT_FLOAT ? CODING_FLOAT : CODING_PCM;
    const size_t sample_bytes = sample_format_bytes(layout->format);
    const size_t frame_bytes = sample_bytes * layout->channel_count;
    /* With ADM, the chna chunk says what the channels are. */
    const bool extensible = layout->channel_count > 2 && !layout->adm;
    put_head(out, "fmt ", extensible ? 40 : coding == CODING_FLOAT ? 18 : 16);
    put_number(out, extensible ? CODING_EXTENSIBLE : coding, 2);
    put_number(out, layout->channel_count, 2);
    put_number(out, (uint64_t)layout->rate_hz, 4);
    put_number(out, (uint64_t)layout->rate_hz * frame_bytes, 4);
    put_number(out, frame_bytes, 2);
    put_number(out, 8 * sample_bytes, 2);
    if (extensible) {
        put_number(out, 22, 2);
        put_number(out, 8 * sample_bytes, 2);
        put_number(out, 0, 4); /* no speaker mask: channel N goes to output N */
        put_number(out, coding, 4);
        fwrite(GUID_TAIL, 1, sizeof GUID_TAIL - 1, out);
    } else if (coding == CODING_FLOAT) {
        put_number(out, 0, 2);
    }
}

/* With its terminator, and a second one if that makes it even; 0 for an empty tag. */
static size_t tag_bytes(const char *text) {
    return text[0] ? (strlen(text) + 2) / 2 * 2 : 0;
}

static void put_info(FILE *out, const Tags *tags) {
    size_t list_bytes = 0;
    for (int kind = 0; kind < TAG_COUNT; kind++)
        if (tags->text[kind][0])
            list_bytes += CHUNK_HEAD_BYTES + tag_bytes(tags->text[kind]);
    if (list_bytes == 0)
        return;
    put_head(out, "LIST", 4 + list_bytes);
    fputs("INFO", out);
    for (int kind = 0; kind < TAG_COUNT; kind++) {
        const char *text = tags->text[kind];
        if (!text[0])
            continue;
        put_head(out, TAG_IDS[kind].info, tag_bytes(text));
        fputs(text, out);
        put_number(out, 0, (int)(tag_bytes(text) - strlen(text)));
    }
}

/* Seven bits to a byte. */
static void put_id3_size(FILE *out, size_t bytes) {
    for (int shift = 21; shift >= 0; shift -= 7)
        fputc((int)(bytes >> shift & 0x7f), out);
}

/* A frame starts with its encoding; a comment also with a language and an empty description. */
static size_t id3_lead_bytes(int kind) {
    return kind == TAG_COMMENT ? 5 : 1;
}

/* ID3v2.4, in UTF-8. */
static void put_id3(FILE *out, const Tags *tags) {
    enum { HEAD_BYTES = 10 };
    size_t bytes = 0;
    for (int kind = 0; kind < TAG_COUNT; kind++)
        if (tags->text[kind][0])
            bytes += HEAD_BYTES + id3_lead_bytes(kind) + strlen(tags->text[kind]);
    if (bytes == 0)
        return;
    put_head(out, "id3 ", HEAD_BYTES + bytes);
    fputs("ID3", out);
    put_number(out, 4, 3);
    put_id3_size(out, bytes);
    for (int kind = 0; kind < TAG_COUNT; kind++) {
        if (!tags->text[kind][0])
            continue;
        fputs(TAG_IDS[kind].id3, out);
        put_id3_size(out, id3_lead_bytes(kind) + strlen(tags->text[kind]));
        put_number(out, 0, 2);
        fwrite("\3XXX", 1, id3_lead_bytes(kind), out);
        fputs(tags->text[kind], out);
    }
    put_number(out, 0, (int)(bytes % 2));
}

static void put_header(FILE *out, const AudioLayout *layout, uint64_t data_bytes,
                       size_t header_bytes) {
    const bool open_ended = data_bytes == WAVE_OPEN_ENDED;
    const uint64_t riff_bytes = header_bytes - CHUNK_HEAD_BYTES + data_bytes + data_bytes % 2;
    const uint64_t frames =
        data_bytes / (sample_format_bytes(layout->format) * layout->channel_count);
    const bool large = !open_ended && riff_bytes >= UINT32_MAX;
    const bool fits = !open_ended && !large;
    put_head(out, !large ? "RIFF" : layout->adm ? "BW64" : "RF64", fits ? riff_bytes : UINT32_MAX);
    fputs("WAVE", out);
    /* EBU Tech 3306: a small file keeps the place of the 64-bit sizes free. */
    put_head(out, large ? "ds64" : "JUNK", DS64_BYTES);
    put_number(out, large ? riff_bytes : 0, 8);
    put_number(out, large ? data_bytes : 0, 8);
    put_number(out, large ? frames : 0, 8);
    put_number(out, 0, 4);
    put_format(out, layout);
    if (layout->format == FORMAT_FLOAT) {
        put_head(out, "fact", 4);
        put_number(out, fits ? frames : UINT32_MAX, 4);
    }
    if (layout->tags) {
        put_info(out, layout->tags);
        put_id3(out, layout->tags);
    }
    if (layout->adm) {
        put_chunk(out, "chna", layout->adm->chna, layout->adm->chna_bytes);
        put_chunk(out, "axml", layout->adm->axml, layout->adm->axml_bytes);
    }
    put_head(out, "data", fits ? data_bytes : UINT32_MAX);
}

char *wave_header_create(const AudioLayout *layout, uint64_t data_bytes, size_t *header_bytes) {
    char *header = NULL;
    FILE *out = open_memstream(&header, header_bytes);
    if (!out)
        return NULL;
    /* The header states its own length, so the first pass only measures it. */
    put_header(out, layout, data_bytes, 0);
    const long length = ftell(out);
    fseek(out, 0, SEEK_SET);
    put_header(out, layout, data_bytes, (size_t)length);
    const bool failed = ferror(out);
    if (fclose(out) == 0 && !failed)
        return header;
    free(header);
    return NULL;
}
