/* The command that writes to a file what `play` has no card for. */
#ifndef WFSMIX_CLI_RENDER_HINT_H
#define WFSMIX_CLI_RENDER_HINT_H

#include "cli/verb.h"

/* With the invocation's inputs and those of its settings that are not defaults, quoted for a shell.
 * A string to free(), or NULL. */
char *render_hint(const Invocation *invocation);

#endif
