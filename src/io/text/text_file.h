/* Reads a text file, however it was saved, as UTF-8 with plain line feeds. */
#ifndef WFSMIX_IO_TEXT_TEXT_FILE_H
#define WFSMIX_IO_TEXT_TEXT_FILE_H

#include "base/error.h"

#include <stddef.h>

#define MEBIBYTE ((size_t)1 << 20)

/* A string to free(), or NULL. Takes pipes too, and stops reading past `max_bytes`. */
char *text_file_read(const char *path, size_t max_bytes, Error *error);

/* The same from memory; `name` is for messages. UTF-16 and UTF-32 are known by their byte-order
 * mark or their zeros, and otherwise a line that is not UTF-8 is Windows-1252. */
char *text_file_decode(const char *name, const void *bytes, size_t count, Error *error);

/* Bytes of the blank that `text` starts with, or 0: spaces of every width, tabs and stray
 * byte-order marks, but not line feeds. */
size_t text_blank_bytes(const char *text);

/* Cuts the blanks off both ends, in place. */
char *text_trim(char *text);

/* Sets "NAME:LINE: cause". Line 0 stands for the whole file. */
void error_set_at(Error *error, const char *name, unsigned line, const char *format, ...)
    PRINTF_LIKE(4, 5);
#define FAIL_AT(...) (error_set_at(__VA_ARGS__), false)

#endif
