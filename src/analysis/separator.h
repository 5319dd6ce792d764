/* Splits a stream of stereo into objects with directions, and the ambience that is left. */
#ifndef WFSMIX_ANALYSIS_SEPARATOR_H
#define WFSMIX_ANALYSIS_SEPARATOR_H

#include "base/bounds.h"
#include "base/error.h"

#include <stddef.h>

typedef enum SeparationMethod { METHOD_SRV_WIENER, METHOD_SRV } SeparationMethod;

/* The paper's two sets of start vectors: its conditions 1 and 2. */
typedef enum SrvStart { SRV_START_NARROW, SRV_START_WIDE } SrvStart;

typedef struct SeparatorSettings {
    int rate_hz;
    SeparationMethod method;
    SrvStart start;
    size_t object_count; /* up to MAX_OBJECTS; 0: found, or three for METHOD_SRV */
    bool live;           /* causal; METHOD_SRV_WIENER only */
    int thread_count;    /* at least 1; the samples do not depend on it */
} SeparatorSettings;

/* Where the separator pulls finite samples from. `read` gives fewer frames only at the end. */
typedef struct StereoInput {
    size_t (*read)(void *context, float *left, float *right, size_t frames);
    void *context;
} StereoInput;

/* BLOCK_FRAMES of output, sample-aligned with the input. Objects live in slots: one keeps its slot
 * for as long as it lasts, and new ones take the lowest slots, from left to right. */
typedef struct SeparatedBlock {
    size_t frames; /* below BLOCK_FRAMES only at the end; the rest of the block is zero */
    const float *objects[MAX_OBJECTS]; /* per slot; NULL while the slot is vacant */
    /* At the block's last frame, for a width of 30 degrees. Constant or a straight glide over many
     * blocks, so that a stored path needs few keyframes. */
    double azimuths_deg[MAX_OBJECTS];
    /* The input less every object times its pan_gains(). The gains ramp, as in BlockKernels, from
     * the previous block's azimuth; a slot that was vacant starts at its own. */
    const float *ambience[2];
} SeparatedBlock;

typedef struct Separator Separator;

/* Reads no input yet. */
Separator *separator_create(const SeparatorSettings *settings, StereoInput input, Error *error);
void separator_destroy(Separator *separator);

/* Fixed for the separator's life. */
size_t separator_slot_count(const Separator *separator);

/* The next block, valid until the next call; one of no frames after the end. Reads a bounded time
 * ahead; when live, in pieces of BLOCK_FRAMES and no further than it must. */
const SeparatedBlock *separator_next(Separator *separator);

#endif
