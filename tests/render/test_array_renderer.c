/* The renderer's samples at rest: against its driving function, and with trims, feeds and voices.
 */
#include "render/array_renderer.h"

#include "base/numbers.h"
#include "support/stage.h"
#include "support/testing.h"

static const Point place = {1, 5};

static Sound click(double duration_s, int rate_hz) {
    const Sound sound = sound_silence(1, (size_t)(duration_s * rate_hz), rate_hz);
    sound.channels[0][0] = 1;
    return sound;
}

static double complex response(Sound sound, size_t channel, double frequency_hz) {
    const double complex step = cexp(-2 * M_PI * I * frequency_hz / sound.rate_hz);
    double complex sum = 0;
    for (size_t frame = sound.frames; frame-- > 0;)
        sum = sum * step + sound.channels[channel][frame];
    return sum;
}

static Renderer *create(const Array *array, size_t voices) {
    Error error;
    Renderer *renderer = array_renderer_create(
        &(RendererSettings){.rate_hz = TEST_RATE, .voice_capacity = voices}, array, &error);
    assert_ok(renderer, error);
    return renderer;
}

static Array *with_subwoofer(void) {
    Array *array = stage_reference();
    array->crossover_hz = 100;
    stage_add_speaker(array, (Point){0, 2.5}, 180)->subwoofer = true;
    return array;
}

static void check_against_drive(const Array *array, int rate_hz, Point position, bool plane) {
    Stage stage = stage_open(array, rate_hz, false);
    stage_place(&stage, position, plane);
    const double tail_s = (double)driver_tail_frames(stage.driver) / rate_hz;
    const Sound feeds =
        stage_render(array, click(tail_s, rate_hz), stage_voice(position, plane), NULL, NULL);
    for (int step = 0; step < 6; step++) {
        const double hz = 40 * pow(0.49 * rate_hz / 40, step / 5.0);
        double complex wanted[MAX_SPEAKERS];
        drive_responses(stage.driver, &stage.drive, hz, wanted);
        for (size_t n = 0; n < array->speaker_count; n++)
            assert_at_most(cabs(response(feeds, n, hz) - wanted[n]), 1e-4);
    }
    stage_close(&stage);
}

TEST(the_samples_are_the_driving_function_and_end_within_the_tail) {
    check_against_drive(stage_reference(), TEST_RATE, place, false);
    check_against_drive(with_subwoofer(), MAX_RATE_HZ, (Point){0.3, 1.2}, false);
    check_against_drive(stage_ring(12, 2), MIN_RATE_HZ, (Point){-1, -1}, true);
}

TEST(the_band_impulses_and_taps_make_up_the_feeds) {
    const Array *array = with_subwoofer();
    Stage stage = stage_open(array, TEST_RATE, false);
    stage_place(&stage, place, false);
    const Sound feeds =
        stage_render(array, click(0.03, TEST_RATE), stage_voice(place, false), NULL, NULL);
    const Sound bands = sound_silence(BAND_COUNT, feeds.frames, TEST_RATE);
    const Sound wanted = sound_silence(feeds.channel_count, feeds.frames, TEST_RATE);
    drive_band_impulses(stage.driver, &stage.drive, bands.channels, bands.frames);
    for (size_t n = 0; n < array->speaker_count; n++)
        for (Band band = 0; band < BAND_COUNT; band++) {
            float taps[DRIVE_TAPS];
            const size_t first = drive_taps(stage.driver, &stage.drive, band, n, taps);
            for (size_t tap = 0; tap < DRIVE_TAPS; tap++)
                for (size_t frame = first + tap; frame < feeds.frames; frame++)
                    wanted.channels[n][frame] +=
                        stage.drive.level * taps[tap] * bands.channels[band][frame - first - tap];
        }
    assert_at_most(sound_residual_db(feeds, wanted), -90);
    stage_close(&stage);
}

TEST(an_object_ahead_leaves_the_middle_after_the_latency) {
    Renderer *renderer = create(stage_reference(), 1);
    const Sound noise = sound_noise(0.05, 0.1, 1);
    const Sound feeds = stage_play(renderer, noise, stage_voice((Point){0, 6}, false), NULL, NULL);
    assert_near(signal_lag(noise.channels[0], feeds.channels[16], noise.frames, 400),
                (double)renderer->latency_frames, 1);
    assert_at_most(renderer->latency_frames, 0.005 * TEST_RATE);
    renderer->destroy(renderer);
}

static Array *trimmed_reference(void) {
    Array *array = stage_reference();
    array->speakers[18].gain_db = -3;
    array->speakers[18].delay_ms = 0.26;
    array->speakers[18].invert = true;
    array->speakers[19].delay_ms = -0.51;
    array->speakers[20].delay_ms = 20;
    return array;
}

/* With the latency that the trims add taken out. */
static double complex trim_response(const Array *array, size_t n, size_t added_frames, double hz) {
    const Speaker *speaker = &array->speakers[n];
    const double delay_s = speaker->delay_ms / 1000 + (double)added_frames / TEST_RATE;
    return (speaker->invert ? -1 : 1) * gain_from_db(speaker->gain_db) *
           cexp(-2 * M_PI * I * hz * delay_s);
}

TEST(trims_change_their_own_speaker_only) {
    const Array *array = trimmed_reference();
    Renderer *renderers[2] = {create(stage_reference(), 1), create(array, 1)};
    Sound feeds[2];
    for (int i = 0; i < 2; i++)
        feeds[i] =
            stage_play(renderers[i], click(0.1, TEST_RATE), stage_voice(place, false), NULL, NULL);
    const size_t added_frames = renderers[1]->latency_frames - renderers[0]->latency_frames;
    for (size_t n = 17; n < 22; n++)
        for (int hz = 500; hz <= 8000; hz *= 4)
            assert_at_most(cabs(response(feeds[1], n, hz) / response(feeds[0], n, hz) -
                                trim_response(array, n, added_frames, hz)),
                           3e-3);
    for (int i = 0; i < 2; i++)
        renderers[i]->destroy(renderers[i]);
}

/* Turns the voice's samples into feeds for speakers 17 to 21, in the first block only. */
static void feed_once(void *context, double end_s, Voice *voice, RenderInput *input) {
    (void)end_s;
    const float **feeds = context;
    for (size_t n = 17; n < 22; n++)
        feeds[n] = voice->samples;
    input->feeds = voice->fresh ? feeds : NULL;
    input->voice_count = 0;
}

TEST(feeds_are_delayed_trimmed_and_muted_like_everything_else) {
    Array *array = trimmed_reference();
    array->speakers[21].mute = true;
    Renderer *renderer = create(array, 0);
    const float *feeds[MAX_SPEAKERS] = {0};
    const Sound out = stage_play(renderer, click(0.05, TEST_RATE), (Voice){0}, feed_once, feeds);
    assert_near(out.channels[17][renderer->latency_frames], 1, 0);
    for (size_t n = 16; n < 22; n++) {
        const double complex wanted =
            n == 16 || n == 21 ? 0 : trim_response(array, n, renderer->latency_frames, 9000);
        assert_at_most(cabs(response(out, n, 9000) - wanted), 1e-3);
    }
    renderer->destroy(renderer);
}

TEST(channels_may_come_in_any_order_and_gaps_are_silent) {
    Array *shuffled = stage_reference();
    for (size_t n = 0; n < 34; n++) {
        shuffled->speakers[n].position = stage_reference()->speakers[n * 7 % 34].position;
        shuffled->speakers[n].channel = 2 * (int)n + 2;
    }
    const Sound noise = sound_noise(0.02, 0.1, 2);
    const Sound plain =
        stage_render(stage_reference(), noise, stage_voice(place, false), NULL, NULL);
    const Sound got = stage_render(shuffled, noise, stage_voice(place, false), NULL, NULL);
    assert_int_equal(got.channel_count, 68);
    const Sound wanted = sound_silence(68, noise.frames, TEST_RATE);
    for (size_t n = 0; n < 34; n++)
        wanted.channels[2 * n + 1] = plain.channels[n * 7 % 34];
    assert_at_most(sound_residual_db(got, wanted), -100);
}

/* Makes the voice one of many: each at its own gain, at one of two places, and every fifth off. */
static void multiply_voice(void *context, double end_s, Voice *voice, RenderInput *input) {
    (void)end_s;
    Voice *voices = context;
    for (size_t i = 0; i < MAX_OBJECTS; i++) {
        voices[i] = *voice;
        voices[i].position.x *= i % 2 ? -1 : 1;
        voices[i].gain = (float)i / 1000;
        voices[i].samples = i % 5 ? voice->samples : NULL;
    }
    *input = (RenderInput){.voices = voices, .voice_count = MAX_OBJECTS};
}

TEST(the_most_voices_on_the_most_speakers_add_up) {
    const Array *array = stage_ring(MAX_SPEAKERS, 4);
    const Sound noise = sound_noise(0.015, 0.1, 3);
    Renderer *renderer = create(array, MAX_OBJECTS);
    Voice *voices = TEST_TAKE(Voice, MAX_OBJECTS);
    const Sound all =
        stage_play(renderer, noise, stage_voice(place, false), multiply_voice, voices);
    renderer->destroy(renderer);
    const Sound wanted = sound_silence(MAX_SPEAKERS, noise.frames, TEST_RATE);
    for (size_t side = 0; side < 2; side++) {
        Voice one = stage_voice(voices[side].position, false);
        one.gain = 0;
        for (size_t i = side; i < MAX_OBJECTS; i += 2)
            one.gain += voices[i].samples ? voices[i].gain : 0;
        const Sound part = stage_render(array, noise, one, NULL, NULL);
        for (size_t n = 0; n < MAX_SPEAKERS; n++)
            for (size_t frame = 0; frame < noise.frames; frame++)
                wanted.channels[n][frame] += part.channels[n][frame];
    }
    assert_at_most(sound_residual_db(all, wanted), -100);
}

TEST(a_fresh_voice_has_no_past) {
    Renderer *renderer = create(with_subwoofer(), 1);
    const Sound noise = sound_noise(0.03, 0.1, 4);
    const Sound first = stage_play(renderer, noise, stage_voice(place, false), NULL, NULL);
    stage_play(renderer, noise, stage_voice(place, false), stage_walk,
               &(Walk){place, {0, 1}, 0.03});
    const Sound again = stage_play(renderer, noise, stage_voice(place, false), NULL, NULL);
    assert_at_most(sound_residual_db(again, first), -200);
    renderer->destroy(renderer);
}

TEST(a_voice_wakes_from_silence_as_if_it_had_never_slept) {
    const size_t pause = 100 * BLOCK_FRAMES + 5, frames = 2000;
    const Sound clicks = click(0.35, TEST_RATE);
    clicks.channels[0][pause] = 1;
    const Sound feeds =
        stage_render(stage_reference(), clicks, stage_voice(place, false), NULL, NULL);
    assert_at_most(
        sound_residual_db(sound_slice(feeds, pause, frames), sound_slice(feeds, 0, frames)), -110);
}

TEST(every_instruction_set_gives_the_same_sound) {
    const Sound noise = sound_noise(0.1, 0.1, 5);
    Walk walk = {{0, 2.3}, {0.1, 1.9}, 0.1};
    const Voice voice = stage_voice(walk.from, false);
    const Sound best = stage_render(with_subwoofer(), noise, voice, stage_walk, &walk);
    const char *const names[] = {"avx2", "plain"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        setenv("WFSMIX_ISA", names[i], 1);
        const Sound other = stage_render(with_subwoofer(), noise, voice, stage_walk, &walk);
        assert_at_most(sound_residual_db(other, best), -75);
    }
    unsetenv("WFSMIX_ISA");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_samples_are_the_driving_function_and_end_within_the_tail),
        cmocka_unit_test(the_band_impulses_and_taps_make_up_the_feeds),
        cmocka_unit_test(an_object_ahead_leaves_the_middle_after_the_latency),
        cmocka_unit_test(trims_change_their_own_speaker_only),
        cmocka_unit_test(feeds_are_delayed_trimmed_and_muted_like_everything_else),
        cmocka_unit_test(channels_may_come_in_any_order_and_gaps_are_silent),
        cmocka_unit_test(the_most_voices_on_the_most_speakers_add_up),
        cmocka_unit_test(a_fresh_voice_has_no_past),
        cmocka_unit_test(a_voice_wakes_from_silence_as_if_it_had_never_slept),
        cmocka_unit_test(every_instruction_set_gives_the_same_sound),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
