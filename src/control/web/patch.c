#include "control/web/patch.h"

#include "base/text.h"
#include "control/parameters.h"

#include <jansson.h>
#include <string.h>

enum { MAX_KEYS = 32 };
static const char BYTE_ORDER_MARK[] = "\xef\xbb\xbf";

/* What a set of fields is applied to. */
typedef struct Subject {
    const Parameter *parameters;
    size_t index;
    bool from_page;
} Subject;

static json_t *parse(const char *text, size_t bytes, Error *error) {
    const size_t mark = strlen(BYTE_ORDER_MARK);
    if (bytes >= mark && memcmp(text, BYTE_ORDER_MARK, mark) == 0)
        text += mark, bytes -= mark;
    json_error_t fault;
    json_t *value =
        json_loadb(text, bytes, JSON_REJECT_DUPLICATES | JSON_DECODE_INT_AS_REAL, &fault);
    if (!value)
        error_set(error, "not JSON: %s", fault.text);
    return value;
}

static bool is_between(const json_t *value, double low, double high) {
    return json_is_number(value) && json_number_value(value) >= low &&
           json_number_value(value) <= high;
}

static bool read_point(const Parameter *parameter, const json_t *value, Point *point) {
    const json_t *x = json_array_get(value, 0), *y = json_array_get(value, 1);
    *point = (Point){json_number_value(x), json_number_value(y)};
    return json_array_size(value) == 2 && is_between(x, parameter->low, parameter->high) &&
           is_between(y, parameter->low, parameter->high);
}

static bool read_command(const Parameter *parameter, size_t index, const json_t *value,
                         Command *command, Error *error) {
    double number = json_number_value(value);
    Point point = {0};
    switch (parameter->kind) {
    case VALUE_NUMBER:
    case VALUE_TRACK:
        if (!is_between(value, parameter->low, parameter->high))
            return FAIL(error, "%s must be a number from %g to %g", parameter->name, parameter->low,
                        parameter->high);
        break;
    case VALUE_SWITCH:
        if (!json_is_boolean(value))
            return FAIL(error, "%s must be true or false", parameter->name);
        number = json_is_true(value);
        break;
    case VALUE_TRIGGER:
        if (!json_is_true(value))
            return FAIL(error, "%s must be true", parameter->name);
        break;
    case VALUE_TRANSITION:
        if (!json_is_string(value) || !transition_from_name(json_string_value(value), &number))
            return FAIL(error, "%s must be gapless, fade or slide", parameter->name);
        break;
    case VALUE_POINT:
        if (!read_point(parameter, value, &point))
            return FAIL(error, "%s must be [x, y] within %g m", parameter->name, parameter->high);
        break;
    }
    *command = parameter_command(parameter, index, number);
    command->point = point;
    return true;
}

static bool check_keys(Subject subject, json_t *fields, Error *error) {
    const char *known[MAX_KEYS + 1] = {0};
    size_t count = 0;
    for (const Parameter *parameter = subject.parameters; parameter->name; parameter++)
        if (parameter->published || subject.from_page)
            known[count++] = parameter->name;
    if (subject.parameters == object_parameters && subject.from_page)
        known[count++] = "name";
    for (void *each = json_object_iter(fields); each; each = json_object_iter_next(fields, each)) {
        const char *key = json_object_iter_key(each), *nearest = text_nearest(key, known);
        if (strcmp(key, nearest) != 0)
            return FAIL(error, "cannot set \"%.40s\"; did you mean \"%s\"?", key, nearest);
    }
    return true;
}

static bool read_fields(Subject subject, json_t *fields, Change *change, Error *error) {
    change->count = 0;
    if (!json_is_object(fields))
        return FAIL(error, "expected an object such as {\"azimuth\": 10}");
    if (!check_keys(subject, fields, error))
        return false;
    if ((json_object_get(fields, "x") || json_object_get(fields, "y")) &&
        (json_object_get(fields, "azimuth") || json_object_get(fields, "distance")))
        return FAIL(error, "give x and y, or azimuth and distance, but not both");
    for (const Parameter *parameter = subject.parameters; parameter->name; parameter++) {
        const json_t *value = json_object_get(fields, parameter->name);
        if (value && !read_command(parameter, subject.index, value,
                                   &change->commands[change->count++], error))
            return false;
    }
    const json_t *name = json_object_get(fields, "name");
    if (name && !json_is_string(name))
        return FAIL(error, "name must be a string");
    change->renames = name;
    change->renamed_object = subject.index;
    text_copy_printable(change->name, sizeof change->name, name ? json_string_value(name) : "");
    return true;
}

bool patch_read_object(const char *text, size_t bytes, size_t object, Change *change,
                       Error *error) {
    json_t *fields = parse(text, bytes, error);
    const bool read =
        fields && read_fields((Subject){object_parameters, object, false}, fields, change, error);
    json_decref(fields);
    return read;
}

static bool read_envelope(json_t *envelope, PageMessage *message, Error *error) {
    static const struct {
        const char *name;
        const Parameter *parameters;
        size_t count;
    } scopes[] = {{"player", player_parameters, 1},
                  {"objects", object_parameters, MAX_OBJECTS},
                  {"speakers", speaker_parameters, MAX_SPEAKERS}};
    message->undo = json_is_true(json_object_get(envelope, "undo"));
    if (message->undo)
        return true;
    const char *scope = json_string_value(json_object_get(envelope, "scope"));
    const json_t *gesture = json_object_get(envelope, "gesture");
    const json_t *index = json_object_get(envelope, "index");
    for (size_t i = 0; scope && i < COUNT_OF(scopes); i++) {
        if (strcmp(scope, scopes[i].name) != 0 || !is_between(gesture, 0, UINT32_MAX) ||
            !is_between(index, 0, (double)scopes[i].count - 1))
            continue;
        message->gesture = (uint64_t)json_number_value(gesture);
        const Subject subject = {scopes[i].parameters, (size_t)json_number_value(index), true};
        return read_fields(subject, json_object_get(envelope, "set"), &message->change, error);
    }
    return FAIL(error, "expected a gesture, a scope and an index");
}

bool patch_read_message(const char *text, size_t bytes, PageMessage *message, Error *error) {
    json_t *envelope = parse(text, bytes, error);
    const bool read = envelope && read_envelope(envelope, message, error);
    json_decref(envelope);
    return read;
}
