/* How objects follow pans that change, in a file and live. */
#include "base/numbers.h"
#include "support/band.h"
#include "support/separation.h"
#include "support/testing.h"

enum { RATE_HZ = 12000 };

static const double TRIO_DEG[] = {-20, 0, 14};

static void mute(Sound stems, size_t stem, double from_s, double to_s) {
    const size_t first = (size_t)(from_s * RATE_HZ), end = (size_t)(to_s * RATE_HZ);
    memset(stems.channels[stem] + first, 0, (end - first) * sizeof(float));
}

static Separation separate_repanned(Sound stems, const double *then_deg, size_t count) {
    const size_t change = (size_t)(9.3 * RATE_HZ);
    const Sound mix =
        sound_joined(stems_mix(sound_slice(stems, 0, change), TRIO_DEG),
                     stems_mix(sound_slice(stems, change, stems.frames - change), then_deg));
    return separate(mix, (SeparatorSettings){.object_count = count});
}

static void assert_glides(const Separation *result, size_t object) {
    const double *track = result->azimuths_deg[object];
    const double block_s = (double)BLOCK_FRAMES / RATE_HZ;
    for (size_t block = 1; block < result->block_count; block++)
        assert_at_most(fabs(track[block] - track[block - 1]) / block_s, 60 / 0.17);
}

TEST(instruments_keep_their_slots_when_they_are_panned_anew) {
    const double thens_deg[][3] = {{-10, 7, 24}, {25, 0, 14}, {8, 22, -13}};
    const Sound stems = band_stems(3, 18, RATE_HZ, 1);
    for (size_t trial = 0; trial < 2 * COUNT_OF(thens_deg); trial++) {
        const double *then_deg = thens_deg[trial / 2];
        const Separation result = separate_repanned(stems, then_deg, trial % 2 ? 3 : 0);
        assert_int_equal(result.objects.channel_count, 3);
        for (size_t i = 0; i < 3; i++) {
            assert_near(separation_azimuth_deg(&result, i, 8.8), TRIO_DEG[i], 0.2);
            assert_near(separation_azimuth_deg(&result, i, 9.8), then_deg[i], 0.2);
            assert_glides(&result, i);
        }
        assert_at_least(sdr_db(result.objects, stems), 12);
    }
}

TEST(another_instrument_elsewhere_is_another_object) {
    const Sound stems = band_stems(BAND_SIZE, 18, RATE_HZ, 2);
    mute(stems, DRUMS, 9, 18);
    mute(stems, BASS, 0, 9);
    const Separation result =
        separate(stems_mix(stems, (double[]){-20, 0, 14, 26}), (SeparatorSettings){0});
    assert_int_equal(result.objects.channel_count, BAND_SIZE);
    assert_true(isnan(separation_azimuth_deg(&result, BASS, 5)));
    assert_true(isnan(separation_azimuth_deg(&result, DRUMS, 14)));
    assert_at_least(sdr_db(result.objects, stems), 12);
}

TEST(an_instrument_frees_its_slot_in_a_long_rest_and_gets_it_back) {
    const Sound stems = band_stems(3, 40, RATE_HZ, 3);
    mute(stems, GUITAR, 5, 35);
    const Separation result = separate(stems_mix(stems, TRIO_DEG), (SeparatorSettings){0});
    assert_int_equal(result.objects.channel_count, 3);
    assert_true(isnan(separation_azimuth_deg(&result, GUITAR, 22)));
    assert_near(separation_azimuth_deg(&result, GUITAR, 35), TRIO_DEG[GUITAR], 0.2);
    for (size_t block = 0; block < result.block_count; block++)
        assert_true(result.azimuths_deg[SINGER][block] == result.azimuths_deg[SINGER][0]);
}

TEST(a_long_silence_at_the_start_costs_no_slot) {
    const Sound stems = band_stems(2, 5, RATE_HZ, 4);
    const Sound mix = sound_joined(sound_silence(2, 20 * RATE_HZ, RATE_HZ),
                                   stems_mix(stems, (double[]){-22, 19}));
    for (int live = 0; live < 2; live++) {
        const Separation result = separate(mix, (SeparatorSettings){.live = live});
        assert_int_equal(result.objects.channel_count, 2);
        assert_at_most(separation_miss_deg(&result, -22, 22), 0.2);
        assert_at_most(separation_miss_deg(&result, 19, 22), 0.2);
    }
}

TEST(live_objects_keep_their_instruments_while_the_pans_drift) {
    const double last_deg[] = {-4, 12, 28};
    const Sound stems = band_stems(3, 16, RATE_HZ, 5);
    const Sound mix = stems_mix_gliding(stems, TRIO_DEG, last_deg);
    for (size_t count = 0; count <= 3; count += 3) {
        const Separation result =
            separate(mix, (SeparatorSettings){.live = true, .object_count = count});
        assert_int_equal(result.objects.channel_count, 3);
        for (size_t i = 0; i < 3; i++) {
            const size_t object = separation_nearest(&result, TRIO_DEG[i], 1);
            for (int time_s = 2; time_s < 16; time_s++)
                assert_near(separation_azimuth_deg(&result, object, time_s),
                            lerp(TRIO_DEG[i], last_deg[i], time_s / 16.0), 2);
        }
    }
}

TEST(live_comes_close_to_the_result_on_the_whole_file) {
    const Sound stems = band_stems(3, 6, TEST_RATE, 6), mix = stems_mix(stems, TRIO_DEG);
    const Sound live = separate(mix, (SeparatorSettings){.live = true}).objects;
    const Sound whole = separate(mix, (SeparatorSettings){0}).objects;
    const size_t start = TEST_RATE, frames = mix.frames - start;
    const Sound late = sound_slice(stems, start, frames);
    const double live_db = sdr_db(sound_slice(live, start, frames), late);
    assert_at_least(live_db, 9);
    assert_at_most(sdr_db(sound_slice(whole, start, frames), late) - live_db, 5);
}

TEST(live_reads_block_by_block_and_at_most_25_ms_ahead) {
    const int rates_hz[] = {11025, 16000, 22050, 32000, 44100, 48000, 88200, 192000};
    for (size_t i = 0; i < COUNT_OF(rates_hz); i++) {
        const Sound mix = stems_mix(band_stems(3, 0.5, rates_hz[i], 7), TRIO_DEG);
        const Separation result = separate(mix, (SeparatorSettings){.live = true});
        assert_int_equal(result.largest_read, BLOCK_FRAMES);
        assert_at_most(result.most_ahead_frames, 0.025 * rates_hz[i]);
    }
}

/* Two blocks are 32 ms at this rate, but the samples depend on less than is read. */
TEST(live_at_8_khz_depends_on_at_most_25_ms_of_the_future) {
    enum { LOW_RATE_HZ = 8000, CUT = 50 * BLOCK_FRAMES - 1, SAME = CUT - LOW_RATE_HZ / 40 };
    const SeparatorSettings live = {.live = true, .object_count = 3};
    const Sound mix = stems_mix(band_stems(3, 1, LOW_RATE_HZ, 8), TRIO_DEG);
    const Sound whole = separate(mix, live).objects;
    const Sound cut = separate(sound_slice(mix, 0, CUT), live).objects;
    for (size_t i = 0; i < 3; i++)
        assert_memory_equal(cut.channels[i], whole.channels[i], SAME * sizeof(float));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(instruments_keep_their_slots_when_they_are_panned_anew),
        cmocka_unit_test(another_instrument_elsewhere_is_another_object),
        cmocka_unit_test(an_instrument_frees_its_slot_in_a_long_rest_and_gets_it_back),
        cmocka_unit_test(a_long_silence_at_the_start_costs_no_slot),
        cmocka_unit_test(live_objects_keep_their_instruments_while_the_pans_drift),
        cmocka_unit_test(live_comes_close_to_the_result_on_the_whole_file),
        cmocka_unit_test(live_reads_block_by_block_and_at_most_25_ms_ahead),
        cmocka_unit_test(live_at_8_khz_depends_on_at_most_25_ms_of_the_future),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
