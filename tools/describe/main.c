/* Usage: describe man|bash|zsh|fish */
#include "describe/describe.h"

#include "io/file_kind.h"
#include "io/shipped.h"

#include <string.h>

static void offer_word(Offer *offer, const char *word, size_t length) {
    const size_t used = strlen(offer->words);
    snprintf(offer->words + used, sizeof offer->words - used, "%s%.*s", used ? " " : "",
             (int)length, word);
}

/* From "a|b|c". */
static void offer_choices(Offer *offer, const char *choices) {
    offer_word(offer, choices, strlen(choices));
    for (char *bar; (bar = strchr(offer->words, '|'));)
        *bar = ' ';
}

/* The first word of each indented line. */
static void offer_listed(Offer *offer, const char *description) {
    while ((description = strstr(description, "\n  "))) {
        description += strspn(description, "\n ");
        offer_word(offer, description, strcspn(description, " \n"));
    }
}

/* A file with a mistake is left out, and does not stop the build. */
static void offer_shipped(Offer *offer, FileKind wanted) {
    const ShippedKind folder = wanted == FILE_SETTINGS ? SHIPPED_SETTINGS : SHIPPED_ARRAYS;
    PathList names = {0};
    Error error;
    shipped_list(folder, &names, &error);
    for (size_t i = 0; i < names.count; i++) {
        char path[PATH_MAX];
        FileKind kind;
        if (shipped_find(folder, names.paths[i], path, &error) &&
            file_kind_of(path, &kind, &error) && kind == wanted)
            offer_word(offer, names.paths[i], strlen(names.paths[i]));
    }
    path_list_clear(&names);
}

Offer offer_for_option(const Option *option) {
    Offer offer = {.files = option->type == OPTION_PATH || option->type == OPTION_SHIPPED_PATH};
    if (option->type == OPTION_CHOICE)
        offer_choices(&offer, option->argument);
    if (option->type == OPTION_SHIPPED_PATH)
        offer_shipped(&offer, strcmp(option->name, "config") == 0 ? FILE_SETTINGS
                              : strcmp(option->name, "mics") == 0 ? FILE_MICROPHONES
                                                                  : FILE_ARRAY);
    return offer;
}

Offer offer_for_verb(const Verb *verb) {
    Offer offer = {.files =
                       verb->max_inputs > 0 && verb != &verb_devices && verb != &verb_calibrate};
    if (verb == &verb_plot)
        offer_listed(&offer, verb->description);
    if (verb == &verb_inspect)
        offer_shipped(&offer, FILE_ARRAY);
    return offer;
}

void print_escaped(const char *text, const char *special) {
    for (; *text; text++)
        printf("%s%c", strchr(special, *text) ? "\\" : "", *text);
}

int main(int count, char **arguments) {
    static const struct {
        const char *name;
        void (*describe)(void);
    } forms[] = {{"man", describe_man},
                 {"bash", describe_bash},
                 {"zsh", describe_zsh},
                 {"fish", describe_fish}};
    for (size_t i = 0; i < COUNT_OF(forms) && count == 2; i++) {
        if (strcmp(arguments[1], forms[i].name) == 0) {
            forms[i].describe();
            return fflush(stdout) != 0 || ferror(stdout);
        }
    }
    fputs("Usage: describe man|bash|zsh|fish\n", stderr);
    return 2;
}
