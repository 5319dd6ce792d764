/* wfsmix inspect: finds out what kind of file it is given, and hands it to that kind's inspector.
 */
#include "base/text.h"
#include "cli/inspect/inspectors.h"
#include "cli/verbs.h"
#include "io/file_kind.h"
#include "io/shipped.h"

#include <string.h>
#include <unistd.h>

Printable printable(const char *text) {
    Printable result;
    text_copy_printable(result.text, sizeof result.text, text);
    return result;
}

json_t *json_number_or_null(double value) {
    return isfinite(value) ? json_real(value) : json_null();
}

const char *plural(size_t count) {
    return count == 1 ? "" : "s";
}

/* A file or folder of that name comes first, then a shipped array, then shipped settings. */
static bool find_input(const char *name, char path[PATH_MAX], Error *error) {
    Error unused;
    if (strcmp(name, "-") == 0 || access(name, F_OK) == 0)
        return snprintf(path, PATH_MAX, "%s", name) > 0;
    if (shipped_find(SHIPPED_ARRAYS, name, path, error) ||
        shipped_find(SHIPPED_SETTINGS, name, path, &unused))
        return true;
    return strchr(name, '.') ? FAIL(error, "%s: no such file", name) : false;
}

static bool run(const Invocation *invocation, Error *error) {
    static Inspector *const inspectors[] = {[FILE_AUDIO] = inspect_audio,
                                            [FILE_PLAYLIST] = inspect_playlist,
                                            [FILE_SCENE] = inspect_scene,
                                            [FILE_ARRAY] = inspect_array,
                                            [FILE_MICROPHONES] = inspect_microphones,
                                            [FILE_SETTINGS] = inspect_settings};
    if (!invocation->input_count)
        return inspect_array(invocation, invocation->settings.array_file, error);
    char path[PATH_MAX];
    FileKind kind;
    return find_input(invocation->inputs[0], path, error) && file_kind_of(path, &kind, error) &&
           inspectors[kind](invocation, path, error);
}

const Verb verb_inspect = {
    .name = "inspect",
    .summary = "check a file, and tell what it holds or an array can do",
    .usage = "[FILE]",
    .description =
        "Reads an array, a scene, an audio file, a playlist, microphones or settings, and\n"
        "names the first mistake or describes it. For an array that is its speakers, its\n"
        "aliasing frequency and the directions in which it can place objects. FILE may be\n"
        "the name of a shipped file. Without one, it is the array in use.\n",
    .examples = "# check a layout of your own, or one for the SoundScape Renderer\n"
                "wfsmix inspect hall.cfg\n"
                "# the speakers of a shipped array, for a script\n"
                "wfsmix inspect ring56 --json\n"
                "# what an analysis found\n"
                "wfsmix inspect song-scene/\n",
    .max_inputs = 1,
    .json = true,
    .groups = GROUP_BIT(GROUP_ARRAY),
    .run = run,
};
