/* The pauses and the log, over longer times than a test can wait. */
#include "engine/player/recovery.h"

#include "support/notices.h"
#include "support/testing.h"

typedef struct Owner {
    int refusals;
    double last_pause_s, paused_s;
} Owner;

static bool pause_for(void *context, double duration_s) {
    Owner *owner = context;
    owner->last_pause_s = duration_s;
    owner->paused_s += duration_s;
    return true;
}

static bool restart_card(void *owner) {
    (void)owner;
    return false;
}

static void close_card(void *owner) {
    (void)owner;
}

static bool open_card(void *owner, Error *error) {
    return ((Owner *)owner)->refusals-- <= 0 || FAIL(error, "away");
}

static const RecoverySteps STEPS = {pause_for, restart_card, close_card, open_card};

TEST(a_card_that_is_long_away_is_tried_every_two_seconds_and_next_time_at_once) {
    Owner owner = {.refusals = 1000};
    Notices *notices = notices_create();
    Recovery recovery = {.steps = &STEPS,
                         .owner = &owner,
                         .request = &(CardRequest){.device = "hw:9"},
                         .reporter = &notices->reporter};
    assert_true(recovery_run(&recovery, FAULT_UNPLUGGED, 60));
    assert_between(owner.paused_s, 1980, 2000);
    assert_string_equal(notices->text, "hw:9: the device was unplugged; opening it again\n");
    assert_true(recovery_run(&recovery, FAULT_IO, 60));
    assert_true(owner.last_pause_s == 0);
}

TEST(an_underrun_that_cannot_be_restarted_is_an_error) {
    Notices *notices = notices_create();
    Recovery recovery = {.steps = &STEPS,
                         .owner = &(Owner){0},
                         .request = &(CardRequest){.device = "default"},
                         .reporter = &notices->reporter};
    assert_true(recovery_run(&recovery, FAULT_XRUN, 60));
    assert_string_equal(notices->text, "default: the device had an I/O error; opening it again\n");
}

TEST(a_fault_every_second_for_a_day_makes_few_lines_and_one_a_day_makes_one_each) {
    Throttle throttle = {0};
    int lines = 0;
    for (int second = 0; second < 86400; second++)
        lines += throttle_admit(&throttle, second);
    assert_between(lines, 24, 40);
    for (int day = 2; day < 10; day++)
        assert_true(throttle_admit(&throttle, 86400.0 * day));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_card_that_is_long_away_is_tried_every_two_seconds_and_next_time_at_once),
        cmocka_unit_test(an_underrun_that_cannot_be_restarted_is_an_error),
        cmocka_unit_test(
            a_fault_every_second_for_a_day_makes_few_lines_and_one_a_day_makes_one_each),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
