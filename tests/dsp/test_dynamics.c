/* The limiter's gains, and the followers that smooth controls. */
#include "dsp/follower.h"
#include "dsp/limiter.h"

#include "base/random.h"
#include "support/sound.h"
#include "support/testing.h"

static const double CEILING = 0.891251; /* -1 dBFS */

TEST(no_block_passes_the_ceiling_at_either_end_of_its_ramp) {
    Limiter limiter;
    limiter_init(&limiter, TEST_RATE);
    Random random = {5};
    double waiting_peak = 0;
    for (int block = 0; block < 20000; block++) {
        const double peak = exp(random_below(&random, 100) ? random_between(&random, -3, 0.2)
                                                           : random_between(&random, 0, 12));
        const double from = limiter.gain, to = limiter_step(&limiter, peak);
        assert_at_most(waiting_peak * fmax(from, to), CEILING);
        waiting_peak = peak;
    }
}

TEST(the_limiter_leaves_quiet_sound_alone_and_recovers_fully) {
    Limiter limiter;
    limiter_init(&limiter, TEST_RATE);
    assert_near(limiter_step(&limiter, 0.89), 1, 0);
    assert_near(limiter_step(&limiter, 2), CEILING / 2, 1e-4);
    for (int block = 0; block < 3 * TEST_RATE / BLOCK_FRAMES; block++)
        limiter_step(&limiter, 0.5);
    assert_near(limiter.gain, 1, 0);
}

TEST(the_gain_does_not_follow_the_waveform_of_a_deep_tone) {
    const Sound tone = sound_tone(22, 2, 10);
    Limiter limiter;
    limiter_init(&limiter, TEST_RATE);
    for (size_t at = 0; at + BLOCK_FRAMES <= tone.frames; at += BLOCK_FRAMES) {
        const double gain = limiter_step(&limiter, sound_peak(sound_slice(tone, at, BLOCK_FRAMES)));
        if (at > TEST_RATE / 10)
            assert_near(gain, CEILING / 10, 1e-5);
    }
}

TEST(a_follower_keeps_to_its_top_speed_and_ends_on_its_target) {
    const Pace pace = pace_make(TEST_RATE, 0.006, 100, 1e-6);
    const Point target = {-30, 40};
    PointFollower follower = point_follower_at((Point){0, 0});
    for (int block = 0; block < TEST_RATE / BLOCK_FRAMES; block++) {
        const Point before = follower.value, now = follow_point(&follower, target, &pace);
        assert_at_most(point_distance(before, now), 100.001 * BLOCK_FRAMES / TEST_RATE);
        assert_at_most(point_distance(now, target), point_distance(before, target));
    }
    assert_true(point_equal(follower.value, target));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_block_passes_the_ceiling_at_either_end_of_its_ramp),
        cmocka_unit_test(the_limiter_leaves_quiet_sound_alone_and_recovers_fully),
        cmocka_unit_test(the_gain_does_not_follow_the_waveform_of_a_deep_tone),
        cmocka_unit_test(a_follower_keeps_to_its_top_speed_and_ends_on_its_target),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
