/* Turns a verb's arguments, and the settings file that they name, into an Invocation. */
#ifndef WFSMIX_CLI_PARSER_H
#define WFSMIX_CLI_PARSER_H

#include "cli/verb.h"

/* `arguments[0]` is the verb. The invocation, which has no reporter yet, lives in the pool. If
 * `*help` is set, nothing else is. */
bool parse_arguments(const Verb *verb, int count, char **arguments, Pool *pool,
                     Invocation *invocation, bool *help, Error *error);

/* The option, of whichever verb, that a key of a settings file stands for; or NULL. */
const Option *find_setting(const char *key, Error *error);

#endif
