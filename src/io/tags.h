/* The descriptive text of an audio file. */
#ifndef WFSMIX_IO_TAGS_H
#define WFSMIX_IO_TAGS_H

typedef enum TagKind {
    TAG_TITLE,
    TAG_ARTIST,
    TAG_ALBUM,
    TAG_DATE,
    TAG_TRACK_NUMBER,
    TAG_GENRE,
    TAG_COMMENT,
    TAG_COPYRIGHT,
    TAG_COUNT,
} TagKind;

/* UTF-8; empty where the file has none. */
typedef struct Tags {
    char text[TAG_COUNT][512];
} Tags;

#endif
