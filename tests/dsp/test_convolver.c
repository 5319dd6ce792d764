/* Partitioned convolution against the direct sum, and its kernels against their plain form. */
#include "dsp/convolver.h"
#include "dsp/long_convolver.h"

#include "support/sound.h"
#include "support/testing.h"

enum { FILTER_BLOCKS = 3, FILTER_FRAMES = FILTER_BLOCKS * BLOCK_FRAMES, FRAMES = 4096 };

static float *noise(size_t frames, uint64_t seed) {
    return sound_noise((double)(frames + 1) / TEST_RATE, 1, seed).channels[0];
}

static Sound stereo_noise(size_t frames, uint64_t seed) {
    Sound sound = sound_silence(2, frames, TEST_RATE);
    for (size_t channel = 0; channel < 2; channel++)
        sound.channels[channel] = noise(frames, 2 * seed + channel);
    return sound;
}

static void add_direct(Sound sum, const float *samples, Sound filter) {
    for (size_t first = 0; first < sum.frames; first++)
        for (size_t channel = 0; samples[first] != 0 && channel < 2; channel++)
            for (size_t k = 0; k < filter.frames && first + k < sum.frames; k++)
                sum.channels[channel][first + k] += samples[first] * filter.channels[channel][k];
}

typedef struct Rig {
    Pool pool;
    Convolver *convolver;
    ConvolverInput inputs[2];
    ConvolverFilter filters[2];
    Sound taps[2], got, wanted;
} Rig;

static Rig rig_make(void) {
    Error error;
    Rig rig = {.convolver = convolver_create(&error),
               .got = sound_silence(2, FRAMES, TEST_RATE),
               .wanted = sound_silence(2, FRAMES, TEST_RATE)};
    assert_ok(rig.convolver, error);
    for (size_t i = 0; i < 2; i++) {
        rig.inputs[i] = convolver_input_take(&rig.pool, FILTER_BLOCKS);
        rig.filters[i] = convolver_filter_take(&rig.pool, FILTER_BLOCKS);
        rig.taps[i] = stereo_noise(FILTER_FRAMES, i + 1);
        convolver_set_filter(rig.convolver, &rig.filters[i], rig.taps[i].channels[0],
                             rig.taps[i].channels[1], FILTER_BLOCKS);
    }
    return rig;
}

static void rig_mix(Rig *rig, size_t first) {
    convolver_mix_into(rig->convolver, sound_slice(rig->got, first, BLOCK_FRAMES).channels);
}

static void rig_check(Rig *rig) {
    assert_at_most(sound_residual_db(rig->got, rig->wanted), -110);
    convolver_destroy(rig->convolver);
    pool_release(&rig->pool);
}

TEST(the_mix_is_the_sum_of_the_direct_convolutions) {
    Rig rig = rig_make();
    const float *signals[] = {noise(FRAMES, 10), noise(FRAMES, 11)};
    for (size_t first = 0; first < FRAMES; first += BLOCK_FRAMES) {
        for (size_t i = 0; i < 2; i++) {
            assert_true(convolver_push(rig.convolver, &rig.inputs[i], signals[i] + first));
            convolver_add(rig.convolver, &rig.inputs[i], &rig.filters[i]);
        }
        rig_mix(&rig, first);
    }
    for (size_t i = 0; i < 2; i++)
        add_direct(rig.wanted, signals[i], rig.taps[i]);
    rig_check(&rig);
}

TEST(a_signal_is_skipped_once_it_has_rung_out_and_no_sooner) {
    Rig rig = rig_make();
    float *signal = noise(FRAMES, 12);
    memset(signal + 4 * BLOCK_FRAMES, 0, 10 * BLOCK_FRAMES * sizeof *signal);
    size_t skipped = 0;
    for (size_t first = 0; first < FRAMES; first += BLOCK_FRAMES) {
        if (convolver_push(rig.convolver, &rig.inputs[0], signal + first))
            convolver_add(rig.convolver, &rig.inputs[0], &rig.filters[0]);
        else
            skipped++;
        rig_mix(&rig, first);
    }
    assert_int_equal(skipped, 10 - FILTER_BLOCKS);
    add_direct(rig.wanted, signal, rig.taps[0]);
    rig_check(&rig);
}

TEST(a_cleared_input_has_no_past) {
    Rig rig = rig_make();
    const float *signal = noise(FRAMES, 13);
    for (size_t block = 0; block < 5; block++)
        convolver_push(rig.convolver, &rig.inputs[0], signal);
    convolver_input_clear(&rig.inputs[0]);
    for (size_t first = 0; first < FRAMES; first += BLOCK_FRAMES) {
        convolver_push(rig.convolver, &rig.inputs[0], signal + first);
        convolver_add(rig.convolver, &rig.inputs[0], &rig.filters[0]);
        rig_mix(&rig, first);
    }
    add_direct(rig.wanted, signal, rig.taps[0]);
    rig_check(&rig);
}

TEST(a_fade_over_many_blocks_is_one_straight_ramp_between_two_outputs) {
    Rig rig = rig_make();
    const float *signal = noise(FRAMES, 14);
    for (size_t first = 0; first < FRAMES; first += BLOCK_FRAMES) {
        convolver_push(rig.convolver, &rig.inputs[0], signal + first);
        convolver_add_fading(rig.convolver, &rig.inputs[0], &rig.filters[0], &rig.filters[1],
                             (float)first / FRAMES, (float)(first + BLOCK_FRAMES) / FRAMES);
        rig_mix(&rig, first);
    }
    Sound second = sound_silence(2, FRAMES, TEST_RATE);
    add_direct(rig.wanted, signal, rig.taps[0]);
    add_direct(second, signal, rig.taps[1]);
    for (size_t channel = 0; channel < 2; channel++)
        for (size_t i = 0; i < FRAMES; i++)
            rig.wanted.channels[channel][i] +=
                (float)(i + 1) / FRAMES *
                (second.channels[channel][i] - rig.wanted.channels[channel][i]);
    rig_check(&rig);
}

TEST(trimming_drops_only_what_is_within_the_tolerance) {
    Rig rig = rig_make();
    const Sound taps = rig.taps[0];
    for (size_t i = 0; i < FILTER_FRAMES; i++)
        for (size_t channel = 0; i / BLOCK_FRAMES != 1 && channel < 2; channel++)
            taps.channels[channel][i] *= 1e-7F;
    convolver_set_filter(rig.convolver, &rig.filters[0], taps.channels[0], taps.channels[1],
                         FILTER_BLOCKS);
    convolver_filter_trim(&rig.filters[0], 1e-8);
    assert_int_equal(rig.filters[0].count - rig.filters[0].first, FILTER_BLOCKS);
    convolver_filter_trim(&rig.filters[0], 1e-5);
    assert_int_equal(rig.filters[0].first, 1);
    assert_int_equal(rig.filters[0].count, 2);
    convolver_input_fit(&rig.inputs[0], &rig.filters[0]);
    const float *signal = noise(FRAMES, 16);
    for (size_t first = 0; first < FRAMES; first += BLOCK_FRAMES) {
        convolver_push(rig.convolver, &rig.inputs[0], signal + first);
        convolver_add(rig.convolver, &rig.inputs[0], &rig.filters[0]);
        rig_mix(&rig, first);
    }
    add_direct(rig.wanted, signal, taps);
    rig_check(&rig);
}

TEST(a_long_filter_of_any_length_is_the_direct_sum) {
    enum { LONG = 24576 };
    const size_t lengths[] = {1, 300, 4096, 4097, 11000};
    float *clicks = noise(LONG, 15);
    for (size_t i = 0; i < LONG; i++)
        clicks[i] *= i % 211 == 0;
    for (size_t i = 0; i < COUNT_OF(lengths); i++) {
        const Sound filter = stereo_noise(lengths[i], 20);
        Sound got = sound_silence(2, LONG, TEST_RATE), wanted = sound_silence(2, LONG, TEST_RATE);
        Error error;
        LongConvolver *convolver =
            long_convolver_create(filter.channels[0], filter.channels[1], filter.frames, &error);
        assert_ok(convolver, error);
        for (size_t first = 0; first < LONG; first += BLOCK_FRAMES)
            long_convolver_mix_into(convolver, clicks + first,
                                    sound_slice(got, first, BLOCK_FRAMES).channels);
        long_convolver_destroy(convolver);
        add_direct(wanted, clicks, filter);
        assert_at_most(sound_residual_db(got, wanted), -110);
    }
}

/* Runs every kernel once, each into a part of one buffer. */
static Sound run_kernels(const ConvolutionKernels *kernels) {
    enum { STEREO_FLOATS = sizeof(StereoSpectrum) / sizeof(float), SHORT = 80 };
    const float *a = noise(5 * STEREO_FLOATS, 30), *b = noise(5 * STEREO_FLOATS, 31);
    Sound out = sound_silence(1, 4 * STEREO_FLOATS, TEST_RATE);
    float *part = out.channels[0];
    memcpy(part, b, 2 * sizeof(StereoSpectrum));
    kernels->accumulate((StereoSpectrum *)part, (const StereoSpectrum *)a, 4, (const Spectrum *)b,
                        1, 5);
    part += STEREO_FLOATS;
    kernels->blend((StereoSpectrum *)part, (const StereoSpectrum *)a, 0.3F,
                   (const StereoSpectrum *)b, -0.6F);
    part += STEREO_FLOATS;
    kernels->twist((float complex *)part, a, a + SHORT, (const float complex *)b, SHORT);
    kernels->untwist(part + 2 * SHORT, (const float complex *)a, (const float complex *)b, SHORT);
    kernels->filter(part + 3 * SHORT, a + 16, SHORT, b, 17);
    kernels->glide(part + 4 * SHORT, &(Glide){a, 63, 0x3912345678, 0xe789abcd,
                                              (const float(*)[SINC_TAPS])noise(3100, 32)});
    return out;
}

TEST(every_instruction_set_gives_the_plain_result) {
    const Sound plain = run_kernels(convolution_kernels(ISA_PLAIN));
    for (Isa isa = ISA_PLAIN; isa <= isa_best(); isa++)
        assert_at_most(sound_residual_db(run_kernels(convolution_kernels(isa)), plain), -120);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_mix_is_the_sum_of_the_direct_convolutions),
        cmocka_unit_test(a_signal_is_skipped_once_it_has_rung_out_and_no_sooner),
        cmocka_unit_test(a_cleared_input_has_no_past),
        cmocka_unit_test(a_fade_over_many_blocks_is_one_straight_ramp_between_two_outputs),
        cmocka_unit_test(trimming_drops_only_what_is_within_the_tolerance),
        cmocka_unit_test(a_long_filter_of_any_length_is_the_direct_sum),
        cmocka_unit_test(every_instruction_set_gives_the_plain_result),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
