/* Calls code that may never return, such as another project's parser on a damaged file. */
#ifndef WFSMIX_BASE_WATCHDOG_H
#define WFSMIX_BASE_WATCHDOG_H

#include <stdbool.h>
#include <stddef.h>

/* Runs `work` on a thread of its own with a copy of the context, waits, and copies that back.
 * Returns false once the work has used `limit_s` of processor time, which a busy machine does not
 * shorten. A thread cannot be stopped safely, so it is then left to run at the lowest priority. */
bool watchdog_run(void (*work)(void *context), void *context, size_t context_bytes, double limit_s);

#endif
