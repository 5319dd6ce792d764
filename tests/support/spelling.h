/* Text files as other people would save or type them. Results last until the program ends. */
#ifndef WFSMIX_TESTS_SUPPORT_SPELLING_H
#define WFSMIX_TESTS_SUPPORT_SPELLING_H

#include <stddef.h>

/* Replaces every occurrence; the test fails if there is none. */
const char *spelling_replace(const char *text, const char *old, const char *replacement);

/* `start`, then `part` so many times, then `end`. */
const char *spelling_repeat(const char *start, const char *part, size_t count, const char *end);

enum { WAYS_TO_SAVE = 11 };

/* Writes UTF-8 text to the scratch folder in one of the encodings and line ends that editors use,
 * and returns the path. Windows-1252 must have all of its characters. */
const char *spelling_save(const char *name, const char *text, size_t way);

#endif
