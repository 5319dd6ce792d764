/* The watchdog gives up on endless work, and only that. */
#include "base/watchdog.h"

#include "base/clock.h"
#include "support/testing.h"

#include <stdatomic.h>

static atomic_bool released;

static void wait_and_finish(void *context) {
    clock_sleep(0.15);
    *(bool *)context = true;
}

static void spin_until_released(void *context) {
    *(bool *)context = true;
    while (!released)
        continue;
}

TEST(work_that_waits_uses_none_of_its_limit) {
    bool touched = false;
    assert_true(watchdog_run(wait_and_finish, &touched, sizeof touched, 0.05));
    assert_true(touched);
}

TEST(endless_work_is_given_up_and_cannot_reach_the_callers_context) {
    bool touched = false;
    const bool finished = watchdog_run(spin_until_released, &touched, sizeof touched, 0.01);
    released = true;
    assert_false(finished);
    assert_false(touched);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(work_that_waits_uses_none_of_its_limit),
        cmocka_unit_test(endless_work_is_given_up_and_cannot_reach_the_callers_context),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
