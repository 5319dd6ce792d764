/* The delay line against the sine that it should give, in every instruction set. */
#include "dsp/fractional_delay.h"

#include "base/numbers.h"
#include "base/random.h"
#include "support/sound.h"
#include "support/testing.h"

enum { LONGEST = 500, BLOCKS = 24, FULL_BLOCK = 6 };

/* A tap whose delay and gain change steadily, on a tone. */
typedef struct Trial {
    double cycles_per_frame, delay_frames, delay_slope, gain_slope;
} Trial;

static double error_db(const DelayExpansion *expansion, Isa isa, Trial trial) {
    Pool pool = {0};
    FractionalDelay line;
    fractional_delay_init(&line, expansion, LONGEST, isa, &pool);
    assert_false(pool.failed);
    double error = 0, power = 0;
    for (int block = 0; block < BLOCKS; block++) {
        const int first = block * BLOCK_FRAMES;
        float in[BLOCK_FRAMES], out[BLOCK_FRAMES] = {0}, gains[2], delays[2];
        for (int i = 0; i < BLOCK_FRAMES; i++)
            in[i] = sin(2 * M_PI * trial.cycles_per_frame * (first + i));
        for (int end = 0; end < 2; end++) {
            gains[end] = 1 + trial.gain_slope * (first - 1 + end * BLOCK_FRAMES);
            delays[end] = trial.delay_frames + trial.delay_slope * (first - 1 + end * BLOCK_FRAMES);
        }
        fractional_delay_write(&line, in);
        fractional_delay_read(&line, &(DelayTaps){gains, delays, 1},
                              &(DelayTaps){gains + 1, delays + 1, 1}, (float *[]){out}, 1);
        for (int i = 0; block >= FULL_BLOCK && i < BLOCK_FRAMES; i++) {
            const double then = (first + i) * (1 - trial.delay_slope) - trial.delay_frames;
            const double wanted = (1 + trial.gain_slope * (first + i)) *
                                  sin(2 * M_PI * trial.cycles_per_frame * then);
            error += pow(out[i] - wanted, 2);
            power += wanted * wanted;
        }
    }
    pool_release(&pool);
    return db_from_power(error / power);
}

static double worst_at_rest_db(DelayExpansion expansion, double highest_cycles_per_frame) {
    Random random = {7};
    double worst_db = -INFINITY;
    for (Isa isa = ISA_PLAIN; isa <= isa_best(); isa++)
        for (int i = 1; i <= 40; i++) {
            const Trial trial = {.cycles_per_frame = highest_cycles_per_frame * i / 40,
                                 .delay_frames = random_between(&random, DELAY_REACH, LONGEST)};
            worst_db = fmax(worst_db, error_db(&expansion, isa, trial));
        }
    return worst_db;
}

TEST(a_tap_at_rest_is_as_accurate_as_stated) {
    assert_at_most(worst_at_rest_db(delay_expansion_fine(), 0.35), -55);
    assert_at_most(worst_at_rest_db(delay_expansion_fine(), 0.2), -65);
    assert_at_most(worst_at_rest_db(delay_expansion_coarse(), 1.0 / 16), -55);
    assert_at_most(worst_at_rest_db(delay_expansion_coarse(), 1.0 / 32), -70);
}

TEST(whole_delays_are_exact_from_the_least_to_the_longest) {
    const DelayExpansion fine = delay_expansion_fine();
    for (Isa isa = ISA_PLAIN; isa <= isa_best(); isa++) {
        assert_at_most(error_db(&fine, isa, (Trial){0.47, DELAY_REACH, 0, 0}), -130);
        assert_at_most(error_db(&fine, isa, (Trial){0.47, LONGEST, 0, 0}), -130);
    }
}

TEST(a_moving_tap_has_the_doppler_shift_and_little_else) {
    const DelayExpansion fine = delay_expansion_fine(), coarse = delay_expansion_coarse();
    const double slopes[] = {0, 1e-4, -3e-3, 0.02, -0.05};
    for (Isa isa = ISA_PLAIN; isa <= isa_best(); isa++)
        for (size_t i = 0; i < COUNT_OF(slopes); i++) {
            assert_at_most(error_db(&fine, isa, (Trial){0.1, 250.3, slopes[i], 1e-3}), -68);
            assert_at_most(error_db(&coarse, isa, (Trial){0.02, 250.3, slopes[i], 1e-3}), -75);
        }
}

TEST(a_tap_is_the_filter_that_describes_it_and_clearing_forgets) {
    const DelayExpansion expansions[] = {delay_expansion_fine(), delay_expansion_coarse()};
    const float impulse[BLOCK_FRAMES] = {1}, gain = 1, delay_frames = 41.7F;
    const DelayTaps tap = {&gain, &delay_frames, 1};
    for (Isa isa = ISA_PLAIN; isa <= isa_best(); isa++)
        for (size_t i = 0; i < COUNT_OF(expansions); i++) {
            Pool pool = {0};
            FractionalDelay line;
            fractional_delay_init(&line, &expansions[i], LONGEST, isa, &pool);
            fractional_delay_write(&line, sound_noise(0.01, 1, 1).channels[0]);
            fractional_delay_clear(&line);
            fractional_delay_write(&line, impulse);
            float out[BLOCK_FRAMES] = {0}, filter[FRACTIONAL_TAPS];
            fractional_delay_read(&line, &tap, &tap, (float *[]){out}, 1);
            const size_t first = delay_expansion_filter(&expansions[i], delay_frames, filter);
            for (size_t n = 0; n < BLOCK_FRAMES; n++)
                assert_near(out[n], n - first < FRACTIONAL_TAPS ? filter[n - first] : 0, 1e-6);
            pool_release(&pool);
        }
}

/* Neighbours at rest, with a silent and a moving tap among them, over more than the ring's length.
 */
static Sound read_many(const DelayExpansion *expansion, Isa isa) {
    enum { TAPS = 40 };
    float gains[TAPS], from_frames[TAPS], to_frames[TAPS];
    for (int i = 0; i < TAPS; i++) {
        gains[i] = i % 7 ? 1 - 0.01F * i : 0;
        from_frames[i] = DELAY_REACH + 0.3F * i * i;
        to_frames[i] = from_frames[i] + (i % 11 == 5 ? 0.1F * i : 0);
    }
    Pool pool = {0};
    FractionalDelay line;
    fractional_delay_init(&line, expansion, LONGEST, isa, &pool);
    const Sound in = sound_noise(0.04, 1, 2), out = sound_silence(TAPS, in.frames, TEST_RATE);
    for (size_t frame = 0; frame + BLOCK_FRAMES <= in.frames; frame += BLOCK_FRAMES) {
        fractional_delay_write(&line, in.channels[0] + frame);
        fractional_delay_read(&line, &(DelayTaps){gains, from_frames, 1},
                              &(DelayTaps){gains, to_frames, 1},
                              sound_slice(out, frame, BLOCK_FRAMES).channels, TAPS);
    }
    pool_release(&pool);
    return out;
}

TEST(many_taps_at_once_are_those_of_plain_c) {
    const DelayExpansion expansions[] = {delay_expansion_fine(), delay_expansion_coarse()};
    for (Isa isa = ISA_AVX2; isa <= isa_best(); isa++)
        for (size_t i = 0; i < COUNT_OF(expansions); i++)
            assert_at_most(sound_residual_db(read_many(&expansions[i], isa),
                                             read_many(&expansions[i], ISA_PLAIN)),
                           -115);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_tap_at_rest_is_as_accurate_as_stated),
        cmocka_unit_test(whole_delays_are_exact_from_the_least_to_the_longest),
        cmocka_unit_test(a_moving_tap_has_the_doppler_shift_and_little_else),
        cmocka_unit_test(a_tap_is_the_filter_that_describes_it_and_clearing_forgets),
        cmocka_unit_test(many_taps_at_once_are_those_of_plain_c),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
