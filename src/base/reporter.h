/* How the library tells its user about warnings and progress, since it never prints. */
#ifndef WFSMIX_BASE_REPORTER_H
#define WFSMIX_BASE_REPORTER_H

#include "base/error.h"

/* Either callback may be NULL, and so may a pointer to a Reporter. The callbacks are called from
 * any thread but the audio thread, possibly from several at once. */
typedef struct Reporter {
    void (*notice)(void *context, const char *message);
    /* `share` runs from 0 to 1, or is negative when the length is unknown. False cancels the job.
     */
    bool (*progress)(void *context, const char *stage, double share);
    void *context;
} Reporter;

/* Something that the user should know although the job goes on; worded like an Error. */
void report_notice(const Reporter *reporter, const char *format, ...) PRINTF_LIKE(2, 3);

/* Fails with "interrupted" if the user cancels. Cheap enough to call a hundred times a second. */
bool report_progress(const Reporter *reporter, const char *stage, double share, Error *error);

#endif
