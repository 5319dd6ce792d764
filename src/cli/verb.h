/* A verb of the command line: its help, its options and what it does. */
#ifndef WFSMIX_CLI_VERB_H
#define WFSMIX_CLI_VERB_H

#include "base/reporter.h"
#include "engine/options.h"

/* A parsed command line, with --config applied beneath it. */
typedef struct Invocation {
    Settings settings;
    const char *const *inputs;
    size_t input_count;
    const char *output; /* -o, or NULL */
    bool quiet, json;
    const void *own;          /* the verb's own struct, filled in from its tables */
    const Reporter *reporter; /* prints notices, draws the progress bar, cancels on a signal */
} Invocation;

/* A table of a verb's own options, for the struct that lies at `offset` in the verb's own. */
typedef struct OwnOptions {
    const Option *table;
    size_t offset;
    const char *title;
} OwnOptions;

typedef enum OutputUse { OUTPUT_NONE, OUTPUT_OPTIONAL, OUTPUT_REQUIRED } OutputUse;

#define GROUP_BIT(group) (1U << (group))

typedef struct Verb {
    const char *name;
    const char *summary;     /* a few words, in lower case */
    const char *usage;       /* what follows the name: "INPUT... -o FILE" */
    const char *description; /* paragraphs, wrapped by hand at 80 columns */
    const char *examples;    /* lines of commands, each after a line with a # comment */
    size_t min_inputs, max_inputs;
    OutputUse output;
    bool json;       /* takes --json */
    unsigned groups; /* GROUP_BIT of each group of Settings that it takes */
    OwnOptions own[3];
    size_t own_bytes;
    /* On false the message is printed, and the exit status is 1, or 2 for a usage error. */
    bool (*run)(const Invocation *invocation, Error *error);
} Verb;

#endif
