/* A scratch folder that goes when the test program ends, and running programs in it. */
#ifndef WFSMIX_TESTS_SUPPORT_SCRATCH_H
#define WFSMIX_TESTS_SUPPORT_SCRATCH_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

/* The absolute path of a name in the folder. */
const char *scratch_path(const char *name);

/* Both return the path. */
const char *scratch_write(const char *name, const char *text);
const char *scratch_write_bytes(const char *name, const void *bytes, size_t count);

/* The contents, terminated; `count` may be NULL. */
const char *scratch_read(const char *name, size_t *count);

bool scratch_exists(const char *name);

typedef struct Outcome {
    int status; /* the exit status, or 128 plus the signal */
    const char *out, *err;
} Outcome;

/* Starts a program, found on PATH, in the scratch folder; the name "wfsmix" means the one under
 * test. The list ends with NULL. Collect it with program_finish(). */
pid_t program_start(const char *const *arguments);
Outcome program_finish(pid_t process);

#define RUN(...) program_finish(program_start((const char *const[]){__VA_ARGS__, NULL}))

/* The same, and the test fails unless the status is 0. */
#define RUN_OK(...) outcome_check(RUN(__VA_ARGS__), __FILE__, __LINE__)
Outcome outcome_check(Outcome outcome, const char *file, int line);

#endif
