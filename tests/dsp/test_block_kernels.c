/* Each instruction set's block kernels against their definitions. */
#include "dsp/kernels/block.h"

#include "base/bounds.h"
#include "support/sound.h"
#include "support/testing.h"

TEST(gains_ramp_from_before_the_block_to_its_last_frame) {
    const float *in = sound_noise(0.01, 1, 1).channels[0], *other = in + BLOCK_FRAMES;
    for (Isa isa = ISA_PLAIN; isa <= isa_best(); isa++) {
        float scaled[BLOCK_FRAMES], mixed[BLOCK_FRAMES], multiplied[BLOCK_FRAMES];
        memcpy(mixed, other, sizeof mixed);
        block_kernels(isa)->scale(scaled, in, 0.5F, 1.5F);
        block_kernels(isa)->mix(mixed, in, 0.5F, 1.5F);
        block_kernels(isa)->multiply(multiplied, in, other);
        for (size_t i = 0; i < BLOCK_FRAMES; i++) {
            const double ramped = in[i] * (0.5 + (i + 1.0) / BLOCK_FRAMES);
            assert_near(scaled[i], ramped, 1e-6);
            assert_near(mixed[i], other[i] + ramped, 1e-6);
            assert_near(multiplied[i], in[i] * other[i], 1e-6);
        }
    }
}

TEST(a_peak_is_found_anywhere_and_shows_what_is_not_finite) {
    for (Isa isa = ISA_PLAIN; isa <= isa_best(); isa++) {
        for (size_t place = 0; place < BLOCK_FRAMES; place++) {
            float block[BLOCK_FRAMES] = {0.25F, [BLOCK_FRAMES - 1] = -0.5F};
            block[place] = -3;
            assert_near(block_kernels(isa)->peak(block), 3, 0);
            block[place] = place % 2 ? NAN : -INFINITY;
            assert_false(isfinite(block_kernels(isa)->peak(block)));
        }
    }
}

TEST(interleaving_takes_any_channel_count_and_length) {
    const size_t channel_counts[] = {1, 2, 7, 8, 34}, lengths[] = {0, 3, 8, 77, BLOCK_FRAMES};
    const float *channels[34];
    for (size_t channel = 0; channel < 34; channel++)
        channels[channel] = sound_noise(0.01, 1, channel).channels[0] + 1;
    for (Isa isa = ISA_PLAIN; isa <= isa_best(); isa++) {
        for (size_t i = 0; i < 25; i++) {
            const size_t count = channel_counts[i % 5], frames = lengths[i / 5];
            float *out = TEST_TAKE(float, count *frames + 1);
            block_kernels(isa)->interleave(out, channels, count, frames);
            for (size_t sample = 0; sample < count * frames; sample++)
                assert_true(out[sample] == channels[sample % count][sample / count]);
            assert_true(out[count * frames] == 0);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(gains_ramp_from_before_the_block_to_its_last_frame),
        cmocka_unit_test(a_peak_is_found_anywhere_and_shows_what_is_not_finite),
        cmocka_unit_test(interleaving_takes_any_channel_count_and_length),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
