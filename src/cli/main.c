/* The program: finds the verb, runs it, and turns the outcome into an exit status. */
#include "base/text.h"
#include "cli/console.h"
#include "cli/help.h"
#include "cli/parser.h"
#include "cli/verbs.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

enum { STATUS_DONE, STATUS_FAILED, STATUS_USAGE };

static const Verb *find_verb(const char *name, Error *error) {
    const Verb *nearest = &verb_render;
    for (const Verb *const *verb = all_verbs; *verb; verb++) {
        if (strcmp(name, (*verb)->name) == 0)
            return *verb;
        if (text_edit_distance(name, (*verb)->name) < text_edit_distance(name, nearest->name))
            nearest = *verb;
    }
    if (name[0] == '-')
        error_set_usage(error, "unknown option %s; a verb comes first", name);
    else if (text_edit_distance(name, nearest->name) > 2 && access(name, F_OK) == 0)
        error_set_usage(error, "a verb comes before the file, as in: wfsmix play %s", name);
    else
        error_set_usage(error, "unknown verb '%s'; did you mean '%s'?", name, nearest->name);
    return NULL;
}

static bool run_verb(const Verb *verb, int count, char **arguments, Error *error) {
    Pool pool = {0};
    Invocation invocation;
    bool help = false;
    bool done = parse_arguments(verb, count, arguments, &pool, &invocation, &help, error);
    if (done && help) {
        help_print_verb(stdout, verb);
    } else if (done) {
        invocation.reporter = console_open(invocation.quiet);
        done = verb->run(&invocation, error);
        console_clear_status();
    }
    pool_release(&pool);
    return done;
}

static bool run(int count, char **arguments, const Verb **verb, Error *error) {
    const char *first = arguments[1];
    const bool help = !strcmp(first, "--help") || !strcmp(first, "-h") || !strcmp(first, "help");
    if (strcmp(first, "--version") == 0) {
        puts("wfsmix " WFSMIX_VERSION);
        return true;
    }
    if (help && count == 2) {
        help_print_overview(stdout);
        return true;
    }
    *verb = find_verb(help ? arguments[2] : first, error);
    if (*verb && help)
        help_print_verb(stdout, *verb);
    return *verb && (help || run_verb(*verb, count - 1, arguments + 1, error));
}

int main(int count, char **arguments) {
    if (count < 2) {
        help_print_overview(stderr);
        return STATUS_USAGE;
    }
    const Verb *verb = NULL;
    Error error = {0};
    bool done = run(count, arguments, &verb, &error);
    if (done && (fflush(stdout) != 0 || ferror(stdout)))
        done = FAIL(&error, "standard output: %s", strerror(errno));
    if (done)
        return STATUS_DONE;
    console_warn("%s", error.message);
    if (error.usage)
        fprintf(stderr, "Try: wfsmix %s%s--help\n", verb ? verb->name : "", verb ? " " : "");
    return error.usage ? STATUS_USAGE : STATUS_FAILED;
}
