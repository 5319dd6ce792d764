#include "support/testing.h"

#include "base/pool.h"

void check_between(double value, double low, double high, const char *what, const char *file,
                   int line) {
    if (value >= low && value <= high)
        return;
    print_error("%s is %g, not between %g and %g\n", what, value, low, high);
    _fail(file, line);
}

void check_contains(const char *text, const char *part, const char *file, int line) {
    if (text && strstr(text, part))
        return;
    print_error("\"%s\" is not in \"%s\"\n", part, text ? text : "(null)");
    _fail(file, line);
}

void *test_take(size_t count, size_t item_bytes) {
    static Pool pool;
    void *memory = pool_take(&pool, count, item_bytes);
    if (!memory)
        fail_now("out of memory");
    return memory;
}
