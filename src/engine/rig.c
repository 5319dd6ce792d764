#include "engine/rig.h"

#include "io/array_file.h"
#include "io/sofa.h"
#include "render/array_renderer.h"
#include "render/stereo_renderer.h"
#include "scene/scene.h"

/* Nobody hears a source that is moved by less. */
static const double REACH_TOLERANCE_M = 0.01;

bool rig_load(Rig *rig, const Settings *settings, Error *error) {
    rig->settings = settings;
    if (!array_file_read(settings->array_file, &rig->array, error))
        return false;
    if (settings->target == TARGET_BINAURAL ||
        (settings->target == TARGET_BINAURAL_DIRECT && head_model_needs_hrtfs(settings->head))) {
        rig->hrtfs = sofa_read(settings->hrtf_file, error);
        return rig->hrtfs;
    }
    return true;
}

static Renderer *create_renderer(const Rig *rig, Error *error) {
    const Settings *settings = rig->settings;
    const HeadphoneSettings headphones = {rig->hrtfs, settings->head, settings->room_s};
    switch (settings->target) {
    case TARGET_ARRAY:
        return array_renderer_create(&rig->rendering, &rig->array, error);
    case TARGET_BINAURAL:
        return preview_renderer_create(&rig->rendering, &rig->array, &headphones, error);
    case TARGET_BINAURAL_DIRECT:
        return head_renderer_create(&rig->rendering, &headphones, error);
    case TARGET_STEREO:
        break;
    }
    return stereo_renderer_create(&rig->rendering, error);
}

/* The widest reach of the two sides: an array that is not straight ahead has one good side. */
static double measure_plane_reach(const Rig *rig) {
    int reach_deg = 180;
    while (reach_deg > DEFAULT_WIDTH_DEG / 2 &&
           !rig_reaches(rig, point_from_polar(reach_deg, DEFAULT_DISTANCE_M), true) &&
           !rig_reaches(rig, point_from_polar(-reach_deg, DEFAULT_DISTANCE_M), true))
        reach_deg--;
    return reach_deg;
}

bool rig_start(Rig *rig, const RendererSettings *rendering, Error *error) {
    rig->rendering = *rendering;
    rig->renderer = create_renderer(rig, error);
    if (rig->renderer)
        rig->plane_reach_deg = measure_plane_reach(rig);
    return rig->renderer;
}

void rig_clear(Rig *rig) {
    if (rig->renderer)
        rig->renderer->destroy(rig->renderer);
    if (rig->hrtfs)
        sofa_free(rig->hrtfs);
    rig->renderer = NULL;
    rig->hrtfs = NULL;
}

Pose rig_listener(const Rig *rig) {
    return isnan(rig->settings->listener.position.x) ? (Pose){{0, 0}, 0} : rig->settings->listener;
}

Point rig_reach(const Rig *rig, Point position, bool plane) {
    return rig->renderer->reach ? rig->renderer->reach(rig->renderer, position, plane) : position;
}

bool rig_reaches(const Rig *rig, Point position, bool plane) {
    return point_distance(rig_reach(rig, position, plane), position) < REACH_TOLERANCE_M;
}
