#include "io/audio/sndfile_tags.h"

#include "base/text.h"

#include <iconv.h>
#include <stdint.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

static const int STRING_TYPES[TAG_COUNT] = {
    [TAG_TITLE] = SF_STR_TITLE,
    [TAG_ARTIST] = SF_STR_ARTIST,
    [TAG_ALBUM] = SF_STR_ALBUM,
    [TAG_DATE] = SF_STR_DATE,
    [TAG_TRACK_NUMBER] = SF_STR_TRACKNUMBER,
    [TAG_GENRE] = SF_STR_GENRE,
    [TAG_COMMENT] = SF_STR_COMMENT,
    [TAG_COPYRIGHT] = SF_STR_COPYRIGHT,
};

static bool is_utf8(const char *text) {
    for (size_t bytes = 1; *text && bytes; text += bytes)
        bytes = text_character_bytes(text);
    return !*text;
}

/* WAV and AIFF name no encoding. What is not UTF-8 nearly always comes from Windows. */
static void copy_tag(char *target, size_t target_bytes, const char *text) {
    char converted[sizeof(((Tags *)0)->text[0])] = "";
    if (!is_utf8(text)) {
        iconv_t converter = iconv_open("UTF-8//IGNORE", "WINDOWS-1252");
        if ((intptr_t)converter != -1) {
            char *in = (char *)text, *out = converted;
            size_t in_bytes = strlen(text), out_bytes = sizeof converted - 1;
            iconv(converter, &in, &in_bytes, &out, &out_bytes);
            iconv_close(converter);
        }
    }
    text_copy_printable(target, target_bytes, converted[0] ? converted : text);
    for (size_t length = strlen(target); length > 0 && target[length - 1] == ' '; length--)
        target[length - 1] = '\0';
}

void sndfile_tags_read(SNDFILE *file, Tags *tags) {
    for (int kind = 0; kind < TAG_COUNT; kind++) {
        const char *text = sf_get_string(file, STRING_TYPES[kind]);
        if (text && !tags->text[kind][0])
            copy_tag(tags->text[kind], sizeof tags->text[kind], text);
    }
}

/* libsndfile reads ID3 only in an MP3 file, so the tag gets a silent one: version 2 stands before
 * the frames, and version 1 after them. */
void sndfile_tags_read_id3(const void *tag, size_t tag_bytes, Tags *tags) {
    enum { FRAME_COUNT = 3, FRAME_BYTES = 96 }; /* MPEG-1 layer III, 32 kbit/s, 48 kHz, mono */
    static const unsigned char SILENT_FRAME[FRAME_BYTES] = {0xff, 0xfb, 0x14, 0xc0};
    const int descriptor = memfd_create("id3", MFD_CLOEXEC);
    if (descriptor < 0)
        return;
    const bool leads = tag_bytes < 3 || memcmp(tag, "TAG", 3) != 0;
    bool written = !leads || write(descriptor, tag, tag_bytes) == (ssize_t)tag_bytes;
    for (int frame = 0; frame < FRAME_COUNT; frame++)
        written = written && write(descriptor, SILENT_FRAME, FRAME_BYTES) == FRAME_BYTES;
    written = written && (leads || write(descriptor, tag, tag_bytes) == (ssize_t)tag_bytes);
    if (!written || lseek(descriptor, 0, SEEK_SET) != 0) {
        close(descriptor);
        return;
    }
    SNDFILE *file = sf_open_fd(descriptor, SFM_READ, &(SF_INFO){0}, SF_TRUE);
    if (file) {
        sndfile_tags_read(file, tags);
        sf_close(file);
    }
}

void sndfile_tags_write(SNDFILE *file, const Tags *tags) {
    for (int kind = 0; kind < TAG_COUNT; kind++)
        if (tags->text[kind][0])
            sf_set_string(file, STRING_TYPES[kind], tags->text[kind]);
}
