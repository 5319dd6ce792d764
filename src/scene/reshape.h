/* Moves all of a scene's objects at once, with their paths. */
#ifndef WFSMIX_SCENE_RESHAPE_H
#define WFSMIX_SCENE_RESHAPE_H

#include "scene/scene.h"

/* Gives the scene another reference, and the objects the places that have the same pan and level in
 * it. A value that is NaN stays as it is. */
void scene_set_reference(Scene *scene, double width_deg, double distance_m);

/* Turns an object and its path about the reference seat, to the right. */
void scene_object_turn(SceneObject *object, double angle_deg);

/* A shift and a scale, with the gain that keeps the loudness at the reference seat. */
typedef struct Fit {
    Point shift;
    double scale, gain_db;
} Fit;

#define FIT_NONE ((Fit){.scale = 1})

static inline Point fit_point(const Fit *fit, Point point) {
    return point_add(point_scale(point, fit->scale), fit->shift);
}

typedef bool (*ReachTest)(const void *context, Point point);

/* The mildest fit that brings all points of a scene into reach, or nearest to it; FIT_NONE if they
 * are there already. `whole_width` adds both ends of the scene's width. Plane waves do not count.
 */
Fit scene_find_fit(const Scene *scene, bool whole_width, ReachTest in_reach, const void *context);

void scene_apply_fit(Scene *scene, const Fit *fit);

#endif
