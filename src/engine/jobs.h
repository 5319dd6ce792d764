/* Whole jobs that run as fast as they can: rendering to a file and storing a scene. */
#ifndef WFSMIX_ENGINE_JOBS_H
#define WFSMIX_ENGINE_JOBS_H

#include "base/reporter.h"
#include "engine/settings.h"
#include "scene/scene.h"

#include <stdint.h>

typedef struct ObjectSummary {
    char name[NAME_BYTES];
    Point position; /* where most of its energy is */
    double share;   /* of the energy of all objects and the ambience */
} ObjectSummary;

/* What a track turned out to hold. Up-mixed objects are listed from left to right. */
typedef struct TrackSummary {
    ObjectSummary objects[MAX_OBJECTS];
    size_t object_count;
    double ambience_share;
    Tags tags;
} TrackSummary;

typedef struct RenderSummary {
    TrackSummary first_track;
    size_t track_count;
    int rate_hz;
    size_t channel_count;
    int64_t frame_count;
    double peak;        /* of the output, linear */
    double limiting_db; /* the deepest gain reduction; 0 if the limiter never acted */
    double limited_s;   /* for how long it acted */
} RenderSummary;

/* Both may run on several threads at once. Neither overwrites one of its inputs. */

bool job_render(const char *const *inputs, size_t input_count, const char *output,
                const Settings *settings, const Reporter *reporter, RenderSummary *summary,
                Error *error);

/* A notice, if the limiter acted. */
void job_report_limiting(const RenderSummary *summary, const char *output, const Settings *settings,
                         const Reporter *reporter);

/* Writes FOLDER/scene.cfg and a float WAV per object. `scene` is initialised to what was stored,
 * in the summary's order; clear it. With no folder, the input is analysed and nothing is written.
 */
bool job_analyze(const char *input, const char *folder, const Settings *settings,
                 const Reporter *reporter, Scene *scene, TrackSummary *summary, Error *error);

#endif
