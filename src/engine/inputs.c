#include "engine/inputs.h"

#include "engine/playlist.h"
#include "engine/source.h"
#include "io/file_path.h"
#include "io/scene_file.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool is_file(const char *input, const char *output) {
    return input && file_path_same(input, output);
}

static bool is_in_folder(const char *folder, const char *name, const char *output) {
    char *path = file_path_join(folder, name);
    const bool same = is_file(path, output);
    free(path);
    return same;
}

/* A scene that cannot be read gets its message when it is opened. */
static bool is_in_scene(const char *input, const char *output) {
    Scene scene;
    Error unused;
    bool found = is_in_folder(input, SCENE_FILE_NAME, output);
    if (scene_file_read(input, &scene, &unused)) {
        found = found || is_file(scene.ambience_file, output);
        for (size_t i = 0; i < scene.object_count; i++)
            found = found || is_file(scene.objects[i].file, output);
        scene_clear(&scene);
    }
    return found;
}

static bool is_in_recording(const char *input, const char *output) {
    DIR *folder = opendir(input);
    bool found = false;
    for (const struct dirent *entry; folder && !found && (entry = readdir(folder));)
        found = is_in_folder(input, entry->d_name, output);
    if (folder)
        closedir(folder);
    return found;
}

static bool is_in_track(const char *track, const Settings *settings, const char *output) {
    return is_file(track, output) ||
           (source_is_scene(track, settings) && is_in_scene(track, output)) ||
           (settings->microphone_file && is_in_recording(track, output));
}

bool inputs_spare(const char *const *inputs, size_t input_count, const Settings *settings,
                  const char *output, Error *error) {
    if (strcmp(output, "-") == 0 || access(output, F_OK) != 0)
        return true;
    bool found = is_file(settings->array_file, output) || is_file(settings->hrtf_file, output) ||
                 is_file(settings->microphone_file, output);
    for (size_t i = 0; i < input_count; i++)
        found = found || is_file(inputs[i], output);
    PathList tracks = {0};
    const bool listed = playlist_expand(inputs, input_count, &tracks, error);
    for (size_t i = 0; listed && !found && i < tracks.count; i++)
        found = is_in_track(tracks.paths[i], settings, output);
    path_list_clear(&tracks);
    return listed &&
           (!found || FAIL(error, "%s: this is also an input; choose another output", output));
}
