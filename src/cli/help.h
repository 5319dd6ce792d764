/* The help texts, laid out from the tables of verbs and options. */
#ifndef WFSMIX_CLI_HELP_H
#define WFSMIX_CLI_HELP_H

#include "cli/verb.h"

#include <stdio.h>

void help_print_overview(FILE *stream);
void help_print_verb(FILE *stream, const Verb *verb);

#endif
