/* Storing the track that is playing, with what the controllers have made of it. */
#include "engine/engine.h"

#include "engine/mix/parts.h"
#include "engine/playlist.h"
#include "engine/recorder.h"

#include <string.h>

/* A stored scene is saved with the audio files that it has. */
static bool borrow_scene(const char *path, const Settings *settings, Recording *recording,
                         Error *error) {
    scene_init(&recording->scene);
    Source *source = source_open_scene(path, &(SourceRequest){.settings = settings}, error);
    if (!source)
        return false;
    recording->scene = source->scene;
    scene_init(&source->scene);
    source->close(source);
    for (size_t i = 0; i < recording->scene.object_count; i++)
        recording->slots[i] = i;
    return true;
}

static void apply_state(Recording *recording, const EngineState *state) {
    Scene *scene = &recording->scene;
    for (size_t i = 0; i < scene->object_count; i++) {
        if (recording->slots[i] >= state->object_count)
            continue;
        const ObjectState *now = &state->objects[recording->slots[i]];
        memcpy(scene->objects[i].name, now->name, NAME_BYTES);
        scene->objects[i].gain_db =
            clamp(now->gain_db + state->knob_gain_db, MIN_GAIN_DB, MAX_GAIN_DB);
        scene->objects[i].mute = now->mute;
    }
    scene->ambience_gain_db = state->ambience_gain_db;
    scene_set_reference(scene, state->width_deg, NAN);
    scene_apply_fit(scene, &state->fit);
    for (size_t i = 0; i < scene->object_count; i++) {
        const size_t slot = recording->slots[i];
        if (slot < state->object_count && (state->objects[slot].moved || state->knob >= 0)) {
            scene->objects[i].position = state->objects[slot].position;
            path_clear(&scene->objects[i].path);
        }
    }
}

bool engine_save_scene(Engine *engine, const char *folder, Error *error) {
    EngineState state;
    engine_state(engine, &state);
    const Settings *settings = &engine->settings;
    const char *path = engine_track_path(engine, state.track);
    if (engine->setup.live || !playlist_can_reopen(path))
        return FAIL(error, "%s: a live input or a pipe cannot be saved, since it is not kept",
                    path);
    /* Its notices were given when the track began, and its progress is not the program's. */
    Recording recording;
    const bool stored = source_is_scene(path, settings);
    bool done = stored ? borrow_scene(path, settings, &recording, error)
                       : record_input(path, folder, settings, NULL, &recording, error);
    if (done) {
        apply_state(&recording, &state);
        done = record_scene_file(folder, &recording.scene, error);
    }
    scene_clear(&recording.scene);
    return done;
}
