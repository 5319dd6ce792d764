/* The listening room's decay, level and coherence. */
#include "render/head/room.h"

#include "base/numbers.h"
#include "support/listening.h"
#include "support/testing.h"

/* The room alone, for a click in each send; the ears' first frames show the direct gain. */
static Sound answer(double reverberation_s, int rate_hz, size_t send_count, float second_sign) {
    Error error;
    Room *room = room_create(reverberation_s, rate_hz, send_count, &error);
    assert_ok(room, error);
    const size_t frames = (room_tail_frames(room) / BLOCK_FRAMES + 4) * BLOCK_FRAMES;
    const Sound sends = sound_silence(2, frames, rate_hz), ears = sound_silence(2, frames, rate_hz);
    sends.channels[0][0] = (float)sqrt(1.0 / (double)send_count);
    sends.channels[1][0] = second_sign * sends.channels[0][0];
    ears.channels[EAR_LEFT][0] = 1;
    for (size_t first = 0; first < frames; first += BLOCK_FRAMES)
        room_process(room, (const float *const *)sound_slice(sends, first, BLOCK_FRAMES).channels,
                     sound_slice(ears, first, BLOCK_FRAMES).channels);
    assert_at_most(sound_peak(sound_slice(ears, room_tail_frames(room), BLOCK_FRAMES)), 1e-7);
    room_destroy(room);
    return ears;
}

static Sound part(Sound sound, double from_s, double to_s) {
    return sound_slice(sound, (size_t)(from_s * sound.rate_hz),
                       (size_t)((to_s - from_s) * sound.rate_hz));
}

/* Both ears' power gain, averaged from 300 Hz to 2 kHz. */
static double middle_db(Sound ears) {
    double power = 0;
    for (int third = -5; third <= 3; third++)
        for (Ear ear = EAR_LEFT; ear < EAR_COUNT; ear++)
            power += pow(10, ear_level_db(ears, ear, 1000 * exp2(third / 3.0)) / 10) / 9;
    return db_from_power(power);
}

TEST(the_middle_band_falls_by_60_db_in_the_reverberation_time_and_the_treble_sooner) {
    const double times_s[] = {0.3, 1};
    for (size_t i = 0; i < COUNT_OF(times_s); i++) {
        const double time_s = times_s[i];
        const Sound ears = answer(time_s, TEST_RATE, 1, 0);
        const Sound early = part(ears, 0.1 * time_s, 0.3 * time_s);
        const Sound late = part(ears, 0.7 * time_s, 0.9 * time_s);
        const double fall_db = middle_db(early) - middle_db(late);
        assert_near(fall_db, 36, 2);
        assert_at_least(db_from_power(sound_power(early) / sound_power(late)), 36.5);
    }
}

TEST(direct_and_reverberant_sound_together_keep_the_loudness_at_any_rate) {
    const int rates_hz[] = {MIN_RATE_HZ, 44100, 96000};
    for (size_t i = 0; i < COUNT_OF(rates_hz); i++) {
        const Sound ears = answer(0.3, rates_hz[i], 1, 0);
        const double direct_db = db_from_gain(ears.channels[EAR_LEFT][0]);
        assert_near(middle_db(ears), 0, 0.7);
        assert_near(middle_db(part(ears, 0.001, 0.3)) - direct_db, -6.2, 1);
    }
}

TEST(two_sends_never_cancel) {
    const double one_db = middle_db(part(answer(0.3, TEST_RATE, 1, 0), 0.001, 0.3));
    assert_near(middle_db(part(answer(0.3, TEST_RATE, 2, 1), 0.001, 0.3)), one_db, 1.5);
    assert_near(middle_db(part(answer(0.3, TEST_RATE, 2, -1), 0.001, 0.3)), one_db, 1.5);
}

TEST(the_ears_agree_in_the_bass_and_not_in_the_treble) {
    const Sound ears = part(answer(1, TEST_RATE, 1, 0), 0.001, 1);
    for (size_t i = 0; i < ears.frames; i++) {
        const float left = ears.channels[0][i], right = ears.channels[1][i];
        ears.channels[0][i] = left + right;
        ears.channels[1][i] = left - right;
    }
    assert_at_most(ears_difference_db(ears, 100), -10);
    assert_near(db_from_power(signal_power(ears.channels[1], ears.frames) /
                              signal_power(ears.channels[0], ears.frames)),
                0, 1.2);
}

TEST(the_shortest_room_is_finite_and_an_absurd_one_is_refused) {
    assert_at_most(sound_peak(answer(1e-9, TEST_RATE, 1, 0)), 1);
    Error error;
    assert_null(room_create(1000, TEST_RATE, 1, &error));
    assert_contains(error.message, "1000 s");
    assert_null(room_create(NAN, TEST_RATE, 1, &error));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(
            the_middle_band_falls_by_60_db_in_the_reverberation_time_and_the_treble_sooner),
        cmocka_unit_test(direct_and_reverberant_sound_together_keep_the_loudness_at_any_rate),
        cmocka_unit_test(two_sends_never_cancel),
        cmocka_unit_test(the_ears_agree_in_the_bass_and_not_in_the_treble),
        cmocka_unit_test(the_shortest_room_is_finite_and_an_absurd_one_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
