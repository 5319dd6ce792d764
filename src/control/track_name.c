#include "control/track_name.h"

#include "base/text.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>

enum { MAX_EXTENSION_BYTES = 4 };
static const char SCENE_FILE[] = "/scene.cfg";

void track_name(const char *path, char name[NAME_BYTES]) {
    size_t end = strlen(path);
    if (text_ends_with(path, SCENE_FILE))
        end -= strlen(SCENE_FILE) - 1;
    const bool folder = end > 0 && path[end - 1] == '/';
    while (end > 0 && path[end - 1] == '/')
        end--;
    const char *slash = memrchr(path, '/', end);
    const char *start = slash ? slash + 1 : path;
    char stem[NAME_MAX + 1];
    snprintf(stem, sizeof stem, "%.*s", (int)(path + end - start), start);
    char *dot = strrchr(stem, '.');
    if (!folder && dot && dot != stem && strlen(dot + 1) <= MAX_EXTENSION_BYTES &&
        !strchr(dot, ' '))
        *dot = '\0';
    text_copy_printable(name, NAME_BYTES, stem[0] ? stem : path);
}
