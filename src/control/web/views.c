#include "control/web/views.h"

#include "base/numbers.h"
#include "base/text.h"
#include "control/parameters.h"
#include "scene/laws.h"

enum { METER_FLOOR_DB = -90, DIGITS = 7, LISTED_TRACKS = 500 };
#define REACH_TOLERANCE_M 0.05

static const char *const CARD_NAMES[] = {
    [CARD_STARTING] = "starting", [CARD_RUNNING] = "running", [CARD_LOST] = "lost"};
static const char *const TARGET_NAMES[] = {[TARGET_ARRAY] = "array",
                                           [TARGET_BINAURAL] = "binaural",
                                           [TARGET_BINAURAL_DIRECT] = "binaural-direct",
                                           [TARGET_STEREO] = "stereo"};

/* Tags and file names can hold any bytes, and JSON only UTF-8. */
static json_t *text_view(const char *text) {
    char printable[1024];
    text_copy_printable(printable, sizeof printable, text);
    return json_string(printable);
}

static json_t *file_view(const char *file) {
    return file[0] ? text_view(file) : json_null();
}

static json_t *point_view(Point point) {
    return json_pack("[ff]", point.x, point.y);
}

static json_t *meter_view(float level) {
    return json_integer(lround(fmax(db_from_gain(level), METER_FLOOR_DB)));
}

static json_t *health_view(const EngineState *state) {
    return json_pack("{ss sf sI sf}", "card", CARD_NAMES[state->health.card], "load",
                     state->health.load, "underruns", (json_int_t)state->health.underruns,
                     "limiting_db", state->limiting_db);
}

json_t *view_object(const EngineState *state, size_t object) {
    const ObjectState *found = &state->objects[object];
    return json_pack("{so so sf sf sf sf sf sb}", "name", text_view(found->name), "file",
                     file_view(found->file), "azimuth", point_azimuth(found->position), "distance",
                     point_length(found->position), "x", found->position.x, "y", found->position.y,
                     "gain_db", found->gain_db, "mute", found->mute);
}

json_t *view_state(const Engine *engine, const EngineState *state) {
    json_t *objects = json_array();
    for (size_t i = 0; i < state->object_count; i++)
        json_array_append_new(objects, view_object(state, i));
    json_t *track = json_pack("{sI sI so sf so sb}", "number", (json_int_t)state->track + 1,
                              "count", (json_int_t)engine_info(engine)->track_count, "title",
                              text_view(state->title), "time_s", state->time_s, "duration_s",
                              state->duration_s < 0 ? json_null() : json_real(state->duration_s),
                              "paused", state->paused);
    return json_pack("{so so so so}", "objects", objects, "ambience",
                     file_view(state->ambience_file), "track", track, "health", health_view(state));
}

static size_t speakers_in_use(const EngineInfo *info) {
    const bool uses_array = info->target == TARGET_ARRAY || info->target == TARGET_BINAURAL;
    return uses_array ? info->array->speaker_count : 0;
}

static json_t *room_speaker(const Speaker *speaker) {
    return json_pack("{si so sf sb}", "channel", speaker->channel, "position",
                     point_view(speaker->position), "facing", speaker->facing_deg, "subwoofer",
                     speaker->subwoofer);
}

json_t *view_room(const Engine *engine) {
    const EngineInfo *info = engine_info(engine);
    json_t *speakers = json_array();
    for (size_t i = 0; i < speakers_in_use(info); i++)
        json_array_append_new(speakers, room_speaker(&info->array->speakers[i]));
    return json_pack("{ss ss so s[ff] sI si}", "version", WFSMIX_VERSION, "target",
                     TARGET_NAMES[info->target], "speakers", speakers, "audience",
                     info->array->audience_width_m, info->array->audience_depth_m, "track_count",
                     (json_int_t)info->track_count, "knob_stops", info->knob_stops);
}

json_t *view_tracks(const Engine *engine, size_t around) {
    const size_t count = engine_info(engine)->track_count;
    const size_t end = min_size(max_size(around + LISTED_TRACKS / 2, LISTED_TRACKS), count);
    const size_t first = end - min_size(end, LISTED_TRACKS);
    json_t *names = json_array();
    for (size_t track = first; track < end; track++) {
        char name[NAME_BYTES];
        engine_track_name(engine, track, name);
        json_array_append_new(names, json_string(name));
    }
    return json_pack("{sI so}", "first", (json_int_t)first + 1, "names", names);
}

static double gain_of_distance(const ObjectState *object, const EngineState *state, Target target) {
    if (object->plane)
        return 1;
    if (target == TARGET_BINAURAL_DIRECT)
        return head_distance_gain(point_distance(object->rendered, state->listener.position),
                                  state->distance_m);
    return distance_gain(point_length(object->rendered), state->distance_m);
}

static json_t *frame_object(const ObjectState *object, const EngineState *state, Target target) {
    return json_pack(
        "{so so so sb sf sf sb sb sb sb sb so}", "name", text_view(object->name), "position",
        point_view(object->position), "rendered", point_view(object->rendered), "out_of_reach",
        point_distance(object->position, object->rendered) > REACH_TOLERANCE_M, "gain_db",
        object->gain_db, "distance_db", db_from_gain(gain_of_distance(object, state, target)),
        "mute", object->mute, "solo", object->solo, "plane", object->plane, "moved", object->moved,
        "present", object->present, "level_db", meter_view(object->level));
}

/* Each value has the name by which the page sets it. */
static json_t *frame_player(const EngineState *state) {
    json_t *player = json_pack("{so}", "listener", point_view(state->listener.position));
    for (const Parameter *parameter = player_parameters; parameter->name; parameter++) {
        const double value = command_reading(state, parameter->command, 0);
        if (isnan(value))
            continue;
        json_object_set_new(player, parameter->name,
                            parameter->kind == VALUE_SWITCH ? json_boolean(value != 0)
                            : parameter->kind == VALUE_TRANSITION
                                ? json_string(transition_names[(size_t)value])
                                : json_real(value));
    }
    return player;
}

static json_t *frame_track(const EngineState *state) {
    return json_pack("{sI so sf sb sb sf sf}", "serial", (json_int_t)state->track_serial, "title",
                     text_view(state->title), "duration_s", state->duration_s, "seekable",
                     state->seekable, "has_ambience", state->has_ambience, "distance_m",
                     state->distance_m, "max_transition_s", state->max_transition_s);
}

json_t *view_frame(const Engine *engine, const EngineState *state, bool can_undo) {
    const EngineInfo *info = engine_info(engine);
    json_t *objects = json_array(), *speakers = json_array(), *levels = json_array();
    for (size_t i = 0; i < state->object_count; i++)
        json_array_append_new(objects, frame_object(&state->objects[i], state, info->target));
    for (size_t i = 0; i < speakers_in_use(info); i++)
        json_array_append_new(speakers, json_pack("{sb}", "mute", state->speakers_muted[i]));
    for (size_t i = 0; i < info->channel_count; i++)
        json_array_append_new(levels, meter_view(state->channel_levels[i]));
    return json_pack("{so so so so so so sb}", "player", frame_player(state), "track",
                     frame_track(state), "objects", objects, "speakers", speakers, "levels_db",
                     levels, "health", health_view(state), "can_undo", can_undo);
}

char *view_text(json_t *view) {
    char *text = view ? json_dumps(view, JSON_COMPACT | JSON_REAL_PRECISION(DIGITS)) : NULL;
    json_decref(view);
    return text;
}
