#include "cli/verbs.h"

const Verb *const all_verbs[] = {
    &verb_render,  &verb_play, &verb_analyze, &verb_batch,    &verb_export,    &verb_arrange,
    &verb_inspect, &verb_plot, &verb_devices, &verb_identify, &verb_calibrate, NULL,
};

#define COMMON(name) offsetof(CommonOptions, name)

static const Option output_option[] = {
    {"output", 'o', OPTION_PATH, COMMON(output), "PATH", NULL, 0, 0, "where the result goes"},
    {0},
};

static const Option json_option[] = {
    {"json", 0, OPTION_FLAG, COMMON(json), NULL, NULL, 0, 0,
     "print the result as one JSON value on standard output"},
    {0},
};

static const Option general_options[] = {
    {"config", 0, OPTION_SHIPPED_PATH, COMMON(config), "FILE", NULL, 0, 0,
     "take options from a settings file or a shipped name; the command line wins"},
    {"quiet", 'q', OPTION_FLAG, COMMON(quiet), NULL, NULL, 0, 0,
     "no progress and no summary; warnings still show"},
    {"help", 'h', OPTION_FLAG, COMMON(help), NULL, NULL, 0, 0, "show this help"},
    {0},
};

static size_t add_table(VerbOption *options, size_t count, const Option *table, VerbOption like) {
    for (like.option = table; like.option->name && count < MAX_VERB_OPTIONS; like.option++)
        options[count++] = like;
    return count;
}

size_t verb_options(const Verb *verb, VerbOption options[MAX_VERB_OPTIONS]) {
    size_t count = 0;
    for (size_t i = 0; i < COUNT_OF(verb->own) && verb->own[i].table; i++) {
        const OwnOptions *own = &verb->own[i];
        const VerbOption like = {NULL, own->title ? own->title : "Options", HOME_OWN, own->offset};
        count = add_table(options, count, own->table, like);
    }
    for (OptionGroup group = 0; group < GROUP_COUNT; group++) {
        const VerbOption like = {NULL, options_group_title(group), HOME_SETTINGS, 0};
        if (verb->groups & GROUP_BIT(group))
            count = add_table(options, count, options_of_group(group), like);
    }
    const VerbOption general = {NULL, "General", HOME_COMMON, 0};
    if (verb->output != OUTPUT_NONE)
        count = add_table(options, count, output_option, general);
    if (verb->json)
        count = add_table(options, count, json_option, general);
    return add_table(options, count, general_options, general);
}
