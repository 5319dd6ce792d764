/* The servo, on a model of two clocks. */
#include "engine/player/drift_servo.h"

#include "base/random.h"
#include "support/testing.h"

static const double STEP_S = 128.0 / 48000;

typedef struct Course {
    double worst_excess_s, last_excess_s;
    double wobble; /* the largest error in speed, over the last tenth */
} Course;

static Course follow(DriftServo *servo, double drift, double jitter_s, double duration_s) {
    Random random = {1};
    Course course = {0};
    const long steps = lround(duration_s / STEP_S);
    for (long step = 0; step < steps; step++) {
        const double measured_s =
            course.last_excess_s + random_between(&random, -jitter_s, jitter_s);
        const double speed = drift_servo_step(servo, measured_s, STEP_S);
        course.last_excess_s += (1 + drift - speed) * STEP_S;
        course.worst_excess_s = fmax(course.worst_excess_s, fabs(course.last_excess_s));
        if (step > steps * 9 / 10)
            course.wobble = fmax(course.wobble, fabs(1 + drift - speed));
    }
    return course;
}

TEST(a_thousand_ppm_either_way_move_the_delay_by_under_a_millisecond_and_it_returns) {
    for (int sign = -1; sign <= 1; sign += 2) {
        DriftServo servo = {0};
        const Course course = follow(&servo, sign * 1e-3, 0, 3600);
        assert_at_most(course.worst_excess_s, 1e-3);
        assert_near(course.last_excess_s, 0, 1e-6);
        assert_near(servo.drift, sign * 1e-3, 1e-7);
    }
}

TEST(a_period_of_jitter_bends_the_pitch_by_under_a_tenth_of_a_cent) {
    DriftServo servo = {0};
    assert_at_most(follow(&servo, 1e-3, STEP_S / 2, 600).wobble, exp2(0.1 / 1200) - 1);
}

TEST(it_keeps_the_drift_across_a_gap_and_follows_a_clock_that_warms_up) {
    DriftServo servo = {0};
    follow(&servo, 1e-3, 0, 300);
    drift_servo_rezero(&servo);
    assert_at_most(follow(&servo, 1.05e-3, 0, 300).worst_excess_s, 0.25e-3);
}

TEST(the_speed_stays_within_its_limit_and_does_not_wind_up) {
    DriftServo servo = {0};
    for (int step = 0; step < 100000; step++)
        assert_at_most(drift_servo_step(&servo, 1, STEP_S), 1 + MAX_DRIFT);
    assert_at_most(servo.drift, MAX_DRIFT);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(
            a_thousand_ppm_either_way_move_the_delay_by_under_a_millisecond_and_it_returns),
        cmocka_unit_test(a_period_of_jitter_bends_the_pitch_by_under_a_tenth_of_a_cent),
        cmocka_unit_test(it_keeps_the_drift_across_a_gap_and_follows_a_clock_that_warms_up),
        cmocka_unit_test(the_speed_stays_within_its_limit_and_does_not_wind_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
