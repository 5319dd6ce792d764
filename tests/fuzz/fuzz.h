/* What libFuzzer calls, and what its targets share. */
#ifndef WFSMIX_TESTS_FUZZ_FUZZ_H
#define WFSMIX_TESTS_FUZZ_FUZZ_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

/* Each target defines it, and returns 0. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Writes the bytes to a file in a folder of its own, and returns its path. It is the same file each
 * time, and goes when the program ends. */
const char *fuzz_file(const void *data, size_t size);

/* Makes a finding of a broken promise. */
#define fuzz_require(condition)                                                                    \
    do {                                                                                           \
        if (!(condition)) {                                                                        \
            fprintf(stderr, "%s:%d: not true: %s\n", __FILE__, __LINE__, #condition);              \
            abort();                                                                               \
        }                                                                                          \
    } while (0)

/* A refusal has to name the file, and a cause that is more than libconfig's "syntax error". */
void fuzz_check_message(const char *message, const char *path);

#endif
