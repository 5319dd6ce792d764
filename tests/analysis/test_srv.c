/* The published method, in the paper's own experiment. */
#include "support/band.h"
#include "support/separation.h"
#include "support/testing.h"

#include "base/numbers.h"

enum { RATE_HZ = 12000 };

/* Section 4.1: each of three instruments is moved in turn, by 10 degrees either way. */
TEST(the_papers_directions_are_found_from_both_starts) {
    const double trials_deg[][3] = {{-15, 0, 15},  {-25, 0, 15}, {-5, 0, 15}, {-15, -10, 15},
                                    {-15, 10, 15}, {-15, 0, 5},  {-15, 0, 25}};
    const size_t trial_count = COUNT_OF(trials_deg);
    const Sound stems = band_stems(3, 6, RATE_HZ, 1);
    for (SrvStart start = SRV_START_NARROW; start <= SRV_START_WIDE; start++) {
        double error_deg = 0;
        for (size_t trial = 0; trial < trial_count; trial++) {
            const Separation result =
                separate(stems_mix(stems, trials_deg[trial]),
                         (SeparatorSettings){.method = METHOD_SRV, .start = start});
            assert_int_equal(result.objects.channel_count, 3);
            for (size_t i = 0; i < 3; i++)
                error_deg += fabs(result.azimuths_deg[i][0] - trials_deg[trial][i]);
        }
        assert_at_most(error_deg / (double)(3 * trial_count), start == SRV_START_NARROW ? 2 : 4);
    }
}

/* The narrow start has gains of sqrt(3)/2 and 1/2, so tan(azimuth) = tan 30 tan 15. */
TEST(empty_clusters_stay_at_their_start_vectors) {
    const double outer_deg[] = {
        [SRV_START_NARROW] = atan(tan(M_PI / 6) * tan(M_PI / 12)) * 180 / M_PI,
        [SRV_START_WIDE] = 30,
    };
    const Sound mix = sound_silence(2, RATE_HZ, RATE_HZ);
    for (SrvStart start = SRV_START_NARROW; start <= SRV_START_WIDE; start++) {
        const Separation result =
            separate(mix, (SeparatorSettings){.method = METHOD_SRV, .start = start});
        for (int i = 0; i < 3; i++)
            assert_near(result.azimuths_deg[i][0], (i - 1) * outer_deg[start], 0.01);
    }
}

/* The paper's model holds exactly when one instrument plays at a time. */
TEST(instruments_that_take_turns_are_parted_exactly) {
    const Sound stems = band_stems(3, 6, RATE_HZ, 3);
    for (size_t i = 0; i < 3; i++)
        for (size_t n = 0; n < stems.frames; n++)
            if (n / (2 * RATE_HZ) != i || n % (2 * RATE_HZ) > 3 * RATE_HZ / 2)
                stems.channels[i][n] = 0;
    const Separation result = separate(stems_mix(stems, (double[]){-12, 1, 13}),
                                       (SeparatorSettings){.method = METHOD_SRV});
    assert_at_least(sdr_db(result.objects, stems), 60);
}

/* An SRV is complex, so a delay between the channels is still one source. */
TEST(a_source_with_a_delay_between_the_channels_keeps_its_power) {
    const Sound singer = band_stems(1, 2, RATE_HZ, 4);
    const Sound mix = {(float *[]){singer.channels[0], singer.channels[0] + 3}, 2,
                       singer.frames - 3, RATE_HZ};
    const Separation result =
        separate(mix, (SeparatorSettings){.method = METHOD_SRV, .object_count = 1});
    assert_near(db_from_power(sound_power(result.objects) / sound_power(mix)), 0, 0.1);
}

TEST(each_section_has_its_own_directions) {
    const Sound stems = band_stems(2, 11, RATE_HZ, 5);
    const double first_deg[] = {-20, 5}, second_deg[] = {-4, 17};
    const Separation result =
        separate(sound_joined(stems_mix(stems, first_deg), stems_mix(stems, second_deg)),
                 (SeparatorSettings){.method = METHOD_SRV, .object_count = 2});
    for (size_t i = 0; i < 2; i++) {
        assert_near(separation_azimuth_deg(&result, i, 5), first_deg[i], 1);
        assert_near(separation_azimuth_deg(&result, i, 17), second_deg[i], 1);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_papers_directions_are_found_from_both_starts),
        cmocka_unit_test(empty_clusters_stay_at_their_start_vectors),
        cmocka_unit_test(instruments_that_take_turns_are_parted_exactly),
        cmocka_unit_test(a_source_with_a_delay_between_the_channels_keeps_its_power),
        cmocka_unit_test(each_section_has_its_own_directions),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
