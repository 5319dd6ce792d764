/* Strings: formatting, UTF-8 and near misses. */
#ifndef WFSMIX_BASE_TEXT_H
#define WFSMIX_BASE_TEXT_H

#include "base/error.h"

#include <stddef.h>

/* A new string to free(), or NULL. */
char *text_format(const char *format, ...) PRINTF_LIKE(1, 2);

/* Copies any bytes as one line of valid UTF-8, cut at a character if it does not fit. Control
 * characters become spaces and invalid bytes '?', so it is safe for terminals and JSON. */
void text_copy_printable(char *target, size_t target_bytes, const char *text);

/* Bytes in the valid UTF-8 character at the start of a terminated string, or 0. */
size_t text_character_bytes(const char *text);

/* Ignores ASCII case. */
bool text_ends_with(const char *text, const char *ending);

/* Edits (insertions, deletions, changes, swaps) between two short words, ignoring ASCII case. */
size_t text_edit_distance(const char *a, const char *b);

/* Of a NULL-terminated list with at least one word, the nearest to `word`. */
const char *text_nearest(const char *word, const char *const *known);

/* "m:ss" or "h:mm:ss"; returns `target`. */
const char *text_duration(char *target, size_t target_bytes, double duration_s);

/* "390 MB" or "1.2 TB", in powers of 1000; returns `target`. */
const char *text_size(char *target, size_t target_bytes, double bytes);

#endif
