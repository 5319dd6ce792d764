/* A scene's objects, with a warning for each audio file that would not play. */
#include "cli/inspect/inspectors.h"

#include "base/text.h"
#include "cli/console.h"
#include "io/audio_reader.h"
#include "io/file_path.h"
#include "io/scene_file.h"
#include "io/text/named_file.h"

#include <stdlib.h>

typedef struct Facts {
    Scene scene;
    char *folder;
    double duration_s; /* of the longest file; NaN if none tells */
} Facts;

static void probe(Facts *facts, const char *file, int channel, const Reporter *reporter) {
    Error error;
    AudioReader *reader = audio_reader_open(file, &(AudioRequest){0}, reporter, &error);
    if (!reader) {
        report_notice(reporter, "%s", error.message);
        return;
    }
    const AudioInfo *info = audio_reader_info(reader);
    if ((size_t)channel > info->channel_count)
        report_notice(reporter, "%s: has no channel %d", file, channel);
    if (info->frame_count != UNKNOWN_LENGTH)
        facts->duration_s = fmax(facts->duration_s, (double)info->frame_count / info->rate_hz);
    audio_reader_close(reader);
}

/* Relative to the scene's folder. */
static Printable file_name(const Facts *facts, const char *file) {
    char *name = named_file_relative(facts->folder, file);
    const Printable shown = printable(name ? name : file);
    free(name);
    return shown;
}

static json_t *object_json(const Facts *facts, const SceneObject *object) {
    const Point position = object->position;
    return json_pack("{s:s, s:s, s:f, s:f, s:f, s:f, s:f, s:b, s:b, s:b, s:I}", "name",
                     object->name, "file", file_name(facts, object->file).text, "azimuth",
                     point_azimuth(position), "distance", point_length(position), "x", position.x,
                     "y", position.y, "gain_db", object->gain_db, "mute", object->mute, "plane",
                     object->plane, "doppler", object->doppler, "keyframes",
                     (json_int_t)object->path.count);
}

static json_t *scene_json(const Facts *facts) {
    const Scene *scene = &facts->scene;
    json_t *objects = json_array();
    for (size_t i = 0; i < scene->object_count; i++)
        json_array_append_new(objects, object_json(facts, &scene->objects[i]));
    json_t *ambience = scene->ambience_file
                           ? json_string(file_name(facts, scene->ambience_file).text)
                           : json_null();
    return json_pack("{s:s, s:o, s:{s:f, s:f}, s:o, s:o}", "kind", "scene", "duration_s",
                     json_number_or_null(facts->duration_s), "reference", "width", scene->width_deg,
                     "distance", scene->distance_m, "objects", objects, "ambience", ambience);
}

static void print_object(const Facts *facts, size_t index) {
    const SceneObject *object = &facts->scene.objects[index];
    printf("  %6zu %8.1f %7.2f m %+5.1f dB  %s (%s", index + 1, point_azimuth(object->position),
           point_length(object->position), object->gain_db, object->name,
           file_name(facts, object->file).text);
    if (object->channel)
        printf(", channel %d", object->channel);
    printf(")%s%s%s", object->plane ? ", plane wave" : "", object->doppler ? ", Doppler" : "",
           object->mute ? ", muted" : "");
    if (object->path.count)
        printf(", %zu keyframe%s", object->path.count, plural(object->path.count));
    putchar('\n');
}

static void print_scene(const char *path, const Facts *facts) {
    const Scene *scene = &facts->scene;
    char duration[32];
    printf("%s: a scene of %zu object%s\n", printable(path).text, scene->object_count,
           plural(scene->object_count));
    if (!isnan(facts->duration_s))
        printf("  length     %s\n", text_duration(duration, sizeof duration, facts->duration_s));
    printf("  reference  %g degrees to either side, %g m away\n", scene->width_deg,
           scene->distance_m);
    if (scene->ambience_file)
        printf("  ambience   %s, %+.1f dB\n", file_name(facts, scene->ambience_file).text,
               scene->ambience_gain_db);
    if (scene->listener.count)
        printf("  listener   %zu keyframe%s\n", scene->listener.count,
               plural(scene->listener.count));
    if (scene->object_count)
        puts("\n  object  azimuth  distance     gain");
    for (size_t i = 0; i < scene->object_count; i++)
        print_object(facts, i);
}

static bool describe(const Invocation *invocation, const char *path, Facts *facts, Error *error) {
    const Scene *scene = &facts->scene;
    for (size_t i = 0; i < scene->object_count; i++)
        probe(facts, scene->objects[i].file, scene->objects[i].channel, invocation->reporter);
    if (scene->ambience_file)
        probe(facts, scene->ambience_file, 0, invocation->reporter);
    if (invocation->json)
        return console_print_json(scene_json(facts), error);
    print_scene(path, facts);
    return true;
}

bool inspect_scene(const Invocation *invocation, const char *path, Error *error) {
    Facts facts = {.duration_s = NAN};
    if (!scene_file_read(path, &facts.scene, error))
        return false;
    facts.folder = file_path_is_folder(path) ? text_format("%s", path) : named_file_base(path);
    const bool described =
        facts.folder ? describe(invocation, path, &facts, error) : FAIL_MEMORY(error);
    free(facts.folder);
    scene_clear(&facts.scene);
    return described;
}
