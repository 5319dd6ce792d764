/* wfsmix analyze: an input to a stored scene. */
#include "cli/console.h"
#include "cli/summary.h"
#include "cli/verbs.h"
#include "io/file_path.h"

static json_t *file_json(const char *path) {
    return path ? console_json_text(file_path_name(path)) : json_null();
}

static json_t *describe(const Scene *scene, const TrackSummary *summary) {
    json_t *objects = json_array();
    for (size_t i = 0; i < scene->object_count; i++) {
        const SceneObject *object = &scene->objects[i];
        json_t *entry = summary_object_json(&summary->objects[i]);
        json_object_set_new(entry, "file", file_json(object->file));
        json_object_set_new(entry, "gain_db", json_real(object->gain_db));
        json_object_set_new(entry, "mute", json_boolean(object->mute));
        json_array_append_new(objects, entry);
    }
    return json_pack("{so so}", "objects", objects, "ambience", file_json(scene->ambience_file));
}

static bool run(const Invocation *invocation, Error *error) {
    Scene scene;
    TrackSummary summary;
    if (!job_analyze(invocation->inputs[0], invocation->output, &invocation->settings,
                     invocation->reporter, &scene, &summary, error))
        return false;
    summary_say_track(&summary);
    console_say("%s: %zu object%s%s",
                invocation->output ? invocation->output : invocation->inputs[0], scene.object_count,
                scene.object_count == 1 ? "" : "s",
                invocation->output ? "" : "; -o DIR stores the scene");
    const bool done = !invocation->json || console_print_json(describe(&scene, &summary), error);
    scene_clear(&scene);
    return done;
}

const Verb verb_analyze = {
    .name = "analyze",
    .summary = "find a recording's objects and store them as a scene",
    .usage = "INPUT -o DIR [OPTIONS]",
    .description =
        "Splits a stereo mix, or a recording made with microphone arrays, into objects.\n"
        "Writes DIR/scene.cfg and a float WAV for each object, aligned with the input to\n"
        "the sample. The scene can be edited by hand; render and play take it as their\n"
        "input. Without -o, the objects are only listed.",
    .examples = "# objects, directions and the ambience that is left\n"
                "wfsmix analyze song.flac -o scene/\n"
                "# the published method, told of four instruments\n"
                "wfsmix analyze song.flac --method srv --objects 4 -o scene/\n"
                "# the players in a room, from 48 microphones\n"
                "wfsmix analyze concert.wav --mics mics48 -o scene/",
    .min_inputs = 1,
    .max_inputs = 1,
    .output = OUTPUT_OPTIONAL,
    .json = true,
    .groups = GROUP_BIT(GROUP_ANALYSIS) | GROUP_BIT(GROUP_THREADS),
    .run = run,
};
