/* Turns an azimuth that is known for every block into a path of few keyframes. */
#ifndef WFSMIX_SCENE_PATH_TRACER_H
#define WFSMIX_SCENE_PATH_TRACER_H

#include "scene/path.h"

/* Starts as {0}. */
typedef struct PathTracer {
    Path path;
    double time_s, azimuth_deg, distance_m; /* the latest point, which is not yet a keyframe */
    double least_slope, most_slope;         /* of lines from the last keyframe that fit so far */
} PathTracer;

/* Times rise strictly. The path passes every point within a millionth of a degree. */
bool path_tracer_add(PathTracer *tracer, double time_s, double azimuth_deg, double distance_m,
                     Error *error);

/* Hands the path over; it is empty if the azimuth never changed. */
bool path_tracer_finish(PathTracer *tracer, Path *path, Error *error);

#endif
