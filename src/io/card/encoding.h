/* Converts between planar floats and the bytes of a card's buffer. */
#ifndef WFSMIX_IO_CARD_ENCODING_H
#define WFSMIX_IO_CARD_ENCODING_H

#include "base/pool.h"
#include "dsp/dither.h"
#include "dsp/kernels/block.h"

/* In the machine's byte order, unless the name says otherwise. S24 lies in the low bytes of four.
 */
typedef enum Encoding {
    ENCODING_FLOAT,
    ENCODING_S32,
    ENCODING_S24,
    ENCODING_S24_3LE,
    ENCODING_S16,
} Encoding;

typedef struct PackerLayout {
    Encoding encoding;
    bool interleaved;
    size_t card_channel_count;
    size_t first_channel, channel_count; /* those in use */
    size_t max_frames;
} PackerLayout;

typedef struct Packer {
    PackerLayout layout;
    const BlockKernels *kernels;
    Dither dither;
    unsigned char *bytes;
    float *samples;     /* in the order of `bytes` */
    const float **rows; /* one per channel of the card */
} Packer;

/* Failure shows in the pool. */
void packer_init(Packer *packer, Pool *pool, const PackerLayout *layout);

/* Where a sample lies in the packer's bytes. */
void *packer_address(const Packer *packer, size_t card_channel, size_t frame);

/* Clips to full scale, zeroes what is not finite, and dithers 16 bits. Spare channels stay zero. */
void packer_pack(Packer *packer, const float *const *channels, size_t frames);

/* Gives finite samples. Channels that the card lacks repeat its last. */
void packer_unpack(const Packer *packer, float *const *channels, size_t frames);

#endif
