#include "io/scene_file.h"

#include "io/staged_file.h"
#include "io/text/document_writer.h"
#include "io/text/named_file.h"
#include "io/text/text_file.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

typedef struct Subject {
    const Scene *scene;
    const char *path, *folder;
} Subject;

static double to_millionths(double value) {
    return round(value * 1e6) / 1e6;
}

static void put_point(FILE *stream, Point position) {
    document_put_number(stream, "x", position.x);
    document_put_number(stream, "y", position.y);
}

static void put_polar(FILE *stream, double azimuth_deg, double distance_m) {
    document_put_number(stream, "azimuth", azimuth_deg);
    document_put_number(stream, "distance", distance_m);
}

/* As azimuth and distance, which are easier to edit, wherever those give the very same point. */
static void put_position(FILE *stream, Point position) {
    const double exact_deg = point_azimuth(position);
    const double distance_m = to_millionths(point_length(position));
    const double candidates_deg[] = {to_millionths(exact_deg), exact_deg, nextafter(exact_deg, 360),
                                     nextafter(exact_deg, -360)};
    const bool short_point =
        position.x == to_millionths(position.x) && position.y == to_millionths(position.y);
    for (size_t i = 0; i < (short_point ? 1 : COUNT_OF(candidates_deg)); i++) {
        if (point_equal(point_from_polar(candidates_deg[i], distance_m), position)) {
            put_polar(stream, candidates_deg[i], distance_m);
            return;
        }
    }
    put_point(stream, position);
}

static void put_path(FILE *stream, const Path *path, bool turns) {
    for (size_t i = 0; i < path->count; i++) {
        const Keyframe *keyframe = &path->keyframes[i];
        fputs(i ? ",\n    {" : " path = (\n    {", stream);
        document_put_number(stream, "t", keyframe->time_s);
        if (keyframe->polar)
            put_polar(stream, keyframe->azimuth_deg, keyframe->distance_m);
        else
            put_point(stream, keyframe->position);
        if (turns)
            document_put_number(stream, "yaw", keyframe->yaw_deg);
        fputs(" }", stream);
    }
    if (path->count)
        fputs("\n  );", stream);
}

static bool put_file(FILE *stream, const Subject *subject, const char *file, Error *error) {
    char *name = named_file_relative(subject->folder, file);
    if (!name)
        return FAIL_AT(error, subject->path, 0, "cannot refer to %s: %s", file, strerror(errno));
    document_put_text(stream, "file", name);
    free(name);
    return true;
}

static bool put_object(FILE *stream, const Subject *subject, const SceneObject *object,
                       Error *error) {
    if (!object->file)
        return FAIL_AT(error, subject->path, 0, "not saved, since '%s' has no audio file",
                       object->name);
    document_put_text(stream, "name", object->name);
    if (!put_file(stream, subject, object->file, error))
        return false;
    document_put_unless(stream, "channel", object->channel, 0);
    if (!object->path.count || !point_equal(object->position, object->path.keyframes[0].position))
        put_position(stream, object->position);
    document_put_unless(stream, "spread", object->spread_deg, DEFAULT_SPREAD_DEG);
    document_put_number(stream, "gain_db", object->gain_db);
    document_put_flag(stream, "mute", object->mute);
    document_put_flag(stream, "plane", object->plane);
    document_put_flag(stream, "doppler", object->doppler);
    put_path(stream, &object->path, false);
    return true;
}

static bool compose(FILE *stream, const void *context, Error *error) {
    const Subject *subject = context;
    const Scene *scene = subject->scene;
    fputs("reference = {", stream);
    document_put_number(stream, "width", scene->width_deg);
    document_put_number(stream, "distance", scene->distance_m);
    fputs(" };\n", stream);
    if (scene->ambience_file) {
        fputs("ambience = {", stream);
        if (!put_file(stream, subject, scene->ambience_file, error))
            return false;
        document_put_number(stream, "gain_db", scene->ambience_gain_db);
        fputs(" };\n", stream);
    }
    fputs("objects = (", stream);
    for (size_t i = 0; i < scene->object_count; i++) {
        fputs(i ? ",\n  {" : "\n  {", stream);
        if (!put_object(stream, subject, &scene->objects[i], error))
            return false;
        fputs(" }", stream);
    }
    fputs("\n);\n", stream);
    if (scene->listener.count) {
        fputs("listener = {", stream);
        put_path(stream, &scene->listener, true);
        fputs(" };\n", stream);
    }
    return true;
}

/* A file that would not open must not replace one that does. */
static bool reads_back(const char *path, const char *text, Error *error) {
    if (strlen(text) > MAX_SCENE_FILE_MIB * MEBIBYTE)
        return FAIL_AT(error, path, 0, "not saved, since its keyframes pass the limit of %d MiB",
                       MAX_SCENE_FILE_MIB);
    Scene check;
    const bool valid = scene_file_parse(path, text, &check, error);
    if (!valid)
        error_prefix(error, "not saved, since it would not read back");
    scene_clear(&check);
    return valid;
}

bool scene_file_write(const char *path, const Scene *scene, Error *error) {
    char *folder = named_file_base(path);
    if (!folder)
        return FAIL_MEMORY(error);
    const Subject subject = {scene, path, folder};
    char *text =
        document_compose("A wfsmix scene. Metres, x right and y front; azimuth in degrees, "
                         "0 ahead, positive to the right.",
                         compose, &subject, error);
    const bool saved =
        text && reads_back(path, text, error) && staged_file_save(path, text, strlen(text), error);
    free(text);
    free(folder);
    return saved;
}
