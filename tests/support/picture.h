/* Reads a PNG back, and finds colours in it. */
#ifndef WFSMIX_TESTS_SUPPORT_PICTURE_H
#define WFSMIX_TESTS_SUPPORT_PICTURE_H

#include "base/geometry.h"

#include <stddef.h>
#include <stdint.h>

typedef struct Pixels {
    const uint32_t *colours; /* 0xRRGGBB, row by row from the top; from test_take() */
    int width, height;
} Pixels;

Pixels pixels_read(const char *path);

static inline uint32_t pixels_at(Pixels pixels, int x, int y) {
    return pixels.colours[y * pixels.width + x];
}

typedef struct Patch {
    size_t count;
    Point centre; /* as shares of the width and the height, from the top left */
} Patch;

/* The pixels that are within a few steps of a colour. */
Patch pixels_find(Pixels pixels, uint32_t colour);

#endif
