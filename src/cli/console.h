/* What the program says on standard error, and how it hears that it should stop. Any thread. */
#ifndef WFSMIX_CLI_CONSOLE_H
#define WFSMIX_CLI_CONSOLE_H

#include "base/reporter.h"

#include <jansson.h>

/* Call once, first. Returns the reporter that prints here. */
const Reporter *console_open(bool quiet);

/* Whether standard error is a terminal and --quiet was not given. */
bool console_is_interactive(void);

/* One line each; they make users' text safe to print, and keep clear of the status line. */
void console_warn(const char *format, ...) PRINTF_LIKE(1, 2); /* "wfsmix: ...", always */
void console_say(const char *format, ...) PRINTF_LIKE(1, 2);  /* not under --quiet */

/* Redraws the bottom line, cut to the terminal's width; nothing unless interactive. */
void console_status(const char *format, ...) PRINTF_LIKE(1, 2);
void console_clear_status(void);

/* Prints a value on standard output and releases it. NULL counts as out of memory. */
bool console_print_json(json_t *value, Error *error);

/* A JSON string from any bytes. */
json_t *console_json_text(const char *text);

/* Whether SIGINT, SIGTERM or SIGHUP has come. A later one ends the program at once. */
bool console_interrupted(void);

#endif
