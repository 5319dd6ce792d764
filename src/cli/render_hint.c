#include "cli/render_hint.h"

#include "cli/verbs.h"
#include "io/file_path.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>

/* More inputs than this would not fit in a message. */
enum { MAX_SHOWN_INPUT_BYTES = 400 };

static void put_word(FILE *stream, const char *prefix, const char *word) {
    static const char HARMLESS[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_+-./,:@%";
    fputs(prefix, stream);
    if (word[strspn(word, HARMLESS)] == '\0') {
        fputs(word, stream);
        return;
    }
    fputc('\'', stream);
    for (; *word; word++) {
        if (*word == '\'')
            fputs("'\\'", stream);
        fputc(*word, stream);
    }
    fputc('\'', stream);
}

static void put_path(FILE *stream, const char *path) {
    put_word(stream, path[0] == '-' && path[1] ? " ./" : " ", path);
}

static void put_inputs(FILE *stream, const Invocation *invocation) {
    size_t bytes = 0;
    for (size_t i = 0; i < invocation->input_count; i++)
        bytes += strlen(invocation->inputs[i]) + 1;
    if (bytes > MAX_SHOWN_INPUT_BYTES)
        fputs(" INPUT...", stream);
    for (size_t i = 0; bytes <= MAX_SHOWN_INPUT_BYTES && i < invocation->input_count; i++)
        put_path(stream, invocation->inputs[i]);
}

static void put_changed_options(FILE *stream, const Option *table, const Settings *settings) {
    Settings defaults;
    settings_init(&defaults);
    for (const Option *option = table; option->name; option++) {
        char value[PATH_MAX], usual[PATH_MAX];
        option_format(option, settings, value, sizeof value);
        option_format(option, &defaults, usual, sizeof usual);
        if (strcmp(value, usual) == 0)
            continue;
        fprintf(stream, " --%s", option->name);
        if (option->type != OPTION_FLAG)
            put_word(stream, " ", value);
    }
}

char *render_hint(const Invocation *invocation) {
    static const char *const ENDINGS[] = {[TARGET_ARRAY] = "array",
                                          [TARGET_BINAURAL] = "binaural",
                                          [TARGET_BINAURAL_DIRECT] = "binaural",
                                          [TARGET_STEREO] = "stereo"};
    char *command = NULL;
    size_t length = 0;
    FILE *stream = open_memstream(&command, &length);
    if (!stream)
        return NULL;
    fputs("wfsmix render", stream);
    put_inputs(stream, invocation);
    for (OptionGroup group = 0; group < GROUP_COUNT; group++)
        if (verb_render.groups & GROUP_BIT(group))
            put_changed_options(stream, options_of_group(group), &invocation->settings);
    char title[NAME_BYTES] = "input", output[2 * NAME_BYTES];
    if (strcmp(invocation->inputs[0], "-") != 0)
        file_path_title(title, sizeof title, invocation->inputs[0]);
    snprintf(output, sizeof output, "%s-%s.wav", title, ENDINGS[invocation->settings.target]);
    fputs(" -o", stream);
    put_path(stream, output);
    fclose(stream);
    return command;
}
