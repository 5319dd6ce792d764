/* The manual page, in roff. @DATADIR@ is filled in when it is installed. */
#include "describe/describe.h"

#include <string.h>

/* Dashes and quotes come out as typed, so that commands can be copied. */
static void print_roff(const char *text, size_t length) {
    static const char special[] = "\\-'`^~\"";
    static const char *const escapes[] = {"\\e",   "\\-",   "\\(aq", "\\(ga",
                                          "\\(ha", "\\(ti", "\\(dq"};
    if (text[0] == '.')
        fputs("\\&", stdout);
    for (size_t i = 0; i < length; i++) {
        const char *found = strchr(special, text[i]);
        if (found)
            fputs(escapes[found - special], stdout);
        else
            putchar(text[i]);
    }
}

static void print_between(const char *before, const char *text, const char *after) {
    fputs(before, stdout);
    print_roff(text, strlen(text));
    fputs(after, stdout);
}

/* Paragraphs are filled; indented lines, or all if `verbatim`, keep their layout. */
static void print_lines(const char *text, bool verbatim) {
    bool keeping = false;
    while (*text) {
        const size_t length = strcspn(text, "\n");
        const bool keep = verbatim || text[0] == ' ';
        if (keep != keeping)
            puts(keep ? ".EX" : ".EE");
        keeping = keep;
        print_roff(text, length);
        puts(length || keep ? "" : ".PP");
        text += length + (text[length] == '\n');
    }
    if (keeping)
        puts(".EE");
}

static void print_option(const Option *option) {
    puts(".TP");
    if (option->letter)
        printf("\\fB\\-%c\\fR, ", option->letter);
    print_between("\\fB\\-\\-", option->name, "\\fR");
    if (option->type != OPTION_FLAG)
        print_between(" \\fI", option->argument, "\\fR");
    print_between("\n", option->help, "");
    if (option->initial && option->type != OPTION_FLAG)
        print_between(" (default: ", option->initial, ")");
    if (option->type == OPTION_NUMBER || option->type == OPTION_INTEGER) {
        char range[64];
        snprintf(range, sizeof range, "%.10g to %.10g", option->low, option->high);
        print_between(" [", range, "]");
    }
    putchar('\n');
}

static void print_verb(const Verb *verb) {
    printf(".SS \"wfsmix %s", verb->name);
    print_between(" ", verb->usage, "\"\n");
    print_lines(verb->description, false);
    puts(".PP\n.RS 4");
    print_lines(verb->examples, true);
    puts(".RE");
    VerbOption options[MAX_VERB_OPTIONS];
    const size_t count = verb_options(verb, options);
    for (size_t i = 0; i < count; i++)
        if (options[i].home == HOME_OWN)
            print_option(options[i].option);
}

static bool takes(const Verb *verb, const Option *option) {
    VerbOption options[MAX_VERB_OPTIONS];
    const size_t count = verb_options(verb, options);
    for (size_t i = 0; i < count; i++)
        if (options[i].option == option)
            return true;
    return false;
}

static void print_verbs_that_take(const Option *option) {
    const char *before = "For ";
    for (const Verb *const *verb = all_verbs; *verb; verb++) {
        if (takes(*verb, option)) {
            printf("%s\\fB%s\\fR", before, (*verb)->name);
            before = ", ";
        }
    }
    puts(".");
}

static void print_shared_options(void) {
    for (OptionGroup group = 0; group < GROUP_COUNT; group++) {
        print_between(".SS ", options_group_title(group), "\n");
        print_verbs_that_take(options_of_group(group));
        for (const Option *option = options_of_group(group); option->name; option++)
            print_option(option);
    }
    puts(".SS General");
    VerbOption options[MAX_VERB_OPTIONS];
    const size_t count = verb_options(&(Verb){.output = OUTPUT_OPTIONAL, .json = true}, options);
    for (size_t i = 0; i < count; i++) {
        print_option(options[i].option);
        if (!takes(&(Verb){0}, options[i].option)) {
            puts(".br");
            print_verbs_that_take(options[i].option);
        }
    }
}

static void print_shipped(const char *folder, const char *what, const Option *option) {
    printf(".TP\n.I @DATADIR@/wfsmix/%s/\n%s that \\fB\\-\\-%s\\fR finds by name:\n", folder, what,
           option->name);
    print_between("", offer_for_option(option).words, "\n");
}

void describe_man(void) {
    puts(".TH WFSMIX 1 \"\" \"wfsmix " WFSMIX_VERSION "\" \"User Commands\"\n"
         ".nr HY 0\n.ad l\n"
         ".SH NAME\n"
         "wfsmix \\- split stereo music into objects and play them by wave field synthesis\n"
         ".SH SYNOPSIS\n"
         "\\fBwfsmix\\fR \\fIVERB\\fR [\\fIARGUMENTS\\fR]\n.br\n"
         "\\fBwfsmix\\fR \\fB\\-\\-help\\fR | \\fB\\-\\-version\\fR\n"
         ".SH DESCRIPTION\n"
         "wfsmix finds the sources of a stereo mix and their directions, and drives a loudspeaker\n"
         "array so that each stands at its place for every seat.\n"
         "It plays through ALSA, writes a file, or previews the array on headphones.\n"
         ".PP\n"
         "Lengths are in metres, with x to the right, y to the front and the reference seat at\n"
         "the origin.\nAngles are in degrees, 0 ahead and positive to the right.");
    for (const Verb *const *verb = all_verbs; *verb; verb++) {
        printf(".TP 11\n.B %s\n", (*verb)->name);
        print_between("", (*verb)->summary, "\n");
    }
    puts(".SH VERBS");
    for (const Verb *const *verb = all_verbs; *verb; verb++)
        print_verb(*verb);
    puts(".SH OPTIONS\nThese are shared by several verbs.");
    print_shared_options();
    puts(".SH EXIT STATUS\n0 when done, 1 after a failure, 2 for wrong usage.\n.SH FILES");
    print_shipped("arrays", "Loudspeaker layouts",
                  &(Option){.name = "array", .type = OPTION_SHIPPED_PATH});
    print_shipped("configs", "Settings", &(Option){.name = "config", .type = OPTION_SHIPPED_PATH});
    puts(".TP\n.I @DATADIR@/doc/wfsmix/\n"
         "The manual, with the formats of arrays, scenes and settings.\n"
         ".SH SEE ALSO\n.BR aplay (1),\n.BR ffmpeg (1)");
}
