/* Stores all that a source delivers as the audio files and paths of a scene. */
#ifndef WFSMIX_ENGINE_RECORDER_H
#define WFSMIX_ENGINE_RECORDER_H

#include "engine/jobs.h"

typedef struct Recording {
    Scene scene; /* clear it, also after a failure */
    TrackSummary summary;
    size_t slots[MAX_OBJECTS]; /* the source's index of each of the scene's objects */
} Recording;

/* Writes the audio files into `folder`, but not yet the scene file; with no folder, nothing. The
 * files appear together at the end, and a failure leaves none. */
bool record_input(const char *input, const char *folder, const Settings *settings,
                  const Reporter *reporter, Recording *recording, Error *error);

/* Completes a recording. */
bool record_scene_file(const char *folder, const Scene *scene, Error *error);

#endif
