#include "scene/path_tracer.h"

static const double TOLERANCE_DEG = 1e-6;

static const Keyframe *last_key(const PathTracer *tracer) {
    return &tracer->path.keyframes[tracer->path.count - 1];
}

static bool keep_latest(PathTracer *tracer, Error *error) {
    tracer->least_slope = -INFINITY;
    tracer->most_slope = INFINITY;
    return path_append(&tracer->path,
                       keyframe_polar(tracer->time_s, tracer->azimuth_deg, tracer->distance_m),
                       error);
}

static double slope_to(const PathTracer *tracer, double time_s, double azimuth_deg) {
    return (azimuth_deg - last_key(tracer)->azimuth_deg) / (time_s - last_key(tracer)->time_s);
}

bool path_tracer_add(PathTracer *tracer, double time_s, double azimuth_deg, double distance_m,
                     Error *error) {
    if (tracer->path.count > 0) {
        const double slope = slope_to(tracer, time_s, azimuth_deg);
        if ((slope < tracer->least_slope || slope > tracer->most_slope) &&
            !keep_latest(tracer, error))
            return false;
        tracer->least_slope =
            fmax(tracer->least_slope, slope_to(tracer, time_s, azimuth_deg - TOLERANCE_DEG));
        tracer->most_slope =
            fmin(tracer->most_slope, slope_to(tracer, time_s, azimuth_deg + TOLERANCE_DEG));
    }
    tracer->time_s = time_s;
    tracer->azimuth_deg = azimuth_deg;
    tracer->distance_m = distance_m;
    return tracer->path.count > 0 || keep_latest(tracer, error);
}

bool path_tracer_finish(PathTracer *tracer, Path *path, Error *error) {
    const bool moved_since =
        tracer->path.count > 0 &&
        fabs(tracer->azimuth_deg - last_key(tracer)->azimuth_deg) > TOLERANCE_DEG;
    if (moved_since && !keep_latest(tracer, error))
        return false;
    if (tracer->path.count < 2)
        path_clear(&tracer->path);
    *path = tracer->path;
    *tracer = (PathTracer){0};
    return true;
}
