#include "cli/help.h"

#include "cli/verbs.h"

#include <string.h>

enum { PAGE_COLUMNS = 80, HELP_COLUMN = 26 };

void help_print_overview(FILE *stream) {
    fputs("wfsmix splits stereo music into objects and plays them by wave field synthesis.\n\n"
          "Usage: wfsmix VERB [ARGUMENTS]\n\n",
          stream);
    for (const Verb *const *verb = all_verbs; *verb; verb++)
        fprintf(stream, "  %-11s%s\n", (*verb)->name, (*verb)->summary);
    fputs("\nExamples:\n"
          "  wfsmix render song.flac -o song34.wav                # 34 speaker feeds\n"
          "  wfsmix render song.flac --to binaural -o ears.wav    # the same, on headphones\n"
          "  wfsmix play song.flac -D hw:1 --http 8080            # drag the objects around\n\n"
          "wfsmix VERB --help tells more; wfsmix --version gives the version.\n"
          "Exit status: 0 done, 1 failed, 2 wrong usage.\n",
          stream);
}

/* Continues a line that has reached `column`, wrapping at spaces. Returns the column reached. */
static int print_wrapped(FILE *stream, const char *text, int column) {
    while (*text) {
        const int length = (int)strcspn(text, " ");
        if (column > HELP_COLUMN && column + 1 + length > PAGE_COLUMNS)
            column = fprintf(stream, "\n%*s", HELP_COLUMN, "") - 1;
        column += fprintf(stream, "%s%.*s", column > HELP_COLUMN ? " " : "", length, text);
        text += length;
        text += strspn(text, " ");
    }
    return column;
}

static void print_option(FILE *stream, const Option *option) {
    int column = option->letter ? fprintf(stream, "  -%c, --%s", option->letter, option->name)
                                : fprintf(stream, "  --%s", option->name);
    if (option->type != OPTION_FLAG)
        column += fprintf(stream, " %s", option->argument);
    if (column > HELP_COLUMN - 2) {
        fputc('\n', stream);
        column = 0;
    }
    fprintf(stream, "%*s", HELP_COLUMN - column, "");
    column = print_wrapped(stream, option->help, HELP_COLUMN);
    if (option->initial && option->type != OPTION_FLAG) {
        char initial[PAGE_COLUMNS];
        snprintf(initial, sizeof initial, "(default: %s)", option->initial);
        print_wrapped(stream, initial, column);
    }
    fputc('\n', stream);
}

static void print_lines(FILE *stream, const char *indent, const char *text) {
    while (*text) {
        const int length = (int)strcspn(text, "\n");
        fprintf(stream, "%s%.*s\n", length ? indent : "", length, text);
        text += length + (text[length] == '\n');
    }
}

void help_print_verb(FILE *stream, const Verb *verb) {
    fprintf(stream, "Usage: wfsmix %s %s\n\n", verb->name, verb->usage);
    print_lines(stream, "", verb->description);
    fputs("\nExamples:\n", stream);
    print_lines(stream, "  ", verb->examples);
    VerbOption options[MAX_VERB_OPTIONS];
    const size_t count = verb_options(verb, options);
    for (size_t i = 0; i < count; i++) {
        if (i == 0 || options[i].section != options[i - 1].section)
            fprintf(stream, "\n%s:\n", options[i].section);
        print_option(stream, options[i].option);
    }
}
