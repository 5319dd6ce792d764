#include "scene/reshape.h"

#include "base/numbers.h"
#include "scene/laws.h"

enum { MOST_FIT_POINTS = 4096, FIT_SCALES = 60 };
static const double FIT_SCALE_STEP = 0.93;

typedef struct Stretch {
    double from_width_deg, to_width_deg, scale, turn_deg;
} Stretch;

/* Keeps whole turns, which a path of polar keyframes may have. */
static double stretch_azimuth(const Stretch *stretch, double azimuth_deg) {
    const double wrapped_deg = wrap_degrees(azimuth_deg);
    return azimuth_deg - wrapped_deg + stretch->turn_deg +
           pan_rewiden(wrapped_deg, stretch->from_width_deg, stretch->to_width_deg);
}

static Point stretch_point(const Stretch *stretch, Point point) {
    return point_from_polar(stretch_azimuth(stretch, point_azimuth(point)),
                            fmin(point_length(point) * stretch->scale, MAX_DISTANCE_M));
}

static void stretch_object(const Stretch *stretch, SceneObject *object) {
    object->position = stretch_point(stretch, object->position);
    for (size_t i = 0; i < object->path.count; i++) {
        Keyframe *key = &object->path.keyframes[i];
        if (key->polar)
            *key = keyframe_polar(key->time_s, stretch_azimuth(stretch, key->azimuth_deg),
                                  fmin(key->distance_m * stretch->scale, MAX_DISTANCE_M));
        else
            key->position = stretch_point(stretch, key->position);
    }
}

void scene_set_reference(Scene *scene, double width_deg, double distance_m) {
    width_deg = isnan(width_deg) ? scene->width_deg : width_deg;
    distance_m = isnan(distance_m) ? scene->distance_m : distance_m;
    if (width_deg == scene->width_deg && distance_m == scene->distance_m)
        return;
    const Stretch stretch = {scene->width_deg, width_deg, distance_m / scene->distance_m, 0};
    for (size_t i = 0; i < scene->object_count; i++)
        stretch_object(&stretch, &scene->objects[i]);
    scene->width_deg = width_deg;
    scene->distance_m = distance_m;
}

void scene_object_turn(SceneObject *object, double angle_deg) {
    stretch_object(&(Stretch){DEFAULT_WIDTH_DEG, DEFAULT_WIDTH_DEG, 1, angle_deg}, object);
}

typedef struct Cloud {
    Point points[MOST_FIT_POINTS];
    size_t count;
} Cloud;

/* Each object gets an equal share of the cloud, so a long path is sampled. */
static void gather_points(Cloud *cloud, const Scene *scene, bool whole_width) {
    cloud->count = 0;
    for (int side = -1; whole_width && side <= 1; side += 2)
        cloud->points[cloud->count++] =
            point_from_polar(side * scene->width_deg, scene->distance_m);
    const size_t most_keys = (MOST_FIT_POINTS - 2) / max_size(1, scene->object_count) - 1;
    for (size_t i = 0; i < scene->object_count; i++) {
        const SceneObject *object = &scene->objects[i];
        if (object->plane)
            continue;
        cloud->points[cloud->count++] = object->position;
        const size_t keys = min_size(object->path.count, most_keys);
        for (size_t key = 1; key <= keys; key++)
            cloud->points[cloud->count++] =
                object->path.keyframes[key * object->path.count / keys - 1].position;
    }
}

static bool cloud_fits(const Cloud *cloud, const Fit *fit, ReachTest in_reach,
                       const void *context) {
    for (size_t i = 0; i < cloud->count; i++)
        if (!in_reach(context, fit_point(fit, cloud->points[i])))
            return false;
    return true;
}

static Point cloud_middle(const Cloud *cloud) {
    Point low = cloud->points[0], high = low;
    for (size_t i = 1; i < cloud->count; i++) {
        const Point point = cloud->points[i];
        low = (Point){fmin(low.x, point.x), fmin(low.y, point.y)};
        high = (Point){fmax(high.x, point.x), fmax(high.y, point.y)};
    }
    return point_lerp(low, high, 0.5);
}

static double cloud_power(const Cloud *cloud, const Fit *fit, double reference_m) {
    double power = 0;
    for (size_t i = 0; i < cloud->count; i++)
        power += pow(distance_gain(point_length(fit_point(fit, cloud->points[i])), reference_m), 2);
    return power;
}

Fit scene_find_fit(const Scene *scene, bool whole_width, ReachTest in_reach, const void *context) {
    Cloud cloud;
    gather_points(&cloud, scene, whole_width);
    Fit fit = FIT_NONE;
    if (cloud_fits(&cloud, &fit, in_reach, context))
        return fit;
    const Point middle = cloud_middle(&cloud), stage = {0, DEFAULT_DISTANCE_M};
    for (int step = 0; step < FIT_SCALES; step++) {
        fit.scale = pow(FIT_SCALE_STEP, step);
        fit.shift = point_subtract(stage, point_scale(middle, fit.scale));
        if (cloud_fits(&cloud, &fit, in_reach, context))
            break;
    }
    fit.gain_db = db_from_power(cloud_power(&cloud, &FIT_NONE, scene->distance_m) /
                                cloud_power(&cloud, &fit, scene->distance_m));
    return fit;
}

void scene_apply_fit(Scene *scene, const Fit *fit) {
    if (fit->scale == 1 && point_equal(fit->shift, (Point){0, 0}))
        return;
    for (size_t i = 0; i < scene->object_count; i++) {
        SceneObject *object = &scene->objects[i];
        if (object->plane)
            continue;
        object->position = fit_point(fit, object->position);
        object->gain_db = clamp(object->gain_db + fit->gain_db, MIN_GAIN_DB, MAX_GAIN_DB);
        for (size_t k = 0; k < object->path.count; k++) {
            Keyframe *key = &object->path.keyframes[k];
            *key = (Keyframe){.time_s = key->time_s, .position = fit_point(fit, key->position)};
        }
    }
}
