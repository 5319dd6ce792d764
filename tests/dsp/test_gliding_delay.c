/* The gliding delay against tones whose delay is known. */
#include "dsp/gliding_delay.h"

#include "base/bounds.h"
#include "support/sound.h"
#include "support/testing.h"

/* The delay at frame n is first + slope * (n + 1). */
static Sound delayed(Sound in, double first_frames, double slope) {
    Pool pool = {0};
    GlidingDelay delay;
    gliding_delay_init(&delay, &pool, 3000);
    const Sound out = sound_silence(1, in.frames, TEST_RATE);
    for (size_t at = 0; at + BLOCK_FRAMES <= in.frames; at += BLOCK_FRAMES)
        gliding_delay_process(&delay, out.channels[0] + at, in.channels[0] + at,
                              first_frames + slope * at,
                              first_frames + slope * (at + BLOCK_FRAMES));
    pool_release(&pool);
    return out;
}

TEST(a_whole_delay_is_exact) {
    const Sound in = sound_noise(0.4, 1, 3), out = delayed(in, 1000, 0);
    assert_memory_equal(out.channels[0] + 1000, in.channels[0], 18000 * sizeof(float));
}

TEST(a_changing_delay_gives_the_tone_at_the_delayed_time) {
    const double frequencies_hz[] = {100, 5000, 16000}, slopes[] = {0, 0.03, -0.1};
    for (size_t i = 0; i < 9; i++) {
        const double frequency_hz = frequencies_hz[i % 3], slope = slopes[i / 3];
        const Sound out = delayed(sound_tone(frequency_hz, 0.4, 1), 2000.3, slope);
        for (size_t n = 3000; n < 19000; n++) {
            const double time_s = (n - 2000.3 - slope * (n + 1)) / TEST_RATE;
            assert_near(out.channels[0][n], sin(2 * M_PI * frequency_hz * time_s), 5e-4);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_whole_delay_is_exact),
        cmocka_unit_test(a_changing_delay_gives_the_tone_at_the_delayed_time),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
