/* A movement through keyframes, of an object or of the listener. */
#ifndef WFSMIX_SCENE_PATH_H
#define WFSMIX_SCENE_PATH_H

#include "base/error.h"
#include "base/geometry.h"

#include <stddef.h>

typedef struct Keyframe {
    double time_s;
    Point position;
    double yaw_deg; /* listeners only; not wrapped, so 0 to 720 is two turns */
    /* Given as azimuth and distance, which are then kept as given: between two such keyframes the
     * path is an arc round the seat, otherwise a straight line. */
    bool polar;
    double azimuth_deg, distance_m;
} Keyframe;

/* Starts as {0}. Times rise strictly. */
typedef struct Path {
    Keyframe *keyframes;
    size_t count, capacity;
} Path;

Keyframe keyframe_polar(double time_s, double azimuth_deg, double distance_m);

bool path_append(Path *path, Keyframe keyframe, Error *error);
void path_clear(Path *path);

/* Of a path with at least one keyframe. It rests before the first and after the last. */
Pose path_at(const Path *path, double time_s);

#endif
