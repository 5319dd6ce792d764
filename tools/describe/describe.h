/* The manual page and the shells' completion, printed from the program's own tables of verbs and
 * options so that they cannot drift from it. */
#ifndef WFSMIX_TOOLS_DESCRIBE_DESCRIBE_H
#define WFSMIX_TOOLS_DESCRIBE_DESCRIBE_H

#include "cli/verbs.h"

#include <stdio.h>

void describe_man(void);
void describe_bash(void);
void describe_zsh(void);
void describe_fish(void);

/* What can be offered as the value of an option, or as a verb's argument. */
typedef struct Offer {
    char words[1024]; /* separated by spaces */
    bool files;
} Offer;

Offer offer_for_option(const Option *option);
Offer offer_for_verb(const Verb *verb);

/* Prints text with a backslash before each of the special characters. */
void print_escaped(const char *text, const char *special);

#endif
