/* What separator.h promises, for every method, rate and length. */
#include "base/numbers.h"
#include "support/band.h"
#include "support/separation.h"
#include "support/testing.h"

static const double TRIO_DEG[] = {-17, 2, 21};
static const SeparatorSettings METHODS[] = {
    {.method = METHOD_SRV_WIENER}, {.live = true}, {.method = METHOD_SRV}};

static void assert_same(Sound a, Sound b) {
    assert_int_equal(a.channel_count, b.channel_count);
    for (size_t i = 0; i < a.channel_count; i++)
        assert_memory_equal(a.channels[i], b.channels[i], a.frames * sizeof(float));
}

/* Longer than any tape, at a rate that makes it quick, and with a change of pans. */
static Sound long_mix(void) {
    const Sound stems = band_stems(3, 16, 12000, 1);
    return sound_joined(stems_mix(stems, TRIO_DEG), stems_mix(stems, (double[]){9, -25, -6}));
}

TEST(objects_and_ambience_add_up_to_the_mix) {
    const Sound mix = long_mix();
    for (size_t i = 0; i < COUNT_OF(METHODS); i++) {
        const Separation result = separate(mix, METHODS[i]);
        assert_at_most(sound_residual_db(separation_remix(&result), mix), -120);
    }
}

TEST(threads_change_no_sample) {
    const Sound mix = long_mix();
    for (size_t i = 0; i < COUNT_OF(METHODS); i++) {
        SeparatorSettings settings = METHODS[i];
        const Separation alone = separate(mix, settings);
        settings.thread_count = 3;
        const Separation shared = separate(mix, settings);
        assert_same(shared.objects, alone.objects);
        assert_same(shared.ambience, alone.ambience);
    }
}

TEST(threads_change_no_sample_at_a_common_rate_or_the_highest) {
    for (int rate_hz = TEST_RATE; rate_hz <= MAX_RATE_HZ; rate_hz *= 4) {
        const Sound mix =
            stems_mix(band_stems(2, rate_hz == TEST_RATE ? 24 : 3, rate_hz, 6), TRIO_DEG);
        assert_same(separate(mix, (SeparatorSettings){.thread_count = 2}).ambience,
                    separate(mix, METHODS[0]).ambience);
    }
}

TEST(it_reads_a_bounded_time_ahead) {
    const Sound mix = long_mix();
    for (size_t i = 0; i < COUNT_OF(METHODS); i++)
        assert_at_most(separate(mix, METHODS[i]).most_ahead_frames, 18 * mix.rate_hz);
}

TEST(one_panned_source_comes_out_whole_and_in_time_at_any_rate) {
    const int rates_hz[] = {8000, 11025, 16000, 22050, 32000, 44100, 96000, 192000};
    for (size_t r = 0; r < COUNT_OF(rates_hz); r++) {
        const Sound singer = band_stems(1, 0.9, rates_hz[r], 2);
        const Sound mix = stems_mix(singer, (double[]){-11.3});
        for (size_t i = 0; i < COUNT_OF(METHODS); i++) {
            SeparatorSettings settings = METHODS[i];
            settings.object_count = 1;
            const Separation result = separate(mix, settings);
            /* Live, it takes a moment to find the direction. */
            const size_t start = settings.live ? mix.frames / 2 : 0, frames = mix.frames - start;
            assert_at_least(sdr_db(sound_slice(result.objects, start, frames),
                                   sound_slice(singer, start, frames)),
                            45);
            assert_near(separation_azimuth_deg(&result, 0, 0.8), -11.3, 0.03);
        }
    }
}

TEST(any_length_comes_out_exactly_as_long) {
    const size_t lengths[] = {0, 1, BLOCK_FRAMES - 1, BLOCK_FRAMES, 2048, 2049};
    const Sound whole = stems_mix(band_stems(3, 0.5, 12000, 3), TRIO_DEG);
    for (size_t n = 0; n < COUNT_OF(lengths); n++) {
        const Sound mix = sound_slice(whole, 100, lengths[n]);
        for (size_t i = 0; i < COUNT_OF(METHODS); i++) {
            const Separation result = separate(mix, METHODS[i]);
            if (mix.frames > 0)
                assert_at_most(sound_residual_db(separation_remix(&result), mix), -100);
        }
    }
}

TEST(a_given_count_is_kept_with_distinct_directions) {
    const size_t counts[] = {1, 2, 7, MAX_OBJECTS};
    const Sound mix = stems_mix(band_stems(3, 0.7, 8000, 4), TRIO_DEG);
    for (size_t n = 0; n < COUNT_OF(counts); n++) {
        for (size_t i = 0; i < COUNT_OF(METHODS); i++) {
            SeparatorSettings settings = METHODS[i];
            settings.object_count = counts[n];
            const Separation result = separate(mix, settings);
            assert_int_equal(result.objects.channel_count, counts[n]);
            assert_at_most(sound_residual_db(separation_remix(&result), mix), -100);
            for (size_t object = 1; i == 0 && object < counts[n]; object++)
                assert_true(result.azimuths_deg[object][0] > result.azimuths_deg[object - 1][0]);
        }
    }
}

static Sound scaled(Sound sound, float gain) {
    const Sound out = sound_silence(sound.channel_count, sound.frames, sound.rate_hz);
    for (size_t i = 0; i < sound.channel_count; i++)
        for (size_t n = 0; n < sound.frames; n++)
            out.channels[i][n] = gain * sound.channels[i][n];
    return out;
}

TEST(the_level_of_a_mix_makes_no_difference) {
    const float gains[] = {0x1p-20F, 0x1p32F};
    const Sound mix = stems_mix(band_stems(3, 3, 12000, 5), TRIO_DEG);
    for (size_t i = 0; i < COUNT_OF(METHODS); i++) {
        const Sound wanted = separate(mix, METHODS[i]).objects;
        for (size_t g = 0; g < COUNT_OF(gains); g++) {
            const Sound got = separate(scaled(mix, gains[g]), METHODS[i]).objects;
            assert_int_equal(got.channel_count, wanted.channel_count);
            assert_at_most(sound_residual_db(scaled(got, 1 / gains[g]), wanted), -60);
        }
    }
}

TEST(silence_stays_silence) {
    for (size_t i = 0; i < COUNT_OF(METHODS); i++) {
        const Separation result = separate(sound_silence(2, 12000, 12000), METHODS[i]);
        assert_int_equal(result.objects.channel_count, METHODS[i].method == METHOD_SRV ? 3 : 1);
        assert_true(sound_peak(result.objects) == 0 && sound_peak(result.ambience) == 0);
    }
}

TEST(impossible_settings_are_named) {
    const struct {
        SeparatorSettings settings;
        const char *cause;
    } cases[] = {
        {{.rate_hz = MIN_RATE_HZ - 1}, "7999 Hz"},
        {{.rate_hz = TEST_RATE, .object_count = MAX_OBJECTS + 1}, "129 objects"},
        {{.rate_hz = TEST_RATE, .method = METHOD_SRV, .live = true}, "live"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Error error;
        assert_null(separator_create(&cases[i].settings, (StereoInput){0}, &error));
        assert_contains(error.message, cases[i].cause);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(objects_and_ambience_add_up_to_the_mix),
        cmocka_unit_test(threads_change_no_sample),
        cmocka_unit_test(threads_change_no_sample_at_a_common_rate_or_the_highest),
        cmocka_unit_test(it_reads_a_bounded_time_ahead),
        cmocka_unit_test(one_panned_source_comes_out_whole_and_in_time_at_any_rate),
        cmocka_unit_test(any_length_comes_out_exactly_as_long),
        cmocka_unit_test(a_given_count_is_kept_with_distinct_directions),
        cmocka_unit_test(the_level_of_a_mix_makes_no_difference),
        cmocka_unit_test(silence_stays_silence),
        cmocka_unit_test(impossible_settings_are_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
