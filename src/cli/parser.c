#include "cli/parser.h"

#include "base/text.h"
#include "cli/verbs.h"
#include "io/settings_file.h"

#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* What getopt_long() returns for an input, and for the first long option. */
enum { CODE_INPUT = 1, CODE_FIRST_OPTION = 256 };

typedef struct Given {
    const VerbOption *option;
    const char *text;
} Given;

typedef struct Parser {
    const Verb *verb;
    VerbOption options[MAX_VERB_OPTIONS];
    size_t option_count;
    Given *given;
    size_t given_count;
    const char **inputs;
    size_t input_count;
    CommonOptions common;
    Settings settings;
    void *own;
    Pool *pool;
    char *config_folder;
} Parser;

static void *values_of(Parser *parser, const VerbOption *option) {
    void *const homes[] = {[HOME_COMMON] = &parser->common,
                           [HOME_SETTINGS] = &parser->settings,
                           [HOME_OWN] = parser->own};
    return (char *)homes[option->home] + option->offset;
}

static const VerbOption *find_by_name(const VerbOption *options, size_t count, const char *name) {
    for (size_t i = 0; i < count; i++)
        if (option_find((const Option[]){*options[i].option, {0}}, name))
            return &options[i];
    return NULL;
}

static const VerbOption *find_by_letter(const Parser *parser, int letter) {
    for (size_t i = 0; i < parser->option_count; i++)
        if (parser->options[i].option->letter == letter)
            return &parser->options[i];
    return NULL;
}

static const Verb *verb_that_takes(const char *name) {
    VerbOption options[MAX_VERB_OPTIONS];
    for (const Verb *const *verb = all_verbs; *verb; verb++)
        if (find_by_name(options, verb_options(*verb, options), name))
            return *verb;
    return NULL;
}

/* Among the options of one verb, or of all. */
static const char *nearest_name(const Verb *only, const char *name) {
    const char *nearest = "help";
    VerbOption options[MAX_VERB_OPTIONS];
    for (const Verb *const *verb = all_verbs; *verb; verb++) {
        const size_t count = !only || only == *verb ? verb_options(*verb, options) : 0;
        for (size_t i = 0; i < count; i++) {
            const char *known = options[i].option->name;
            if (text_edit_distance(name, known) < text_edit_distance(name, nearest))
                nearest = known;
        }
    }
    return nearest;
}

static bool refuse_unknown(const Parser *parser, const char *argument, Error *error) {
    char name[NAME_BYTES];
    const char *bare = argument + strspn(argument, "-");
    snprintf(name, sizeof name, "%.*s", (int)strcspn(bare, "="), bare);
    const Verb *other = verb_that_takes(name);
    if (other && !find_by_name(parser->options, parser->option_count, name))
        return FAIL_USAGE(error, "--%s is an option of %s, not of %s", name, other->name,
                          parser->verb->name);
    const char *nearest = nearest_name(parser->verb, name);
    if (text_edit_distance(name, nearest) <= 2 || strncmp(nearest, name, strlen(name)) == 0)
        return FAIL_USAGE(error, "unknown option %s; did you mean --%s?", argument, nearest);
    return FAIL_USAGE(error, "unknown option %s", argument);
}

static void describe_options(const Parser *parser, struct option *long_options, char *letters) {
    /* Inputs come back in their place, and a missing value is told from an unknown option. */
    letters = stpcpy(letters, "-:");
    for (size_t i = 0; i < parser->option_count; i++) {
        const Option *option = parser->options[i].option;
        const bool flag = option->type == OPTION_FLAG;
        long_options[i] =
            (struct option){option->name, flag ? optional_argument : required_argument, NULL,
                            CODE_FIRST_OPTION + (int)i};
        if (option->letter) {
            *letters++ = option->letter;
            letters = stpcpy(letters, flag ? "" : ":");
        }
    }
}

static bool collect_arguments(Parser *parser, int count, char **arguments, Error *error) {
    struct option long_options[MAX_VERB_OPTIONS + 1] = {{0}};
    char letters[2 * MAX_VERB_OPTIONS + 3];
    describe_options(parser, long_options, letters);
    optind = 0;
    for (;;) {
        const char *argument = arguments[optind ? optind : 1];
        const int code = getopt_long(count, arguments, letters, long_options, NULL);
        if (code == -1)
            break;
        if (code == CODE_INPUT) {
            parser->inputs[parser->input_count++] = optarg;
            continue;
        }
        if (code == ':')
            return FAIL_USAGE(error, "%s needs a value", argument);
        const bool is_long = code >= CODE_FIRST_OPTION;
        const VerbOption *option =
            is_long ? &parser->options[code - CODE_FIRST_OPTION] : find_by_letter(parser, code);
        /* An abbreviation would stop working as soon as another option began the same way. */
        if (!option || (is_long && strcspn(argument + 2, "=") != strlen(option->option->name)))
            return refuse_unknown(parser, argument, error);
        if (parser->given_count == (size_t)count + MAX_VERB_OPTIONS)
            return FAIL_USAGE(error, "too many options");
        parser->given[parser->given_count++] = (Given){option, optarg ? optarg : "true"};
    }
    while (optind < count)
        parser->inputs[parser->input_count++] = arguments[optind++];
    return true;
}

static bool apply_given(Parser *parser, Error *error) {
    for (size_t i = 0; i < parser->given_count; i++) {
        const VerbOption *option = parser->given[i].option;
        Error cause;
        if (!option_set(option->option, values_of(parser, option), parser->given[i].text, NULL,
                        parser->pool, &cause))
            return FAIL_USAGE(error, "--%s", cause.message);
    }
    return true;
}

const Option *find_setting(const char *key, Error *error) {
    const Verb *verb = verb_that_takes(key);
    VerbOption options[MAX_VERB_OPTIONS];
    if (strcmp(key, "config") == 0 || strcmp(key, "help") == 0)
        error_set(error, "'%s' works on the command line only", key);
    else if (!verb)
        error_set(error, "unknown key '%s'; did you mean '%s'?", key, nearest_name(NULL, key));
    else
        return find_by_name(options, verb_options(verb, options), key)->option;
    return NULL;
}

/* One settings file serves several verbs, so each passes over the keys of the others. */
static bool apply_setting(void *context, const char *key, const char *value, Error *error) {
    Parser *parser = context;
    if (!find_setting(key, error))
        return false;
    const VerbOption *option = find_by_name(parser->options, parser->option_count, key);
    if (!option)
        return true;
    return option_set(option->option, values_of(parser, option), value, parser->config_folder,
                      parser->pool, error);
}

static bool apply_config(Parser *parser, Error *error) {
    const bool read = settings_file_read(parser->common.config, apply_setting, parser,
                                         &parser->config_folder, error);
    free(parser->config_folder);
    error->usage = false;
    return read;
}

static bool check_request(const Parser *parser, Error *error) {
    const Verb *verb = parser->verb;
    if (parser->input_count < verb->min_inputs)
        return FAIL_USAGE(error, "an input is missing: wfsmix %s %s", verb->name, verb->usage);
    if (parser->input_count > verb->max_inputs)
        return FAIL_USAGE(error, "'%s' is one argument too many: wfsmix %s %s",
                          parser->inputs[verb->max_inputs], verb->name, verb->usage);
    if (verb->output == OUTPUT_REQUIRED && !parser->common.output)
        return FAIL_USAGE(error, "-o is missing: wfsmix %s %s", verb->name, verb->usage);
    return settings_check(&parser->settings, error);
}

bool parse_arguments(const Verb *verb, int count, char **arguments, Pool *pool,
                     Invocation *invocation, bool *help, Error *error) {
    Parser parser = {.verb = verb, .pool = pool};
    parser.option_count = verb_options(verb, parser.options);
    parser.given = POOL_TAKE(pool, Given, (size_t)count + MAX_VERB_OPTIONS);
    parser.inputs = POOL_TAKE(pool, const char *, (size_t)count);
    parser.own = pool_take(pool, 1, verb->own_bytes);
    if (pool->failed)
        return FAIL_MEMORY(error);
    settings_init(&parser.settings);
    for (size_t i = 0; i < COUNT_OF(verb->own) && verb->own[i].table; i++)
        options_init(verb->own[i].table, (char *)parser.own + verb->own[i].offset);

    if (!collect_arguments(&parser, count, arguments, error) || !apply_given(&parser, error))
        return false;
    *help = parser.common.help;
    if (*help)
        return true;
    if (parser.common.config && !(apply_config(&parser, error) && apply_given(&parser, error)))
        return false;
    *invocation = (Invocation){.settings = parser.settings,
                               .inputs = parser.inputs,
                               .input_count = parser.input_count,
                               .output = parser.common.output,
                               .quiet = parser.common.quiet,
                               .json = parser.common.json,
                               .own = parser.own};
    return check_request(&parser, error);
}
