/* Tells a format by its content, and finds what libsndfile keeps to itself or gets wrong. */
#ifndef WFSMIX_IO_AUDIO_SNIFF_H
#define WFSMIX_IO_AUDIO_SNIFF_H

#include "io/audio/byte_input.h"

typedef enum AudioKind {
    KIND_UNKNOWN,
    KIND_CHUNKED, /* WAV and its kin, AIFF, CAF */
    KIND_FLAC,
    KIND_OGG,
    KIND_MPEG,
    KIND_PLAIN,   /* libsndfile needs no help with it */
    KIND_FOREIGN, /* only ffmpeg reads it */
} AudioKind;

enum { OPEN_ENDED = -1 };

typedef struct ByteRange {
    int64_t offset, bytes;
} ByteRange;

typedef struct Sniffed {
    AudioKind kind;
    const char *name; /* of the format; NULL if unknown */
    int64_t start;    /* after any ID3 tags */
    /* Chunked formats: the offset is 0 if there is no such chunk. The length is what the header
     * meant, which may be more than there is, or OPEN_ENDED. */
    ByteRange samples;
    ByteRange id3;  /* a tag in a chunk, or at the end of an MP3 file; empty if there is none */
    bool misstated; /* the header's own size of the samples is not to be used */
    bool cut_off;   /* a file that ends within its samples or an Ogg stream */
    uint32_t speaker_mask; /* FLAC; 0 if it states none */
} Sniffed;

/* Reads a pipe no further than the first samples. */
Sniffed sniff_audio(ByteInput *input);

#endif
