/* The default method on a synthesised band, and on mixes that fit no model. */
#include "base/numbers.h"
#include "base/random.h"
#include "support/band.h"
#include "support/separation.h"
#include "support/testing.h"

enum { RATE_HZ = 24000 };

static const SeparatorSettings UNAIDED = {0};

static double gain_over_paper_db(const Separation *result, Sound mix, Sound stems) {
    const SeparatorSettings paper = {.method = METHOD_SRV, .object_count = stems.channel_count};
    return sdr_db(result->objects, stems) - sdr_db(separate(mix, paper).objects, stems);
}

static double level_db(Sound part, Sound whole) {
    return db_from_power(sound_power(part) / sound_power(whole));
}

TEST(dry_bands_are_counted_located_and_parted_better_than_by_the_paper) {
    Random random = {1};
    for (size_t trial = 0; trial < 6; trial++) {
        const size_t count = 2 + trial % 3;
        double azimuths_deg[BAND_SIZE];
        for (size_t i = 0; i < count; i++)
            azimuths_deg[(i + trial) % count] =
                lerp(-20, 20, (double)i / (double)(count - 1)) + random_between(&random, -3, 3);
        const Sound stems = band_stems(count, 6, RATE_HZ, trial);
        const Sound mix = stems_mix(stems, azimuths_deg);
        const Separation result = separate(mix, UNAIDED);
        assert_int_equal(result.objects.channel_count, count);
        for (size_t i = 0; i < count; i++)
            assert_at_most(separation_miss_deg(&result, azimuths_deg[i], 3), 0.2);
        assert_at_least(gain_over_paper_db(&result, mix, stems), 2);
        assert_at_least(sdr_db(result.objects, stems), 11);
        assert_at_most(level_db(result.ambience, mix), -25);
    }
}

TEST(a_bass_a_quiet_instrument_and_a_hard_panned_one_are_found) {
    const double azimuths_deg[] = {[SINGER] = 0, [GUITAR] = 14, [DRUMS] = 30, [BASS] = -12};
    const Sound stems = band_stems(BAND_SIZE, 8, RATE_HZ, 7);
    for (size_t n = 0; n < stems.frames; n++)
        stems.channels[GUITAR][n] *= (float)gain_from_db(-20);
    const Separation result = separate(stems_mix(stems, azimuths_deg), UNAIDED);
    assert_int_equal(result.objects.channel_count, BAND_SIZE);
    for (size_t i = 0; i < BAND_SIZE; i++)
        assert_at_most(separation_miss_deg(&result, azimuths_deg[i], 4), 0.2);
}

TEST(reverberation_is_no_instrument_and_goes_to_the_ambience) {
    const double azimuths_deg[] = {-19, 1, 17};
    const Sound stems = band_stems(3, 8, RATE_HZ, 8), mix = stems_mix(stems, azimuths_deg);
    mix_add_reverberation(mix, stems, 1);
    const Separation result = separate(mix, UNAIDED);
    assert_int_equal(result.objects.channel_count, 3);
    for (size_t i = 0; i < 3; i++)
        assert_at_most(separation_miss_deg(&result, azimuths_deg[i], 4), 0.5);
    assert_at_least(gain_over_paper_db(&result, mix, stems), 1.5);
    /* It lies at -12 dB, and half of it is along any one direction. */
    assert_between(level_db(result.ambience, mix), -19, -11);
}

TEST(notes_from_everywhere_are_covered_by_objects) {
    const Sound stems = band_stems(2, 10, RATE_HZ, 9);
    const Sound mix = sound_silence(2, stems.frames, RATE_HZ);
    const size_t piece = RATE_HZ / 10;
    Random random = {2};
    for (size_t start = 0; start < stems.frames; start += piece) {
        const double azimuths_deg[] = {random_between(&random, -20, 20),
                                       random_between(&random, -20, 20)};
        const Sound part = stems_mix(sound_slice(stems, start, piece), azimuths_deg);
        for (size_t side = 0; side < 2; side++)
            memcpy(mix.channels[side] + start, part.channels[side], piece * sizeof(float));
    }
    const Separation result = separate(mix, UNAIDED);
    for (int azimuth_deg = -19; azimuth_deg <= 19; azimuth_deg++)
        assert_at_most(separation_miss_deg(&result, azimuth_deg, 5), 5);
}

/* Shared evenly between two objects, a tile would have half its power at most seats. */
TEST(treble_between_close_objects_keeps_its_power) {
    const Sound hiss = sound_noise(4, 0.05, 2);
    const Sound mix = stems_mix_gliding(hiss, (double[]){-20}, (double[]){20});
    const Separation result = separate(mix, (SeparatorSettings){.object_count = 7});
    assert_near(level_db(result.objects, mix), 0, 1.5);
}

/* The paper's frames spread a beat over the 85 ms before it. */
TEST(a_beat_casts_no_echo_ahead) {
    const Sound stems = band_stems(3, 4, RATE_HZ, 10);
    const size_t beat = 3 * RATE_HZ, ms = RATE_HZ / 1000;
    float *drums = stems.channels[DRUMS];
    memcpy(drums + beat, drums, 200 * ms * sizeof *drums);
    memset(drums + beat - 500 * ms, 0, 500 * ms * sizeof *drums);
    const Separation result = separate(stems_mix(stems, (double[]){-18, 18, 0}), UNAIDED);
    const float *found = result.objects.channels[separation_nearest(&result, 0, 3)];
    assert_at_most(db_from_power(signal_power(found + beat - 60 * ms, 45 * ms) /
                                 signal_power(drums + beat, 20 * ms)),
                   -30);
}

TEST(an_offset_and_faint_hiss_are_no_instruments) {
    const Sound mix = stems_mix(band_stems(2, 6, RATE_HZ, 13), (double[]){-10, 10});
    Random random = {3};
    for (size_t n = 0; n < mix.frames; n++) {
        mix.channels[0][n] += 0.02F;
        mix.channels[1][n] += (float)(gain_from_db(-90) * random_normal(&random));
    }
    assert_int_equal(separate(mix, UNAIDED).objects.channel_count, 2);
}

TEST(dual_mono_and_a_dead_channel_are_one_object) {
    const double azimuths_deg[] = {0, -30, 30};
    const Sound singer = band_stems(1, 1, RATE_HZ, 11);
    for (size_t i = 0; i < COUNT_OF(azimuths_deg); i++) {
        const Separation result = separate(stems_mix(singer, &azimuths_deg[i]), UNAIDED);
        assert_int_equal(result.objects.channel_count, 1);
        assert_true(result.azimuths_deg[0][0] == azimuths_deg[i]);
        assert_at_least(sdr_db(result.objects, singer), 60);
    }
}

static Sound pair_of(float *left, float *right, size_t frames) {
    float **channels = TEST_TAKE(float *, 2);
    channels[0] = left;
    channels[1] = right;
    return (Sound){channels, 2, frames, TEST_RATE};
}

/* Objects that cancel in the stereo remix would be loud from their own places. */
TEST(sound_with_no_direction_keeps_its_power_whatever_the_count) {
    float *noise = sound_noise(2, 0.05, 1).channels[0], *inverse = TEST_TAKE(float, TEST_RATE);
    for (size_t n = 0; n < TEST_RATE; n++)
        inverse[n] = -noise[n];
    const Sound mixes[] = {pair_of(noise, inverse, TEST_RATE),
                           pair_of(noise, noise + TEST_RATE, TEST_RATE),
                           pair_of(noise, noise + 20, TEST_RATE)};
    for (size_t i = 0; i < COUNT_OF(mixes); i++) {
        for (size_t count = 0; count <= 4; count += 2) {
            const Separation result =
                separate(mixes[i], (SeparatorSettings){.object_count = count});
            const double power = sound_power(result.objects) + sound_power(result.ambience);
            assert_near(db_from_power(power / sound_power(mixes[i])), 0, 3);
            assert_int_equal(result.objects.channel_count, count ? count : 1);
        }
    }
}

TEST(an_instrument_in_opposite_polarity_goes_to_the_ambience) {
    const Sound stems = band_stems(3, 5, RATE_HZ, 12);
    const Sound duo = {stems.channels, 2, stems.frames, RATE_HZ};
    const Sound mix = stems_mix(duo, (double[]){-4, 4});
    for (size_t n = 0; n < mix.frames; n++) {
        mix.channels[0][n] += stems.channels[DRUMS][n] * (float)M_SQRT1_2;
        mix.channels[1][n] -= stems.channels[DRUMS][n] * (float)M_SQRT1_2;
    }
    const Separation result = separate(mix, (SeparatorSettings){.object_count = 2});
    assert_near(level_db(result.objects, duo), 0, 1.5);
    assert_near(db_from_power(sound_power(result.ambience) / pow(STEM_DEVIATION, 2)), 0, 1.5);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(dry_bands_are_counted_located_and_parted_better_than_by_the_paper),
        cmocka_unit_test(a_bass_a_quiet_instrument_and_a_hard_panned_one_are_found),
        cmocka_unit_test(reverberation_is_no_instrument_and_goes_to_the_ambience),
        cmocka_unit_test(notes_from_everywhere_are_covered_by_objects),
        cmocka_unit_test(treble_between_close_objects_keeps_its_power),
        cmocka_unit_test(a_beat_casts_no_echo_ahead),
        cmocka_unit_test(an_offset_and_faint_hiss_are_no_instruments),
        cmocka_unit_test(dual_mono_and_a_dead_channel_are_one_object),
        cmocka_unit_test(sound_with_no_direction_keeps_its_power_whatever_the_count),
        cmocka_unit_test(an_instrument_in_opposite_polarity_goes_to_the_ambience),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
