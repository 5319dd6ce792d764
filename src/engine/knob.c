#include "engine/knob.h"

#include "base/numbers.h"
#include "engine/playlist.h"
#include "engine/survey.h"
#include "io/sofa.h"
#include "scene/knob/asv.h"
#include "scene/laws.h"

#include <stdlib.h>
#include <string.h>

/* The objects of an up-mix that cannot be surveyed, unless --objects tells. */
enum { UNSURVEYED_OBJECTS = 4 };
/* Of the mean. An object that the survey found silent may still come in later. */
static const double LEAST_POWER = 0.01;

typedef struct Planner {
    Pool pool;
    const Source *source;
    const Rig *rig;
    Survey *survey; /* or NULL */
    Point points[KNOB_GRID_POINTS];
    ArrangementSpace space;
} Planner;

static bool is_candidate(const Planner *planner, Point point) {
    if (planner->rig->settings->target == TARGET_STEREO)
        return fabs(point_azimuth(point)) <= planner->source->scene.width_deg;
    return rig_reaches(planner->rig, point, false);
}

static bool gather_points(Planner *planner, Error *error) {
    Point grid[KNOB_GRID_POINTS];
    arrangement_grid(grid);
    planner->space.points = planner->points;
    for (size_t i = 0; i < KNOB_GRID_POINTS; i++)
        if (is_candidate(planner, grid[i]))
            planner->points[planner->space.point_count++] = grid[i];
    return planner->space.point_count > 0 ||
           FAIL(error, "the knob places objects in front of the reference seat, and this array "
                       "reaches no point there");
}

static size_t count_objects(const Planner *planner) {
    const Source *source = planner->source;
    if (!source->upmixed || planner->rig->settings->object_count > 0)
        return source->scene.object_count;
    return min_size(source->scene.object_count,
                    planner->survey ? planner->survey->object_count : UNSURVEYED_OBJECTS);
}

static bool compare_points(Planner *planner, const HrtfSet *hrtfs, Error *error) {
    ArrangementSpace *space = &planner->space;
    const int vector = planner->rig->settings->knob_vector;
    EarSpectra ears;
    if (!ear_spectra_measure(&ears, hrtfs, space->points, space->point_count, &planner->pool,
                             error) ||
        (vector == 2 && !ear_spectra_to_bands(&ears, &planner->pool, error)))
        return false;
    const Survey *survey = vector == 3 ? planner->survey : NULL;
    for (size_t i = 0; i < space->object_count; i++) {
        if (survey) {
            const PowerSpectrum music = {survey->spectra[i], SURVEY_BINS, survey->rate_hz};
            space->products[i] = ear_spectra_products(&ears, &music, &planner->pool);
        } else {
            space->products[i] =
                i ? space->products[0] : ear_spectra_products(&ears, NULL, &planner->pool);
        }
    }
    return !planner->pool.failed || FAIL_MEMORY(error);
}

static void weigh_objects(const Planner *planner, Knob *knob) {
    const Scene *scene = &planner->source->scene;
    const size_t count = planner->space.object_count;
    double mean = 0;
    for (size_t i = 0; i < count; i++) {
        knob->powers[i] = planner->survey ? survey_loudness(planner->survey, i) : 1;
        mean += knob->powers[i] / (double)count;
    }
    for (size_t i = 0; i < count; i++) {
        const SceneObject *object = &scene->objects[i];
        const double power = mean > 0 ? fmax(knob->powers[i] / mean, LEAST_POWER) : 1;
        knob->powers[i] = object->mute ? 0 : power * pow(gain_from_db(object->gain_db), 2);
        memcpy(knob->names[i], object->name, NAME_BYTES);
    }
}

static bool plan(Planner *planner, const char *input, const Reporter *reporter, Knob *knob,
                 Error *error) {
    const Rig *rig = planner->rig;
    const Settings *settings = rig->settings;
    if (input) {
        planner->survey = POOL_TAKE(&planner->pool, Survey, 1);
        if (!planner->survey)
            return FAIL_MEMORY(error);
        if (!survey_input(input, settings, reporter, planner->survey, error))
            return false;
    } else if (settings->knob_vector == 3) {
        report_notice(reporter, "--asv 3 has to hear the music beforehand, which this input does "
                                "not allow; using --asv 1");
    }
    planner->space.object_count = count_objects(planner);
    knob->on_head = settings->target == TARGET_BINAURAL_DIRECT;
    knob->listener = knob->on_head ? rig_listener(rig) : (Pose){{0, 0}, 0};
    knob->reference_m = planner->source->scene.distance_m;
    weigh_objects(planner, knob);

    HrtfSet *own = rig->hrtfs ? NULL : sofa_read(settings->hrtf_file, error);
    const HrtfSet *hrtfs = rig->hrtfs ? rig->hrtfs : own;
    const bool compared =
        hrtfs && gather_points(planner, error) && compare_points(planner, hrtfs, error);
    if (own)
        sofa_free(own);
    return compared && arrangements_choose(&knob->arrangements, &planner->space,
                                           (size_t)settings->knob_stops, error);
}

Knob *knob_plan(const Source *source, const char *input, const Rig *rig, const Reporter *reporter,
                Error *error) {
    Planner planner = {.source = source, .rig = rig};
    Knob *knob = calloc(1, sizeof *knob);
    if (knob ? !plan(&planner, input, reporter, knob, error) : !FAIL_MEMORY(error)) {
        free(knob);
        knob = NULL;
    }
    pool_release(&planner.pool);
    return knob;
}

Knob *knob_plan_input(const char *input, const Settings *settings, const Reporter *reporter,
                      Error *error) {
    Rig rig = {0};
    Knob *knob = NULL;
    const SourceRequest request = {.settings = settings, .reporter = reporter};
    Source *source = rig_load(&rig, settings, error) ? source_open(input, &request, error) : NULL;
    if (source) {
        const RendererSettings rendering = {.rate_hz = source->rate_hz, .voice_capacity = 1};
        const bool surveyed = playlist_can_reopen(input) && !settings->microphone_file;
        if (rig_start(&rig, &rendering, error))
            knob = knob_plan(source, surveyed ? input : NULL, &rig, reporter, error);
        source->close(source);
    }
    rig_clear(&rig);
    return knob;
}

static Point into_room(const Knob *knob, Point point) {
    const double cosine = cos(radians(knob->listener.yaw_deg));
    const double sine = sin(radians(knob->listener.yaw_deg));
    return point_add(knob->listener.position,
                     (Point){cosine * point.x + sine * point.y, cosine * point.y - sine * point.x});
}

Point knob_position(const Knob *knob, size_t object, double setting) {
    return into_room(knob, arrangements_position(&knob->arrangements, object, setting));
}

Point knob_stop(const Knob *knob, size_t object, size_t stop) {
    return into_room(knob, knob->arrangements.stops[stop][object]);
}

double knob_heard_power(const Knob *knob, size_t object, Point position, bool plane) {
    const double distance_m = point_distance(position, knob->listener.position);
    const double gain = plane           ? 1
                        : knob->on_head ? head_distance_gain(distance_m, knob->reference_m)
                                        : distance_gain(distance_m, knob->reference_m);
    return knob->powers[object] * gain * gain;
}
