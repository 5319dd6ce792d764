#include "scene/path.h"

#include "base/numbers.h"

#include <stdlib.h>

Keyframe keyframe_polar(double time_s, double azimuth_deg, double distance_m) {
    return (Keyframe){.time_s = time_s,
                      .position = point_from_polar(azimuth_deg, distance_m),
                      .polar = true,
                      .azimuth_deg = azimuth_deg,
                      .distance_m = distance_m};
}

bool path_append(Path *path, Keyframe keyframe, Error *error) {
    if (path->count == path->capacity) {
        const size_t capacity = max_size(8, 2 * path->capacity);
        Keyframe *grown = realloc(path->keyframes, capacity * sizeof *grown);
        if (!grown)
            return FAIL_MEMORY(error);
        path->keyframes = grown;
        path->capacity = capacity;
    }
    path->keyframes[path->count++] = keyframe;
    return true;
}

void path_clear(Path *path) {
    free(path->keyframes);
    *path = (Path){0};
}

Pose path_at(const Path *path, double time_s) {
    const Keyframe *from = path->keyframes, *to = from + path->count - 1;
    if (time_s <= from->time_s)
        return (Pose){from->position, from->yaw_deg};
    if (time_s >= to->time_s)
        return (Pose){to->position, to->yaw_deg};
    while (to - from > 1) {
        const Keyframe *middle = from + (to - from) / 2;
        if (middle->time_s <= time_s)
            from = middle;
        else
            to = middle;
    }
    const double share = (time_s - from->time_s) / (to->time_s - from->time_s);
    const Point position = from->polar && to->polar
                               ? point_from_polar(lerp(from->azimuth_deg, to->azimuth_deg, share),
                                                  lerp(from->distance_m, to->distance_m, share))
                               : point_lerp(from->position, to->position, share);
    return (Pose){position, lerp(from->yaw_deg, to->yaw_deg, share)};
}
