/* Dead and clipping microphones are told from those that only hear something unusual. */
#include "analysis/microphones/health.h"

#include "base/numbers.h"
#include "support/recorded_room.h"
#include "support/testing.h"

enum { COUNT = 8, ODD = 5 };

/* The state of one microphone with this signal, among others with noise at -26 dBFS. */
static MicrophoneState state_of(Sound odd) {
    const MicrophoneLayout layout = room_ring(4, 2);
    const float *channels[COUNT], *usual = sound_noise(1, 0.05, 1).channels[0];
    for (size_t i = 0; i < COUNT; i++)
        channels[i] = i == ODD ? odd.channels[0] : usual;
    Health health = {0};
    health_examine(&health, &layout, channels, odd.frames);
    assert_int_equal(health_state(&health, 0), MICROPHONE_WORKING);
    return health_state(&health, ODD);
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

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(silence_an_offset_and_mere_hiss_are_dead),
        cmocka_unit_test(clipping_is_found_at_any_level_and_on_either_side),
        cmocka_unit_test(far_near_and_steady_sound_is_no_fault),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
