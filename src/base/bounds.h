/* The sizes and limits that every layer agrees on. */
#ifndef WFSMIX_BASE_BOUNDS_H
#define WFSMIX_BASE_BOUNDS_H

enum {
    /* Everything is rendered in blocks of this length, whatever the sink's period: that is what
     * makes a played track and a rendered one the same samples. */
    BLOCK_FRAMES = 128,
    MAX_OBJECTS = 128,
    MAX_SPEAKERS = 256, /* subwoofers included */
    MAX_CHANNELS = 512, /* highest channel number; an array may leave gaps */
    MIN_RATE_HZ = 8000,
    MAX_RATE_HZ = 192000,
    MAX_DISTANCE_M = 300,
    NAME_BYTES = 128, /* of an object's name, with its terminator */
};

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

#endif
