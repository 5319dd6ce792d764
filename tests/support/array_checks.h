/* Reading array files in tests, and comparing their speakers. */
#ifndef WFSMIX_TESTS_SUPPORT_ARRAY_CHECKS_H
#define WFSMIX_TESTS_SUPPORT_ARRAY_CHECKS_H

#include "scene/array.h"

/* The test fails unless it reads. */
const Array *array_from_file(const char *name);
const Array *array_from_text(const char *text);

void assert_array_refused(const char *name, const char *text, const char *message);

void assert_speaker(const Speaker *speaker, Speaker wanted, double tolerance);

/* All of them, but for rounding. */
#define assert_speakers(array, ...) check_speakers(array, (const Speaker[]){__VA_ARGS__, {0}})
void check_speakers(const Array *array, const Speaker *wanted);

#endif
