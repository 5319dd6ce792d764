/* A settings file, checked against the options of every verb. */
#include "cli/inspect/inspectors.h"

#include "cli/console.h"
#include "cli/parser.h"
#include "io/settings_file.h"

#include <stdlib.h>

typedef struct Reading {
    json_t *values; /* by key, as a command line would spell them */
    char *folder;
} Reading;

static bool take_setting(void *context, const char *key, const char *value, Error *error) {
    Reading *reading = context;
    const Option *known = find_setting(key, error);
    if (!known)
        return false;
    Option option = *known;
    option.offset = 0;
    union {
        Pose pose; /* the largest kind of field */
        const char *text;
    } field;
    Pool strings = {0};
    char spelling[PATH_MAX];
    const bool valid = option_set(&option, &field, value, reading->folder, &strings, error);
    if (valid) {
        option_format(&option, &field, spelling, sizeof spelling);
        json_object_set_new(reading->values, option.name, console_json_text(spelling));
    }
    pool_release(&strings);
    return valid;
}

static void print_settings(const char *path, json_t *values) {
    printf("%s: %zu setting%s\n", printable(path).text, json_object_size(values),
           plural(json_object_size(values)));
    const char *name;
    json_t *value;
    json_object_foreach(values, name, value) {
        printf("  --%s=%s\n", name, printable(json_string_value(value)).text);
    }
}

bool inspect_settings(const Invocation *invocation, const char *path, Error *error) {
    Reading reading = {.values = json_object()};
    bool described = settings_file_read(path, take_setting, &reading, &reading.folder, error);
    if (described && invocation->json)
        described = console_print_json(
            json_pack("{s:s, s:O}", "kind", "settings", "settings", reading.values), error);
    else if (described)
        print_settings(path, reading.values);
    json_decref(reading.values);
    free(reading.folder);
    return described;
}
