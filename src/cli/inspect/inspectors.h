/* What `wfsmix inspect` says about each kind of file, as text or as JSON on standard output. */
#ifndef WFSMIX_CLI_INSPECT_INSPECTORS_H
#define WFSMIX_CLI_INSPECT_INSPECTORS_H

#include "cli/verb.h"

#include <jansson.h>
#include <limits.h>

typedef bool Inspector(const Invocation *invocation, const char *path, Error *error);

/* A NULL path is the built-in array. */
Inspector inspect_array;
Inspector inspect_scene, inspect_audio, inspect_playlist, inspect_microphones, inspect_settings;

/* A user's text, made safe for the terminal. */
typedef struct Printable {
    char text[PATH_MAX];
} Printable;

Printable printable(const char *text);

/* For a figure that may be missing, which is NaN. */
json_t *json_number_or_null(double value);

/* "s" unless there is just one. */
const char *plural(size_t count);

#endif
