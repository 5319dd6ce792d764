/* Turns libconfig text as people type it into text that libconfig reads right.
 *
 * libconfig rejects a trailing comma, a last comment, a typeset minus and a no-break space with a
 * bare "syntax error". Worse, it wraps large integers, drops the rest of a file after an unclosed
 * comment or quote, and opens whatever @include names. So it only ever sees tidied text: keys in
 * lower case with '_' for '-', every number a float, every list in round brackets, no comments,
 * and everything on the line where it stood. */
#ifndef WFSMIX_IO_TEXT_TIDY_H
#define WFSMIX_IO_TEXT_TIDY_H

#include "base/error.h"

enum {
    MAX_NESTING = 8,
    MAX_GROUP_KEYS = 128, /* libconfig takes quadratic time over a group */
    MAX_VALUES = 2500000, /* it takes about 200 bytes for each */
    MAX_WORD_BYTES = 8192 /* of a key, a number or a quoted text */
};

/* From UTF-8, a string to free(); or NULL, with the line and cause of the first mistake. */
char *tidy_libconfig_text(const char *name, const char *text, Error *error);

#endif
