#include "analysis/stereo/timeline.h"

#include "base/numbers.h"

Timeline timeline_make(Pool *pool, size_t capacity, size_t chunk_frames) {
    return (Timeline){.layouts = POOL_TAKE(pool, Layout, capacity),
                      .capacity = capacity,
                      .chunk_frames = (int64_t)chunk_frames};
}

void timeline_append(Timeline *timeline, const Layout *layout) {
    timeline->layouts[(size_t)timeline->chunk_count++ % timeline->capacity] = *layout;
}

const Layout *timeline_at(const Timeline *timeline, int64_t frame) {
    const size_t chunk = frame > 0 ? (size_t)(frame / timeline->chunk_frames) : 0;
    return &timeline->layouts[chunk % timeline->capacity];
}

Glide timeline_glide(const Timeline *timeline, int64_t end) {
    const int64_t length = timeline->chunk_frames, ahead = end - 1 + length / 2;
    return (Glide){timeline_at(timeline, ahead - length), timeline_at(timeline, ahead),
                   (double)(ahead % length + 1) / (double)length};
}

bool glide_azimuth(Glide glide, size_t slot, double *azimuth_deg) {
    const Layout *from = glide.from->present[slot] ? glide.from : glide.to;
    const Layout *to = glide.to->present[slot] ? glide.to : glide.from;
    *azimuth_deg = glide.share < 1
                       ? lerp(from->azimuths_deg[slot], to->azimuths_deg[slot], glide.share)
                       : to->azimuths_deg[slot];
    return from->present[slot];
}
