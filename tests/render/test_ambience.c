/* The ambience's waves: their sum at the reference seat, and their power at other seats. */
#include "render/ambience.h"

#include "base/bounds.h"
#include "base/numbers.h"
#include "support/sound.h"
#include "support/testing.h"

#include <complex.h>

enum { FRAMES = 96 * BLOCK_FRAMES };

static Sound responses(float left, float right) {
    Pool pool = {0};
    Ambience *ambience = ambience_create(&pool, TEST_RATE);
    const Sound in = sound_silence(2, FRAMES, TEST_RATE);
    const Sound waves = sound_silence(AMBIENCE_WAVES, FRAMES, TEST_RATE);
    in.channels[0][0] = left;
    in.channels[1][0] = right;
    for (size_t at = 0; at < FRAMES; at += BLOCK_FRAMES)
        ambience_process(ambience, in.channels[0] + at, in.channels[1] + at,
                         sound_slice(waves, at, BLOCK_FRAMES).channels);
    pool_release(&pool);
    return waves;
}

static double complex response_at(const float *samples, double frequency_hz) {
    const double complex step = cexp(-2 * M_PI * I * frequency_hz / TEST_RATE);
    double complex sum = 0;
    for (size_t n = FRAMES; n-- > 0;)
        sum = sum * step + samples[n];
    return sum;
}

/* The mean over a third of an octave and a metre of seats, with waves from up to 33 degrees. */
static double heard_db(Sound waves, double centre_hz) {
    enum { LINES = 24, SEATS = 11 };
    double power = 0;
    for (int line = 0; line < LINES; line++) {
        const double frequency_hz = centre_hz * pow(2, ((line + 0.5) / LINES - 0.5) / 3);
        double complex seats[SEATS] = {0};
        for (size_t wave = 0; wave < AMBIENCE_WAVES; wave++) {
            const double complex response = response_at(waves.channels[wave], frequency_hz);
            const double turn =
                2 * M_PI * frequency_hz / 343 * sin(ambience_azimuth(wave, 33) * M_PI / 180);
            for (int seat = 0; seat < SEATS; seat++)
                seats[seat] += response * cexp(I * turn * (0.1 * seat - 0.5));
        }
        for (int seat = 0; seat < SEATS; seat++)
            power += pow(cabs(seats[seat]), 2) / LINES / SEATS;
    }
    return db_from_power(power);
}

TEST(level_and_timbre_hold_whatever_the_polarity) {
    for (int polarity = -1; polarity <= 1; polarity += 2) {
        const Sound waves = responses(M_SQRT1_2, polarity * M_SQRT1_2);
        for (int octave = 0; octave < 9; octave++)
            assert_near(heard_db(waves, 40 << octave), 0, 3);
    }
}

TEST(above_the_bass_a_side_adds_up_to_its_channel_in_amplitude_and_in_power) {
    const Sound waves = responses(1, 0);
    for (int i = 0; i < 20; i++) {
        double complex sum = 0;
        double power = 0;
        for (size_t wave = 0; wave < AMBIENCE_WAVES; wave++) {
            const double complex response = response_at(waves.channels[wave], 4000 + 371 * i);
            sum += ambience_azimuth(wave, 30) < 0 ? response : 0;
            power += pow(cabs(response), 2);
        }
        /* The bass is joined through a first-order low-pass at 300 Hz, which leaks this much. */
        assert_at_most(cabs(sum - 1), 1.1 * 300 / (4000 + 371 * i));
        assert_near(power, 1, 0.06);
    }
}

TEST(every_wave_has_a_share_and_dies_away_in_time) {
    const Sound waves = responses(1, 1);
    const size_t tail = (size_t)(AMBIENCE_TAIL_S * TEST_RATE);
    for (size_t wave = 0; wave < AMBIENCE_WAVES; wave++) {
        assert_between(signal_power(waves.channels[wave], FRAMES) * FRAMES, 0.1, 0.8);
        assert_at_most(
            db_from_power(signal_power(waves.channels[wave] + tail, FRAMES - tail) * FRAMES), -100);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(level_and_timbre_hold_whatever_the_polarity),
        cmocka_unit_test(above_the_bass_a_side_adds_up_to_its_channel_in_amplitude_and_in_power),
        cmocka_unit_test(every_wave_has_a_share_and_dies_away_in_time),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
