/* What moving a voice, or muting a speaker, adds to a steady tone. */
#include "render/array_renderer.h"

#include "base/numbers.h"
#include "support/stage.h"
#include "support/testing.h"

static const size_t onset_frames = TEST_RATE / 10;

static Sound after_onset(Sound sound) {
    return sound_slice(sound, onset_frames, sound.frames - onset_frames);
}

static Sound tone_walk(const Array *array, double frequency_hz, Walk walk) {
    return after_onset(stage_render(array, sound_tone(frequency_hz, walk.duration_s, 0.1),
                                    stage_voice(walk.from, false), stage_walk, &walk));
}

/* The span of the level of a tone at the seat, from one 20 ms to the next. */
static double level_swing_db(const Array *array, Sound feeds, double frequency_hz) {
    const size_t frames = TEST_RATE / 50;
    Field *field = TEST_TAKE(Field, 1);
    field_init(field, array, frequency_hz, frequency_hz, 1);
    double lowest_db = INFINITY, highest_db = -INFINITY;
    for (size_t first = 0; first + frames <= feeds.frames; first += frames) {
        for (size_t n = 0; n < array->speaker_count; n++)
            field->feeds[0][n] =
                signal_phasor(feeds.channels[n] + first, frames, frequency_hz / TEST_RATE);
        const double level_db = db_from_power(field_power(field, (Point){0, 0}));
        lowest_db = fmin(lowest_db, level_db);
        highest_db = fmax(highest_db, level_db);
    }
    return highest_db - lowest_db;
}

TEST(a_passing_source_is_clean) {
    const Walk walk = {{0.5, 5}, {1.25, 5}, 0.75};
    assert_at_most(sound_spurious_db(tone_walk(stage_reference(), 1000, walk), 1000, 60), -70);
    assert_at_most(sound_spurious_db(tone_walk(stage_reference(), 8000, walk), 8000, 60), -70);
}

TEST(a_source_passes_through_the_array_cleanly_and_at_its_level) {
    const Array *array = stage_reference();
    const double on_and_between_m[] = {0.0425, 0.34};
    for (size_t i = 0; i < COUNT_OF(on_and_between_m); i++) {
        const double x = on_and_between_m[i];
        const Sound feeds = tone_walk(array, 500, (Walk){{x, 2.4}, {x, 1.65}, 1.4});
        assert_at_most(sound_spurious_db(feeds, 500, 60), -60);
        assert_at_most(level_swing_db(array, feeds, 500), 3);
    }
}

/* It leaps from one edge of the array's reach to the other. */
TEST(a_source_that_passes_behind_the_listener_does_not_click) {
    const Sound feeds = tone_walk(stage_reference(), 500, (Walk){{0.4, -3}, {-0.35, -3}, 0.75});
    assert_at_most(sound_spurious_db(feeds, 500, 200), -55);
    const Sound start = sound_slice(feeds, 0, 4800),
                end = sound_slice(feeds, feeds.frames - 4800, 4800);
    assert_at_least(signal_power(start.channels[33], 4800),
                    4 * signal_power(start.channels[0], 4800));
    assert_at_least(signal_power(end.channels[0], 4800), 4 * signal_power(end.channels[33], 4800));
}

TEST(a_source_that_crosses_a_ring_over_the_seat_does_not_click) {
    const Sound feeds = tone_walk(stage_ring(24, 1.5), 500, (Walk){{0.001, 0.4}, {0, -0.35}, 0.75});
    assert_at_most(sound_spurious_db(feeds, 500, 200), -45);
}

typedef struct Muting {
    bool muted[MAX_SPEAKERS];
    const float *feeds[MAX_SPEAKERS];
} Muting;

/* Speaker 16 has a feed too, and is muted from 0.3 to 0.5 s. */
static void mute_for_a_while(void *context, double end_s, Voice *voice, RenderInput *input) {
    Muting *muting = context;
    muting->muted[16] = end_s > 0.3 && end_s < 0.5;
    muting->feeds[16] = voice->samples;
    input->muted = muting->muted;
    input->feeds = muting->feeds;
}

TEST(a_speaker_is_muted_and_brought_back_without_a_click) {
    const Sound feeds =
        stage_render(stage_reference(), sound_tone(500, 0.75, 0.1),
                     stage_voice((Point){0, 3}, false), mute_for_a_while, &(Muting){0});
    assert_at_most(sound_spurious_db(after_onset(feeds), 500, 200), -55);
    const size_t before = 0.2 * TEST_RATE, during = 0.4 * TEST_RATE, after = 0.65 * TEST_RATE;
    assert_near(signal_power(feeds.channels[16] + during, 4000), 0, 0);
    assert_at_least(signal_power(feeds.channels[15] + during, 4000),
                    1.5 * signal_power(feeds.channels[15] + before, 4000));
    assert_at_most(
        sound_residual_db(sound_slice(feeds, after, 4000), sound_slice(feeds, before, 4000)), -60);
}

/* As stage_walk(), but it stops at the end. */
static void walk_and_stay(void *context, double end_s, Voice *voice, RenderInput *input) {
    stage_walk(context, fmin(end_s, ((Walk *)context)->duration_s), voice, input);
}

TEST(a_voice_that_has_come_to_rest_sounds_as_if_it_had_always_been_there) {
    const Sound noise = sound_noise(0.45, 0.1, 1);
    const double durations_s[] = {1e-3, 0.02, 0.15};
    for (size_t i = 0; i < COUNT_OF(durations_s); i++) {
        Walk walk = {{-1, 7}, {0.25, 1.5}, durations_s[i]};
        const Voice voice = stage_voice(walk.to, false);
        const Sound moved = stage_render(stage_reference(), noise, voice, walk_and_stay, &walk);
        const Sound still = stage_render(stage_reference(), noise, voice, NULL, NULL);
        const size_t last = noise.frames - 1000;
        assert_at_most(
            sound_residual_db(sound_slice(moved, last, 1000), sound_slice(still, last, 1000)),
            -100);
        assert_at_most(sound_peak(moved), 2 * sound_peak(still));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_passing_source_is_clean),
        cmocka_unit_test(a_source_passes_through_the_array_cleanly_and_at_its_level),
        cmocka_unit_test(a_source_that_passes_behind_the_listener_does_not_click),
        cmocka_unit_test(a_source_that_crosses_a_ring_over_the_seat_does_not_click),
        cmocka_unit_test(a_speaker_is_muted_and_brought_back_without_a_click),
        cmocka_unit_test(a_voice_that_has_come_to_rest_sounds_as_if_it_had_always_been_there),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
