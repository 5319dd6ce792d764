#include "control/osc/adm.h"

#include "base/numbers.h"
#include "scene/scene.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { ADDRESS_BYTES = 32 };

static const struct {
    double low, high;
} RANGES[ADM_QUANTITY_COUNT] = {
    [ADM_AZIM] = {-180, 180},  [ADM_ELEV] = {-90, 90},     [ADM_DIST] = {0, 1},
    [ADM_X] = {-1, 1},         [ADM_Y] = {-1, 1},          [ADM_Z] = {-1, 1},
    [ADM_WIDTH] = {0, 1},      [ADM_GAIN] = {0, INFINITY}, [ADM_DREF] = {0, 1},
    [ADM_MUTE] = {0, 1},       [ADM_YAW] = {-180, 180},    [ADM_DMAX] = {0.1, MAX_DISTANCE_M},
    [ADM_PITCH] = {-180, 180}, [ADM_ROLL] = {-180, 180},
};

/* The last part of an address, and what its arguments stand for. */
typedef struct Field {
    const char *name;
    size_t count; /* 0 for a text */
    AdmQuantity quantities[OSC_MAX_NUMBERS];
} Field;

static const Field OBJECT_FIELDS[] = {
    {"azim", 1, {ADM_AZIM}},
    {"elev", 1, {ADM_ELEV}},
    {"dist", 1, {ADM_DIST}},
    {"aed", 3, {ADM_AZIM, ADM_ELEV, ADM_DIST}},
    {"x", 1, {ADM_X}},
    {"y", 1, {ADM_Y}},
    {"z", 1, {ADM_Z}},
    {"xy", 2, {ADM_X, ADM_Y}},
    {"xyz", 3, {ADM_X, ADM_Y, ADM_Z}},
    {"w", 1, {ADM_WIDTH}},
    {"gain", 1, {ADM_GAIN}},
    {"dref", 1, {ADM_DREF}},
    {"dmax", 1, {ADM_DMAX}},
    {"mute", 1, {ADM_MUTE}},
    {.name = "name"},
};

static const Field LISTENER_FIELDS[] = {
    {"xyz", 3, {ADM_X, ADM_Y, ADM_Z}},
    {"ypr", 3, {ADM_YAW, ADM_PITCH, ADM_ROLL}},
};

void adm_init(Adm *adm, double distance_m) {
    adm->listener = (AdmBody){.values = {[ADM_DREF] = 1, [ADM_DMAX] = distance_m}};
    for (size_t i = 0; i < MAX_OBJECTS; i++)
        adm->objects[i] = adm->listener;
}

static double in_range(AdmQuantity quantity, double value) {
    return clamp(value, RANGES[quantity].low, RANGES[quantity].high);
}

static bool takes(const Field *field, const OscMessage *message) {
    if (!osc_part_matches(message, message->part_count - 1, field->name))
        return false;
    return osc_is_query(message) || message->arguments.number_count == field->count;
}

static void store(AdmBody *body, const Field *field, const OscArguments *arguments) {
    for (size_t i = 0; i < field->count; i++)
        body->values[field->quantities[i]] = in_range(field->quantities[i], arguments->numbers[i]);
}

static void answer(OscExchange *exchange, const char *address, const Field *field,
                   const AdmBody *body) {
    OscArguments arguments = {.number_count = field->count};
    for (size_t i = 0; i < field->count; i++)
        arguments.numbers[i] = in_range(field->quantities[i], body->values[field->quantities[i]]);
    exchange_answer(exchange, address, &arguments, field->quantities[0] == ADM_MUTE);
}

/* Another controller, a path or the knob may have moved it since it was last set. */
static void read_position(AdmBody *body, Point position) {
    const Point normalised = point_scale(position, 1 / body->values[ADM_DMAX]);
    body->values[ADM_X] = normalised.x;
    body->values[ADM_Y] = normalised.y;
    body->values[ADM_AZIM] = 0 - point_azimuth(normalised);
    body->values[ADM_DIST] = point_length(normalised);
}

static void answer_object(AdmBody *body, OscExchange *exchange, size_t index, const Field *field) {
    const EngineState *state = exchange_state(exchange);
    if (index >= state->object_count)
        return;
    const ObjectState *object = &state->objects[index];
    char address[ADDRESS_BYTES];
    snprintf(address, sizeof address, "/adm/obj/%d/%s", (int)index + 1, field->name);
    read_position(body, object->position);
    body->values[ADM_GAIN] = object->gain_db > MIN_GAIN_DB ? gain_from_db(object->gain_db) : 0;
    body->values[ADM_MUTE] = object->mute;
    if (field->count > 0)
        answer(exchange, address, field, body);
    else
        exchange_answer(exchange, address, &(OscArguments){.text = object->name}, false);
}

static void send_quantity(AdmBody *body, OscExchange *exchange, size_t index, AdmQuantity which) {
    const double value = body->values[which], scale_m = body->values[ADM_DMAX];
    Command command;
    switch (which) {
    case ADM_AZIM:
        command = (Command){.type = COMMAND_OBJECT_AZIMUTH, .value = -value};
        break;
    case ADM_DIST:
        command = (Command){.type = COMMAND_OBJECT_DISTANCE, .value = value * scale_m};
        break;
    case ADM_X:
        command = (Command){.type = COMMAND_OBJECT_X, .value = value * scale_m};
        break;
    case ADM_Y:
        command = (Command){.type = COMMAND_OBJECT_Y, .value = value * scale_m};
        break;
    case ADM_GAIN:
        command = (Command){.type = COMMAND_OBJECT_GAIN, .value = db_from_gain(value)};
        break;
    case ADM_MUTE:
        command = (Command){.type = COMMAND_OBJECT_MUTE, .value = round(value)};
        break;
    default:
        return;
    }
    command.index = index;
    body->placed |= which == ADM_DIST || which == ADM_X || which == ADM_Y;
    exchange_command(exchange, command);
}

/* Keeps the normalised position, so that dmax may come before a position or after it. */
static void rescale(OscExchange *exchange, size_t index, double factor) {
    const EngineState *state = exchange_state(exchange);
    if (index >= state->object_count || !state->objects[index].moved)
        return;
    const Point position = point_scale(state->objects[index].position, factor);
    exchange_command(exchange,
                     (Command){.type = COMMAND_OBJECT_POSITION, .index = index, .point = position});
}

static void handle_object(AdmBody *body, OscExchange *exchange, size_t index, const Field *field,
                          const OscMessage *message) {
    if (osc_is_query(message)) {
        answer_object(body, exchange, index, field);
        return;
    }
    if (message->arguments.text) {
        exchange_rename(exchange, index, message->arguments.text);
        return;
    }
    const double old_scale_m = body->values[ADM_DMAX];
    store(body, field, &message->arguments);
    if (body->placed && body->values[ADM_DMAX] != old_scale_m)
        rescale(exchange, index, body->values[ADM_DMAX] / old_scale_m);
    for (size_t i = 0; i < field->count; i++)
        send_quantity(body, exchange, index, field->quantities[i]);
}

/* The objects that the third part of the address names, from 0. Returns their count. */
static size_t named_objects(OscExchange *exchange, const OscMessage *message, size_t *objects) {
    if (!osc_part_is_pattern(message, 2)) {
        char *end;
        const long number = strtol(message->parts[2], &end, 10);
        const bool exists = !*end && number >= 1 && number <= MAX_OBJECTS;
        objects[0] = exists ? (size_t)number - 1 : 0;
        return exists;
    }
    const size_t object_count = exchange_object_count(exchange);
    size_t count = 0;
    for (size_t i = 0; i < object_count; i++) {
        char number[ADDRESS_BYTES];
        snprintf(number, sizeof number, "%zu", i + 1);
        if (osc_part_matches(message, 2, number))
            objects[count++] = i;
    }
    return count;
}

/* A console sends for all its channels, so a message for an object that is not there is no fault.
 */
static bool handle_objects(Adm *adm, OscExchange *exchange, const OscMessage *message) {
    size_t objects[MAX_OBJECTS];
    const size_t count = named_objects(exchange, message, objects);
    bool taken = false;
    for (const Field *field = OBJECT_FIELDS; field < OBJECT_FIELDS + COUNT_OF(OBJECT_FIELDS);
         field++) {
        if (!takes(field, message))
            continue;
        taken = true;
        for (size_t i = 0; i < count; i++)
            handle_object(&adm->objects[objects[i]], exchange, objects[i], field, message);
    }
    return taken;
}

static bool handle_listener(AdmBody *body, OscExchange *exchange, const Field *field,
                            const OscMessage *message) {
    if (!takes(field, message))
        return false;
    if (osc_is_query(message)) {
        const Pose pose = exchange_state(exchange)->listener;
        char address[ADDRESS_BYTES];
        snprintf(address, sizeof address, "/adm/lis/%s", field->name);
        read_position(body, pose.position);
        body->values[ADM_YAW] = 0 - wrap_degrees(pose.yaw_deg);
        answer(exchange, address, field, body);
        return true;
    }
    store(body, field, &message->arguments);
    const Point normalised = {body->values[ADM_X], body->values[ADM_Y]};
    const Command turn = {.type = COMMAND_LISTENER_YAW, .value = -body->values[ADM_YAW]};
    const Command move = {.type = COMMAND_LISTENER_POSITION,
                          .point = point_scale(normalised, body->values[ADM_DMAX])};
    exchange_command(exchange, field->quantities[0] == ADM_YAW ? turn : move);
    return true;
}

/* A programme change names a track of the playlist. */
static bool handle_programme(OscExchange *exchange, const OscMessage *message) {
    char name[NAME_BYTES];
    if (osc_is_query(message)) {
        engine_track_name(exchange->engine, exchange_state(exchange)->track, name);
        exchange_answer(exchange, "/adm/env/change", &(OscArguments){.text = name}, false);
        return true;
    }
    const size_t track_count = engine_info(exchange->engine)->track_count;
    for (size_t track = 0; message->arguments.text && track < track_count; track++) {
        engine_track_name(exchange->engine, track, name);
        if (strcasecmp(name, message->arguments.text) == 0) {
            exchange_command(exchange, (Command){.type = COMMAND_TRACK, .index = track});
            return true;
        }
    }
    return false;
}

bool adm_handle(Adm *adm, OscExchange *exchange, const OscMessage *message) {
    if (!osc_part_matches(message, 0, "adm"))
        return false;
    if (message->part_count == 4)
        return osc_part_matches(message, 1, "obj") && handle_objects(adm, exchange, message);
    if (message->part_count != 3)
        return false;
    bool taken = false;
    for (size_t i = 0; i < COUNT_OF(LISTENER_FIELDS) && osc_part_matches(message, 1, "lis"); i++)
        taken |= handle_listener(&adm->listener, exchange, &LISTENER_FIELDS[i], message);
    if (osc_part_matches(message, 1, "env") && osc_part_matches(message, 2, "change"))
        taken |= handle_programme(exchange, message);
    return taken;
}
