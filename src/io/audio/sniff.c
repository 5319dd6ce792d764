#include "io/audio/sniff.h"

#include "base/bounds.h"
#include "base/numbers.h"

#include <stdlib.h>
#include <string.h>

enum {
    HEAD_BYTES = 20,
    MAX_PIECES = 1000, /* chunks, blocks or tags that are looked at */
    ID3_HEAD_BYTES = 10,
    ID3_V1_BYTES = 128,
};

/* No file is this long, and sums of two such sizes do not overflow. */
#define ABSURD_BYTES (UINT64_C(1) << 60)

typedef struct ChunkRules {
    int first_offset, id_bytes, size_bytes, alignment;
    bool big_endian, size_includes_head;
    const char *samples_id;
    int samples_lead; /* bytes in that chunk before the samples */
} ChunkRules;

static const ChunkRules RIFF = {12, 4, 4, 2, false, false, "data", 0};
static const ChunkRules RIFX = {12, 4, 4, 2, true, false, "data", 0};
static const ChunkRules WAVE64 = {40, 16, 8, 8, false, true, "data", 0};
static const ChunkRules AIFF = {12, 4, 4, 2, true, false, "SSND", 8};
static const ChunkRules CAF = {8, 4, 8, 1, true, false, "data", 4};

typedef struct Signature {
    const char *pattern; /* '?' matches any byte */
    const char *name;
    AudioKind kind;
    const ChunkRules *rules;
} Signature;

/* The first match counts. */
static const Signature SIGNATURES[] = {
    {"RIFF????WAVE", "WAV", KIND_CHUNKED, &RIFF},
    {"RIFX????WAVE", "WAV", KIND_CHUNKED, &RIFX},
    {"RF64????WAVE", "RF64", KIND_CHUNKED, &RIFF},
    {"BW64????WAVE", "BW64", KIND_CHUNKED, &RIFF},
    {"riff\x2e\x91\xcf\x11", "W64", KIND_CHUNKED, &WAVE64},
    {"FORM????AIF", "AIFF", KIND_CHUNKED, &AIFF},
    {"caff", "CAF", KIND_CHUNKED, &CAF},
    {"fLaC", "FLAC", KIND_FLAC, NULL},
    {"OggS", "Ogg", KIND_OGG, NULL},
    {"????ftyphei", NULL, KIND_UNKNOWN, NULL}, /* pictures in MP4's container */
    {"????ftypmif", NULL, KIND_UNKNOWN, NULL},
    {"????ftypavi", NULL, KIND_UNKNOWN, NULL},
    {"????ftyp", "MP4", KIND_FOREIGN, NULL},
    {"wvpk", "WavPack", KIND_FOREIGN, NULL},
    {"MAC \x96", "Monkey's Audio", KIND_FOREIGN, NULL},
    {"TTA1", "True Audio", KIND_FOREIGN, NULL},
    {"MPCK", "Musepack", KIND_FOREIGN, NULL},
    {"\x1a\x45\xdf\xa3", "Matroska", KIND_FOREIGN, NULL},
    {"\x30\x26\xb2\x75\x8e\x66", "WMA", KIND_FOREIGN, NULL},
    {"\x0b\x77", "AC-3", KIND_FOREIGN, NULL},
    {"\x7f\xfe\x80\x01", "DTS", KIND_FOREIGN, NULL},
    {"\xff\xf1", "AAC", KIND_FOREIGN, NULL},
    {"\xff\xf9", "AAC", KIND_FOREIGN, NULL},
    {".snd", "AU", KIND_PLAIN, NULL},
};

static bool matches(const unsigned char *bytes, const char *pattern) {
    for (; *pattern; pattern++, bytes++)
        if (*pattern != '?' && *bytes != (unsigned char)*pattern)
            return false;
    return true;
}

static bool read_all(ByteInput *input, int64_t offset, unsigned char *bytes, int count) {
    return byte_input_read(input, offset, bytes, (size_t)count) == (size_t)count;
}

static uint64_t number_at(const unsigned char *bytes, int count, bool big_endian) {
    uint64_t number = 0;
    for (int i = 0; i < count; i++)
        number = number << 8 | bytes[big_endian ? i : count - 1 - i];
    return number;
}

/* Layer II or III. Layer I is extinct, and its header looks like UTF-16's byte-order mark. */
static bool is_mpeg_frame(const unsigned char *head) {
    const int version = head[1] >> 3 & 3, layer = head[1] >> 1 & 3;
    return head[0] == 0xff && head[1] >> 5 == 7 && version != 1 && (layer == 1 || layer == 2) &&
           head[2] >> 4 != 15 && (head[2] >> 2 & 3) != 3;
}

static int64_t skip_id3_tags(ByteInput *input) {
    int64_t start = 0;
    unsigned char head[ID3_HEAD_BYTES];
    for (int tag = 0; tag < MAX_PIECES; tag++) {
        if (!read_all(input, start, head, ID3_HEAD_BYTES) || !matches(head, "ID3") || head[3] > 4)
            break;
        int64_t bytes = 0;
        for (int i = 6; i < ID3_HEAD_BYTES; i++)
            bytes = bytes << 7 | (head[i] & 0x7f);
        const bool has_footer = head[5] & 0x10;
        start += bytes + (has_footer ? 2 : 1) * ID3_HEAD_BYTES;
    }
    return start;
}

/* Programs that cannot go back to the header leave a size near 2 or 4 GiB in it. */
static bool is_placeholder(uint64_t bytes) {
    return (bytes >= 0x7f000000 && bytes <= 0x80000100) || bytes >= 0xffff0000;
}

static bool tags_follow(ByteInput *input, int64_t offset) {
    unsigned char id[4];
    return read_all(input, offset, id, sizeof id) &&
           (matches(id, "LIST") || matches(id, "id3 ") || matches(id, "ID3 "));
}

/* What the writer meant by the size of the samples. */
static int64_t meant_bytes(ByteInput *input, int64_t offset, uint64_t stated, bool has_32_bits) {
    enum { TRAILER_BYTES = 1 << 20 }; /* what other chunks may add after the samples */
    if (stated >= ABSURD_BYTES || (stated == 0 && !tags_follow(input, offset)))
        return OPEN_ENDED;
    if (!has_32_bits)
        return (int64_t)stated;
    const int64_t excess = input->size - offset - (int64_t)stated; /* negative for a pipe */
    if (is_placeholder(stated) && (excess < 0 || excess > TRAILER_BYTES || stated == UINT32_MAX))
        return OPEN_ENDED;
    /* Past 4 GiB, some writers let the size wrap. */
    return (int64_t)stated + (excess > 0 ? excess >> 32 << 32 : 0);
}

static void note_samples(ByteInput *input, const ChunkRules *rules, int64_t body, uint64_t bytes,
                         bool has_32_bits, Sniffed *found) {
    const uint64_t lead = (uint64_t)rules->samples_lead;
    const uint64_t stated = bytes > lead ? bytes - lead : 0;
    found->samples.offset = body + rules->samples_lead;
    found->samples.bytes = meant_bytes(input, found->samples.offset, stated, has_32_bits);
    found->misstated = found->samples.bytes == OPEN_ENDED || found->samples.bytes > (int64_t)stated;
    found->cut_off = !byte_input_is_pipe(input) && !found->misstated &&
                     found->samples.offset + found->samples.bytes > input->size;
}

static void walk_chunks(ByteInput *input, const ChunkRules *rules, Sniffed *found) {
    const int head_bytes = rules->id_bytes + rules->size_bytes;
    unsigned char head[24], ds64[16];
    bool has_ds64 = false;
    int64_t offset = found->start + rules->first_offset;
    for (int chunk = 0; chunk < MAX_PIECES && read_all(input, offset, head, head_bytes); chunk++) {
        const int64_t body = offset + head_bytes;
        uint64_t bytes = number_at(head + rules->id_bytes, rules->size_bytes, rules->big_endian);
        if (rules->size_includes_head)
            bytes -= (uint64_t)head_bytes;
        if (matches(head, "ds64")) {
            has_ds64 = read_all(input, body, ds64, sizeof ds64);
        } else if (matches(head, rules->samples_id) && !found->samples.offset) {
            const bool deferred = has_ds64 && bytes == UINT32_MAX;
            bytes = deferred ? number_at(ds64 + 8, 8, false) : bytes;
            note_samples(input, rules, body, bytes, rules->size_bytes == 4 && !deferred, found);
            if (found->misstated || byte_input_is_pipe(input))
                return;
        } else if (bytes < ABSURD_BYTES && (matches(head, "id3 ") || matches(head, "ID3 "))) {
            found->id3 = (ByteRange){body, (int64_t)bytes};
        }
        if (bytes >= ABSURD_BYTES)
            return;
        offset =
            body + ((int64_t)bytes + rules->alignment - 1) / rules->alignment * rules->alignment;
    }
}

static uint32_t mask_in_comments(ByteInput *input, int64_t offset, size_t bytes) {
    static const char KEY[] = "WAVEFORMATEXTENSIBLE_CHANNEL_MASK=";
    char comments[8192] = "";
    bytes = byte_input_read(input, offset, comments, min_size(bytes, sizeof comments - 1));
    const char *key = memmem(comments, bytes, KEY, sizeof KEY - 1);
    if (!key || key - comments < 4)
        return 0;
    /* A comment has no terminator, but its length precedes it. */
    const size_t length = number_at((const unsigned char *)key - 4, 4, false);
    comments[min_size((size_t)(key - comments) + length, bytes)] = '\0';
    return (uint32_t)strtoul(key + sizeof KEY - 1, NULL, 16);
}

/* RFC 9639, section 8.6.2. */
static uint32_t flac_speaker_mask(ByteInput *input, int64_t offset) {
    enum { COMMENT_BLOCK = 4, LAST_BLOCK = 0x80 };
    unsigned char head[4] = {0};
    for (int block = 0; block < MAX_PIECES && !(head[0] & LAST_BLOCK); block++) {
        if (!read_all(input, offset, head, sizeof head))
            break;
        const size_t bytes = number_at(head + 1, 3, true);
        offset += (int64_t)sizeof head;
        if ((head[0] & ~LAST_BLOCK) == COMMENT_BLOCK)
            return mask_in_comments(input, offset, bytes);
        offset += (int64_t)bytes;
    }
    return 0;
}

/* RFC 3533, section 6. The last whole page tells whether the stream ends there, and whether it is
 * the one that the file began with: libsndfile would read only the first of a chain. */
static void inspect_ogg(ByteInput *input, const unsigned char *first_page, Sniffed *found) {
    enum { FLAGS = 5, SERIAL = 14, SEGMENTS = 26, LAST_PAGE = 4, TAIL_BYTES = 2 << 16 };
    unsigned char *tail = malloc(TAIL_BYTES);
    const int64_t offset = input->size > TAIL_BYTES ? input->size - TAIL_BYTES : 0;
    const size_t count = tail ? byte_input_read(input, offset, tail, TAIL_BYTES) : 0;
    for (size_t left = SEGMENTS + 1; left <= count; left++) {
        const unsigned char *page = tail + count - left;
        size_t page_bytes = SEGMENTS + 1U + page[SEGMENTS];
        if (!matches(page, "OggS") || page_bytes > left)
            continue;
        for (size_t segment = 1; segment <= page[SEGMENTS]; segment++)
            page_bytes += page[SEGMENTS + segment];
        if (page_bytes > left)
            continue;
        found->cut_off = !(page[FLAGS] & LAST_PAGE);
        if (memcmp(page + SERIAL, first_page + SERIAL, 4) != 0) {
            found->kind = KIND_FOREIGN;
            found->name = "chained Ogg";
        }
        break;
    }
    free(tail);
}

Sniffed sniff_audio(ByteInput *input) {
    Sniffed found = {.start = skip_id3_tags(input)};
    unsigned char head[HEAD_BYTES] = {0};
    byte_input_read(input, found.start, head, sizeof head);
    for (const Signature *known = SIGNATURES; known < SIGNATURES + COUNT_OF(SIGNATURES); known++) {
        if (!matches(head, known->pattern))
            continue;
        found.kind = known->kind;
        found.name = known->name;
        if (known->rules)
            walk_chunks(input, known->rules, &found);
        if (known->kind == KIND_FLAC)
            found.speaker_mask = flac_speaker_mask(input, found.start + 4);
        if (known->kind == KIND_OGG && !byte_input_is_pipe(input))
            inspect_ogg(input, head, &found);
        return found;
    }
    if (is_mpeg_frame(head) || found.start > 0) {
        found.kind = KIND_MPEG;
        found.name = "MP3";
        const int64_t last = input->size - ID3_V1_BYTES;
        if (last > 0 && read_all(input, last, head, 3) && matches(head, "TAG"))
            found.id3 = (ByteRange){last, ID3_V1_BYTES};
    }
    return found;
}
