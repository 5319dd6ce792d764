/* The verbs of the command line, each defined in the file of its name, and their options. */
#ifndef WFSMIX_CLI_VERBS_H
#define WFSMIX_CLI_VERBS_H

#include "cli/verb.h"

extern const Verb verb_render, verb_play, verb_analyze, verb_batch, verb_export, verb_arrange,
    verb_inspect, verb_plot, verb_devices, verb_identify, verb_calibrate;

/* In the order of the help; ends with NULL. */
extern const Verb *const all_verbs[];

/* The options that are not one verb's own, nor Settings. */
typedef struct CommonOptions {
    const char *output, *config;
    bool json, quiet, help;
} CommonOptions;

/* The struct that an option's offset counts in. */
typedef enum OptionHome { HOME_COMMON, HOME_SETTINGS, HOME_OWN } OptionHome;

typedef struct VerbOption {
    const Option *option;
    const char *section; /* its heading in the help; the same pointer for a run of options */
    OptionHome home;
    size_t offset; /* of its table's struct within the home */
} VerbOption;

enum { MAX_VERB_OPTIONS = 96 };

/* Every option that a verb takes, in the order of its help. Returns how many. */
size_t verb_options(const Verb *verb, VerbOption options[MAX_VERB_OPTIONS]);

#endif
