#include "io/scene_file.h"

#include "base/text.h"
#include "io/file_path.h"
#include "io/text/document.h"
#include "io/text/named_file.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#define MAX_TIME_S 1e7   /* four months */
#define MAX_TURN_DEG 1e9 /* paths do not wrap their angles, so an orbit keeps counting */

/* A position as a file gives it; what it leaves out is NaN. */
typedef struct Place {
    Point position;
    double azimuth_deg, distance_m;
} Place;

static const Place NO_PLACE = {{NAN, NAN}, NAN, NAN};

#define PLACE_KEYS(place)                                                                          \
    key_number("x", &(place)->position.x, -MAX_DISTANCE_M, MAX_DISTANCE_M),                        \
        key_number("y", &(place)->position.y, -MAX_DISTANCE_M, MAX_DISTANCE_M),                    \
        key_number("azimuth", &(place)->azimuth_deg, -MAX_TURN_DEG, MAX_TURN_DEG),                 \
        key_number("distance", &(place)->distance_m, 0, MAX_DISTANCE_M)

/* Moves the keyframe to a place. An azimuth or a distance alone keeps the other as it was, and no
 * place at all keeps everything. */
static bool move_to(Node node, const Place *place, Keyframe *keyframe, Error *error) {
    const double rounding_m = 1e-6;
    const int coordinates = !isnan(place->position.x) + !isnan(place->position.y);
    const bool polar = !isnan(place->azimuth_deg) || !isnan(place->distance_m);
    if (coordinates && polar)
        return FAIL_NODE(error, node, "give x and y, or azimuth and distance, but not both");
    if (coordinates == 1)
        return FAIL_NODE(error, node, "'%s' is missing; a position needs x and y",
                         isnan(place->position.x) ? "x" : "y");
    if (coordinates && point_length(place->position) > MAX_DISTANCE_M + rounding_m)
        return FAIL_NODE(error, node, "x and y are %.1f m from the seat, past the limit of %d m",
                         point_length(place->position), MAX_DISTANCE_M);
    Keyframe moved = {.time_s = keyframe->time_s, .position = place->position};
    if (polar) {
        const Point was = keyframe->position;
        const double azimuth_deg = keyframe->polar ? keyframe->azimuth_deg : point_azimuth(was);
        const double distance_m = keyframe->polar ? keyframe->distance_m : point_length(was);
        moved = keyframe_polar(
            keyframe->time_s, isnan(place->azimuth_deg) ? azimuth_deg : place->azimuth_deg,
            isnan(place->distance_m) ? fmin(distance_m, MAX_DISTANCE_M) : place->distance_m);
    }
    moved.yaw_deg = keyframe->yaw_deg;
    if (coordinates || polar)
        *keyframe = moved;
    return true;
}

static Key key_yaw(Keyframe *keyframe) {
    return key_number("yaw", &keyframe->yaw_deg, -MAX_TURN_DEG, MAX_TURN_DEG);
}

/* Each keyframe starts as a copy of the one before it, and the first as `keyframe`. */
static bool read_path(Node list, Keyframe keyframe, bool turns, Path *path, Error *error) {
    for (size_t i = 0; i < node_count(list); i++) {
        const Node entry = node_at(list, i);
        const double before_s = keyframe.time_s;
        Place place = NO_PLACE;
        const Key keys[] = {
            key_required(key_number("t", &keyframe.time_s, -MAX_TIME_S, MAX_TIME_S)),
            PLACE_KEYS(&place),
            turns ? key_yaw(&keyframe) : (Key){0},
            {0}};
        if (!node_read(entry, keys, error) || !move_to(entry, &place, &keyframe, error))
            return false;
        if (i && keyframe.time_s <= before_s)
            return FAIL_NODE(error, entry, "'t' is %g after %g, but times must rise along a path",
                             keyframe.time_s, before_s);
        if (!path_append(path, keyframe, error))
            return false;
    }
    return true;
}

static bool find_audio(Node group, const char *folder, const char *name, char **file,
                       Error *error) {
    if (!*name)
        return FAIL_NODE(error, node_member(group, "file"), "'file' is empty; name an audio file");
    *file = named_file_find(folder, name);
    return *file || FAIL_MEMORY(error);
}

static bool read_object(Node entry, const char *folder, Scene *scene, Error *error) {
    SceneObject *object = scene_add_object(scene);
    if (!object)
        return FAIL_NODE(error, entry, "more than the limit of %d objects", MAX_OBJECTS);
    const char *name = NULL, *file = "";
    Place place = NO_PLACE;
    Node path = {0};
    const Key keys[] = {key_text("name", &name),
                        key_required(key_text("file", &file)),
                        key_integer("channel", &object->channel, 1, MAX_CHANNELS),
                        PLACE_KEYS(&place),
                        key_list("path", &path),
                        key_number("spread", &object->spread_deg, 0, 180),
                        key_number("gain_db", &object->gain_db, MIN_GAIN_DB, MAX_GAIN_DB),
                        key_flag("mute", &object->mute),
                        key_flag("plane", &object->plane),
                        key_flag("doppler", &object->doppler),
                        {0}};
    Keyframe rest = keyframe_polar(0, 0, scene->distance_m);
    if (!node_read(entry, keys, error) || !move_to(entry, &place, &rest, error) ||
        !read_path(path, rest, false, &object->path, error) ||
        !find_audio(entry, folder, file, &object->file, error))
        return false;
    const bool placed = !rest.polar || !isnan(place.azimuth_deg) || !isnan(place.distance_m);
    object->position =
        placed || !object->path.count ? rest.position : object->path.keyframes[0].position;
    if (name)
        text_copy_printable(object->name, sizeof object->name, name);
    else
        file_path_title(object->name, sizeof object->name, object->file);
    return true;
}

static bool read_ambience(Node group, const char *folder, Scene *scene, Error *error) {
    const char *file = "";
    const Key keys[] = {key_required(key_text("file", &file)),
                        key_number("gain_db", &scene->ambience_gain_db, MIN_GAIN_DB, MAX_GAIN_DB),
                        {0}};
    return !group.setting || (node_read(group, keys, error) &&
                              find_audio(group, folder, file, &scene->ambience_file, error));
}

static bool read_listener(Node group, Scene *scene, Error *error) {
    Keyframe rest = {0};
    Place place = NO_PLACE;
    Node path = {0};
    const Key keys[] = {PLACE_KEYS(&place), key_yaw(&rest), key_list("path", &path), {0}};
    if (!node_count(group))
        return true;
    if (!node_read(group, keys, error) || !move_to(group, &place, &rest, error))
        return false;
    return node_count(path) ? read_path(path, rest, true, &scene->listener, error)
                            : path_append(&scene->listener, rest, error);
}

static bool read_root(Node root, const char *folder, Scene *scene, Error *error) {
    Node objects = {0}, ambience = {0}, reference = {0}, listener = {0};
    const Key keys[] = {key_list("objects", &objects),
                        key_group("ambience", &ambience),
                        key_group("reference", &reference),
                        key_group("listener", &listener),
                        {0}};
    const Key reference_keys[] = {
        key_number("width", &scene->width_deg, MIN_WIDTH_DEG, MAX_WIDTH_DEG),
        key_number("distance", &scene->distance_m, MIN_REFERENCE_DISTANCE_M, MAX_DISTANCE_M),
        {0}};
    if (node_member(root, "lines").setting || node_member(root, "rings").setting ||
        node_member(root, "speakers").setting)
        return FAIL_NODE(error, root, "this is an array, not a scene; give it with --array");
    if (!node_read(root, keys, error) || !node_read(reference, reference_keys, error))
        return false;
    if (!objects.setting && !ambience.setting)
        return FAIL_NODE(error, root, "'objects' is missing; a scene lists what is to be heard");
    for (size_t i = 0; i < node_count(objects); i++)
        if (!read_object(node_at(objects, i), folder, scene, error))
            return false;
    return read_ambience(ambience, folder, scene, error) && read_listener(listener, scene, error);
}

bool scene_file_parse(const char *path, const char *text, Scene *scene, Error *error) {
    scene_init(scene);
    Document *document = document_parse(path, text, error);
    if (!document)
        return false;
    char *folder = named_file_base(path);
    const bool read =
        folder ? read_root(document_root(document), folder, scene, error) : FAIL_MEMORY(error);
    if (!read)
        scene_clear(scene);
    free(folder);
    document_close(document);
    return read;
}

bool scene_file_read(const char *path, Scene *scene, Error *error) {
    scene_init(scene);
    char *inside = NULL;
    if (file_path_is_folder(path)) {
        path = inside = file_path_join(path, SCENE_FILE_NAME);
        if (!inside)
            return FAIL_MEMORY(error);
    }
    char *text = text_file_read(path, MAX_SCENE_FILE_MIB * MEBIBYTE, error);
    if (inside && access(inside, F_OK) != 0 && errno == ENOENT)
        error_set(error,
                  "%s: there is none, so the folder is no scene; for a folder of music, name its "
                  "files or use wfsmix batch",
                  inside);
    const bool read = text && scene_file_parse(path, text, scene, error);
    free(text);
    free(inside);
    return read;
}
