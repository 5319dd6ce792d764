/* A reporter that keeps what it is told. */
#ifndef WFSMIX_TESTS_SUPPORT_NOTICES_H
#define WFSMIX_TESTS_SUPPORT_NOTICES_H

#include "base/reporter.h"

#include <stddef.h>

/* Any thread may report; read it once they have finished. */
typedef struct Notices {
    Reporter reporter;
    char text[8192]; /* a line each */
    size_t count;
} Notices;

/* From test_take(). */
Notices *notices_create(void);

#endif
