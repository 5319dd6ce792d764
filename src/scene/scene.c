#include "scene/scene.h"

#include <stdio.h>
#include <stdlib.h>

void scene_init(Scene *scene) {
    *scene = (Scene){.width_deg = DEFAULT_WIDTH_DEG, .distance_m = DEFAULT_DISTANCE_M};
}

void scene_clear(Scene *scene) {
    for (size_t i = 0; i < scene->object_count; i++) {
        free(scene->objects[i].file);
        path_clear(&scene->objects[i].path);
    }
    free(scene->ambience_file);
    path_clear(&scene->listener);
    scene_init(scene);
}

SceneObject *scene_add_object(Scene *scene) {
    if (scene->object_count == MAX_OBJECTS)
        return NULL;
    SceneObject *object = &scene->objects[scene->object_count++];
    *object = (SceneObject){.position = {0, scene->distance_m}, .spread_deg = DEFAULT_SPREAD_DEG};
    snprintf(object->name, sizeof object->name, "object %zu", scene->object_count);
    return object;
}

Point scene_object_position(const SceneObject *object, double time_s) {
    return object->path.count ? path_at(&object->path, time_s).position : object->position;
}
