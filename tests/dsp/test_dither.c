/* Rounding and dither against their theory. */
#include "dsp/dither.h"

#include "support/testing.h"

TEST(the_error_has_the_same_mean_and_power_wherever_the_signal_lies_between_steps) {
    enum { COUNT = 200000 };
    for (int quarter = 0; quarter < 4; quarter++) {
        const double steps = 100 + quarter / 4.0;
        Dither dither = {0};
        double sum = 0, power = 0, neighbours = 0, last = 0;
        for (int i = 0; i < COUNT; i++) {
            const double error = dither_to_16(&dither, steps / 32768) - steps;
            assert_at_most(fabs(error), 1.5);
            sum += error, power += error * error, neighbours += error * last;
            last = error;
        }
        assert_near(sum / COUNT, 0, 0.005);
        assert_near(power / COUNT, 1.0 / 12 + 1.0 / 6, 0.005); /* rounding, plus the triangle */
        assert_near(neighbours / COUNT, 0, 0.005);
    }
}

TEST(silence_stays_silent) {
    Dither dither = {0};
    for (int i = 0; i < 1000; i++)
        assert_int_equal(dither_to_16(&dither, 0), 0);
}

TEST(overload_clips_and_never_wraps) {
    Dither dither = {0};
    for (int i = 0; i < 1000; i++) {
        assert_at_least(dither_to_16(&dither, 1), 32767);
        assert_at_most(dither_to_16(&dither, -1), -32767);
    }
    assert_int_equal(quantize(1e30F, 24), (1 << 23) - 1);
    assert_int_equal(quantize(1, 32), INT32_MAX);
    assert_int_equal(quantize(-INFINITY, 32), INT32_MIN);
    assert_int_equal(quantize(-0.25F, 24), -(1 << 21));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(
            the_error_has_the_same_mean_and_power_wherever_the_signal_lies_between_steps),
        cmocka_unit_test(silence_stays_silent),
        cmocka_unit_test(overload_clips_and_never_wraps),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
