/* Storing an input as a scene. */
#include "engine/jobs.h"

#include "engine/recorder.h"

#include <string.h>

bool job_analyze(const char *input, const char *folder, const Settings *settings,
                 const Reporter *reporter, Scene *scene, TrackSummary *summary, Error *error) {
    scene_init(scene);
    if (folder && strcmp(folder, "-") == 0)
        return FAIL_USAGE(error,
                          "a scene is a folder of files, so it cannot go to standard output");
    Recording recording;
    if (!record_input(input, folder, settings, reporter, &recording, error) ||
        (folder && !record_scene_file(folder, &recording.scene, error))) {
        scene_clear(&recording.scene);
        return false;
    }
    *scene = recording.scene;
    *summary = recording.summary;
    return true;
}
