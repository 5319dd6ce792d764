/* Scene files: whatever is accepted keeps the promises of scene/scene.h. */
#include "io/scene_file.h"

#include "fuzz/fuzz.h"

static void check_path(const Path *path) {
    for (size_t i = 0; i < path->count; i++) {
        fuzz_require(i == 0 || path->keyframes[i].time_s > path->keyframes[i - 1].time_s);
        fuzz_require(point_length(path->keyframes[i].position) < MAX_DISTANCE_M + 1);
        fuzz_require(isfinite(path->keyframes[i].yaw_deg));
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static Scene scene;
    Error error;
    const char *path = fuzz_file(data, size);
    if (!scene_file_read(path, &scene, &error))
        fuzz_check_message(error.message, path);
    for (size_t i = 0; i < scene.object_count; i++) {
        fuzz_require(scene.objects[i].file);
        fuzz_require(point_length(scene.objects[i].position) < MAX_DISTANCE_M + 1);
        check_path(&scene.objects[i].path);
    }
    check_path(&scene.listener);
    scene_clear(&scene);
    return 0;
}
