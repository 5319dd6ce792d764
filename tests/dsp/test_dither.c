/* Rounding and dither against their theory. */
#include "dsp/dither.h"

#include "dsp/kernels/pcm.h"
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

TEST(every_instruction_set_packs_the_same_bytes) {
    enum { COUNT = 1003 };
    static float in[COUNT] = {0,         -0.0F, 1,        -1,       1e30F,
                              -INFINITY, NAN,   0x1p-24F, 0x3p-24F, 1 - 0x1p-24F};
    Random random = {1};
    for (size_t i = 10; i < COUNT; i++)
        in[i] = random_between(&random, -1.1, 1.1);
    for (Isa isa = ISA_PLAIN; isa <= isa_best(); isa++) {
        static int16_t shorts[COUNT];
        static unsigned char bytes[3 * COUNT + PCM_SLACK_BYTES];
        Dither dither = {0}, reference = {0};
        pcm_kernels(isa)->pack_16(shorts, in, 500, &dither);
        pcm_kernels(isa)->pack_16(shorts + 500, in + 500, COUNT - 500, &dither);
        pcm_kernels(isa)->pack_24(bytes, in, COUNT);
        for (size_t i = 0; i < COUNT; i++) {
            assert_int_equal(shorts[i], dither_to_16(&reference, in[i]));
            assert_memory_equal(bytes + 3 * i, &(int32_t){quantize(in[i], 24)}, 3);
        }
    }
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
        cmocka_unit_test(every_instruction_set_packs_the_same_bytes),
        cmocka_unit_test(overload_clips_and_never_wraps),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
