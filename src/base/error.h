/* How a function tells its caller why it failed. */
#ifndef WFSMIX_BASE_ERROR_H
#define WFSMIX_BASE_ERROR_H

#include <stdbool.h>

#define PRINTF_LIKE(format_index, first_index)                                                     \
    __attribute__((format(printf, format_index, first_index)))

/* A function that can fail takes an Error last, and returns false or NULL after filling it in. A
 * message reads "FILE:LINE: cause; what to do", in lower case and without a final full stop. */
typedef struct Error {
    char message[1024];
    bool usage; /* the request was wrong in itself, whatever the files hold */
} Error;

void error_set(Error *error, const char *format, ...) PRINTF_LIKE(2, 3);
void error_set_usage(Error *error, const char *format, ...) PRINTF_LIKE(2, 3);

/* Puts "CONTEXT: " before the message. */
void error_prefix(Error *error, const char *format, ...) PRINTF_LIKE(2, 3);

/* For `return FAIL(error, ...)`. Macros, so that the compiler and analysers see the `false`. */
#define FAIL(...) (error_set(__VA_ARGS__), false)
#define FAIL_USAGE(...) (error_set_usage(__VA_ARGS__), false)
#define FAIL_MEMORY(error) FAIL(error, "out of memory")

#endif
