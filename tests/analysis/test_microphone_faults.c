/* Faulty microphones are told from those that only hear something unusual. */
#include "analysis/microphones/checkup.h"

#include "base/numbers.h"
#include "support/recorded_room.h"
#include "support/testing.h"

enum { COUNT = 8, ODD = 5 };

typedef struct Verdict {
    MicrophoneState states[MAX_MICROPHONES];
    double trims[MAX_MICROPHONES];
} Verdict;

static Verdict examine(const MicrophoneLayout *layout, const float *const *channels, size_t frames,
                       int rate_hz) {
    Checkup *checkup = TEST_TAKE(Checkup, 1);
    checkup_examine(checkup, layout, channels, frames, rate_hz);
    Verdict verdict;
    checkup_conclude(checkup, layout, verdict.states, verdict.trims);
    return verdict;
}

/* The state of one microphone with this signal, among others with noise at -26 dBFS. */
static MicrophoneState state_of(Sound odd) {
    const MicrophoneLayout layout = room_ring(4, 2);
    const float *channels[COUNT], *usual = sound_noise(1, 0.05, 1).channels[0];
    for (size_t i = 0; i < COUNT; i++)
        channels[i] = i == ODD ? odd.channels[0] : usual;
    const Verdict verdict = examine(&layout, channels, odd.frames, TEST_RATE);
    assert_int_equal(verdict.states[0], MICROPHONE_WORKING);
    return verdict.states[ODD];
}

static Sound clipped(Sound sound, double low, double high) {
    for (size_t n = 0; n < sound.frames; n++)
        sound.channels[0][n] = (float)clamp(sound.channels[0][n], low, high);
    return sound;
}

static Sound in_16_bits(Sound sound) {
    for (size_t n = 0; n < sound.frames; n++)
        sound.channels[0][n] = roundf(sound.channels[0][n] * 32768) / 32768;
    return sound;
}

TEST(silence_an_offset_and_mere_hiss_are_dead) {
    assert_int_equal(state_of(sound_silence(1, TEST_RATE, TEST_RATE)), MICROPHONE_DEAD);
    assert_int_equal(state_of(clipped(sound_noise(1, 1, 2), 0.3, 0.3)), MICROPHONE_DEAD);
    assert_int_equal(state_of(sound_noise(1, 0.0005, 2)), MICROPHONE_DEAD);
}

TEST(clipping_is_found_at_any_level_and_on_either_side) {
    assert_int_equal(state_of(clipped(sound_noise(1, 0.5, 2), -1, 1)), MICROPHONE_CLIPPING);
    assert_int_equal(state_of(clipped(sound_noise(1, 0.05, 2), -0.15, 1)), MICROPHONE_CLIPPING);
    assert_int_equal(state_of(in_16_bits(clipped(sound_tone(97, 1, 0.1), -1, 0.09))),
                     MICROPHONE_CLIPPING);
}

TEST(far_near_and_steady_sound_is_no_fault) {
    assert_int_equal(state_of(sound_noise(1, 0.005, 2)), MICROPHONE_WORKING);
    assert_int_equal(state_of(sound_noise(1, 0.7, 2)), MICROPHONE_WORKING);
    assert_int_equal(state_of(sound_tone(41, 1, 1)), MICROPHONE_WORKING);
    assert_int_equal(state_of(sound_tone(1000, 1, 0.5)), MICROPHONE_WORKING);
    assert_int_equal(state_of(in_16_bits(sound_tone(41, 1, 0.005))), MICROPHONE_WORKING);
}

static Verdict examine_room(const MicrophoneLayout *layout, Sound recording) {
    return examine(layout, (const float *const *)recording.channels, recording.frames,
                   recording.rate_hz);
}

TEST(neighbours_show_a_reversed_cable_a_wrong_gain_and_own_noise) {
    const MicrophoneLayout layout = room_ring(4, 4);
    const Sound recording = sound_silence(layout.count, 24000, 16000);
    room_record(recording, &layout, room_player(1.5, 16000, 1), (Place){0.5, 3, 1.5}, 0.2);
    const double gains[16] = {1, -1, 1, 1, 1, 1, 1, 2, -0.5, 1, 1, 1, 1, 1, 0, 1};
    for (size_t m = 0; m < layout.count; m++)
        for (size_t n = 0; n < recording.frames; n++)
            recording.channels[m][n] *= (float)gains[m];
    recording.channels[14] = sound_noise(1, 0.03, 1).channels[0];
    const Verdict verdict = examine_room(&layout, recording);
    for (size_t m = 0; m < layout.count; m++) {
        assert_int_equal(verdict.states[m], m == 14 ? MICROPHONE_NOISY : MICROPHONE_WORKING);
        if (m != 14)
            assert_near(verdict.trims[m] * gains[m], 1, 0.2);
    }
}

TEST(a_short_wave_that_alternates_along_a_bar_is_no_reversal) {
    const MicrophoneLayout layout = room_ring(2, 4);
    const Sound recording = sound_silence(layout.count, TEST_RATE, TEST_RATE);
    for (size_t m = 0; m < layout.count; m++)
        recording.channels[m] = sound_tone(3430, 1, m == 1 ? -0.1 : 0.1).channels[0];
    assert_near(examine_room(&layout, recording).trims[1], 1, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(silence_an_offset_and_mere_hiss_are_dead),
        cmocka_unit_test(clipping_is_found_at_any_level_and_on_either_side),
        cmocka_unit_test(far_near_and_steady_sound_is_no_fault),
        cmocka_unit_test(neighbours_show_a_reversed_cable_a_wrong_gain_and_own_noise),
        cmocka_unit_test(a_short_wave_that_alternates_along_a_bar_is_no_reversal),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
