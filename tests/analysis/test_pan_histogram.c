/* The pan histogram of sounds whose directions are known. */
#include "analysis/pan_histogram.h"

#include "support/band.h"
#include "support/separation.h"
#include "support/testing.h"

static PanHistogram measure(Sound mix) {
    SoundReader reader = {.sound = mix};
    PanHistogram histogram;
    Error error;
    assert_ok(pan_histogram_measure(&histogram, mix.rate_hz, sound_input(&reader), &error), error);
    assert_int_equal(reader.position, mix.frames);
    return histogram;
}

static double share_near(const PanHistogram *histogram, double azimuth_deg, double reach_deg) {
    double share = 0;
    for (int bin = 0; bin < PAN_BINS; bin++)
        if (fabs(remainder(pan_bin_azimuth(bin) - azimuth_deg, 120)) <= reach_deg)
            share += histogram->weights[bin];
    return share;
}

TEST(a_panned_sound_votes_for_its_azimuth_and_an_inverted_one_for_the_image) {
    const double azimuths_deg[] = {-30, -12.34, 0, 7.77, 30};
    const Sound noise = sound_noise(0.3, 0.1, 1);
    for (size_t i = 0; i < COUNT_OF(azimuths_deg); i++) {
        const Sound mix = stems_mix(noise, &azimuths_deg[i]);
        PanHistogram histogram = measure(mix);
        assert_near(share_near(&histogram, azimuths_deg[i], 0.1), 1, 1e-3);
        for (size_t n = 0; n < mix.frames; n++)
            mix.channels[1][n] *= -1;
        histogram = measure(mix);
        assert_near(share_near(&histogram, 60 - azimuths_deg[i], 0.1), 1, 1e-3);
    }
}

TEST(unrelated_channels_vote_all_round) {
    const Sound mix = stems_mix(sound_noise(2, 0.1, 2), (double[]){-30});
    sound_add_panned(mix, sound_noise(2, 0.1, 3), 0, 30);
    const PanHistogram histogram = measure(mix);
    assert_near(share_near(&histogram, 0, 30), 0.5, 0.05);
    assert_near(share_near(&histogram, 15, 15), 0.25, 0.05);
}

TEST(silence_has_no_votes) {
    PanHistogram histogram = measure(sound_silence(2, 1000, TEST_RATE));
    assert_false(pan_histogram_normalize(&histogram));
}

TEST(smoothing_keeps_the_sum_round_the_circle_and_has_its_deviation) {
    PanHistogram histogram = {{[0] = 1}};
    pan_histogram_smooth(&histogram, 2);
    double variance = 0;
    for (int bin = 0; bin < PAN_BINS; bin++)
        variance += histogram.weights[bin] * pow(remainder(pan_bin_azimuth(bin) + 60, 120), 2);
    assert_near(share_near(&histogram, 60, 7), 1, 1e-5);
    assert_near(sqrt(variance), 2, 0.1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_panned_sound_votes_for_its_azimuth_and_an_inverted_one_for_the_image),
        cmocka_unit_test(unrelated_channels_vote_all_round),
        cmocka_unit_test(silence_has_no_votes),
        cmocka_unit_test(smoothing_keeps_the_sum_round_the_circle_and_has_its_deviation),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
