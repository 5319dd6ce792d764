/* cmocka, and assertions that show the figure when they fail. */
#ifndef WFSMIX_TESTS_SUPPORT_TESTING_H
#define WFSMIX_TESTS_SUPPORT_TESTING_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#define TEST(name) static void name(__attribute__((unused)) void **state)

/* Like fail_msg(), but analysers know that it does not return. */
#define fail_now(...)                                                                              \
    do {                                                                                           \
        fail_msg(__VA_ARGS__);                                                                     \
        abort();                                                                                   \
    } while (0)

/* For calls that take an Error: assert_ok(thing = thing_create(&error), error). */
#define assert_ok(success, error)                                                                  \
    do {                                                                                           \
        if (!(success))                                                                            \
            fail_now("%s: %s", #success, (error).message);                                         \
    } while (0)

#define assert_between(value, low, high)                                                           \
    check_between((double)(value), (double)(low), (double)(high), #value, __FILE__, __LINE__)
#define assert_at_most(value, bound) assert_between(value, -INFINITY, bound)
#define assert_at_least(value, bound) assert_between(value, bound, INFINITY)
#define assert_near(value, wanted, tolerance)                                                      \
    assert_between(value, (wanted) - (tolerance), (wanted) + (tolerance))
#define assert_contains(text, part) check_contains(text, part, __FILE__, __LINE__)

void check_between(double value, double low, double high, const char *what, const char *file,
                   int line);
void check_contains(const char *text, const char *part, const char *file, int line);

/* Zeroed, aligned memory that lasts until the test program ends. Main thread only. */
void *test_take(size_t count, size_t item_bytes);
#define TEST_TAKE(type, count) ((type *)test_take(count, sizeof(type)))

#endif
