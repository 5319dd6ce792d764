/* Which slots hold objects and where they stand, chunk by chunk. */
#ifndef WFSMIX_ANALYSIS_STEREO_TIMELINE_H
#define WFSMIX_ANALYSIS_STEREO_TIMELINE_H

#include "base/bounds.h"
#include "base/pool.h"

#include <stdint.h>

#define STEREO_WIDTH_DEG 30.0 /* where a hard-panned sound stands */

typedef struct Layout {
    bool present[MAX_OBJECTS];
    double azimuths_deg[MAX_OBJECTS];
} Layout;

typedef struct Timeline {
    Layout *layouts; /* a ring */
    size_t capacity;
    int64_t chunk_frames, chunk_count;
} Timeline;

/* It remembers the last `capacity` chunks. */
Timeline timeline_make(Pool *pool, size_t capacity, size_t chunk_frames);

void timeline_append(Timeline *timeline, const Layout *layout);

/* The first frame that has no layout yet. */
static inline int64_t timeline_end(const Timeline *timeline) {
    return timeline->chunk_count * timeline->chunk_frames;
}

/* Frames before the start have the first layout. */
const Layout *timeline_at(const Timeline *timeline, int64_t frame);

/* What listeners get: a straight glide from the middle of each chunk to the middle of the next. */
typedef struct Glide {
    const Layout *from, *to;
    double share;
} Glide;

/* For the block that ends at `end`; the timeline reaches half a chunk past the block. */
Glide timeline_glide(const Timeline *timeline, int64_t end);

/* False if the slot is vacant at both ends. */
bool glide_azimuth(Glide glide, size_t slot, double *azimuth_deg);

#endif
