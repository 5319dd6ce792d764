/* The array heard at a seat, against the array's own feeds and against real sources. */
#include "render/headphones.h"

#include "base/numbers.h"
#include "base/random.h"
#include "render/array_renderer.h"
#include "render/head/virtual_array.h"
#include "support/listening.h"
#include "support/testing.h"

static const double EAR_DB = -9.01;
/* By now a voice at rest has been folded. */
static const double FOLDED_S = 0.6;

static Renderer *create_in_room(const Array *array, Pose listener, size_t voice_capacity,
                                double reverberation_s) {
    Error error;
    Renderer *renderer = preview_renderer_create(
        &(RendererSettings){TEST_RATE, voice_capacity, .listener = listener}, array,
        &(HeadphoneSettings){model_head((Rigging){0}), .reverberation_s = reverberation_s}, &error);
    assert_ok(renderer, error);
    return renderer;
}

static Renderer *create(const Array *array, Pose listener) {
    return create_in_room(array, listener, 1, 0);
}

static Sound hear(const Array *array, Performance performance) {
    return perform(create(array, performance.listener), performance);
}

static Sound part(Sound sound, double from_s, double duration_s) {
    return sound_slice(sound, (size_t)(from_s * TEST_RATE), (size_t)(duration_s * TEST_RATE));
}

DIRECTION(play_feeds) {
    const size_t first = (size_t)lround(end_s * TEST_RATE) + 1 - BLOCK_FRAMES;
    input->voice_count = 0;
    input->feeds =
        (const float *const *)sound_slice(*(Sound *)context, first, BLOCK_FRAMES).channels;
}

static Sound hear_feeds(const Array *array, Sound feeds, Pose listener) {
    feeds.frames -= feeds.frames % BLOCK_FRAMES;
    return perform(
        create_in_room(array, listener, 0, 0),
        (Performance){feeds, .listener = listener, .direct = play_feeds, .context = &feeds});
}

/* The preview of a voice, against the preview of the feeds that the array renderer makes of it. */
static double residual_to_feeds_db(const Array *array, Performance performance) {
    Error error;
    Renderer *renderer =
        array_renderer_create(&(RendererSettings){TEST_RATE, .voice_capacity = 1}, array, &error);
    assert_ok(renderer, error);
    const size_t latency = renderer->latency_frames;
    const Sound feeds = perform(renderer, performance);
    const Sound aligned = sound_slice(feeds, latency, feeds.frames - latency);
    const Sound wanted = hear_feeds(array, aligned, performance.listener);
    /* The array may sound before its latency is over, which is cut from the feeds. */
    const size_t skipped = TEST_RATE / 10, frames = wanted.frames - skipped;
    return sound_residual_db(sound_slice(hear(array, performance), skipped, frames),
                             sound_slice(wanted, skipped, frames));
}

TEST(time_differences_are_those_of_a_real_source_at_any_seat) {
    const Array array = *stage_reference();
    const Pose seats[] = {{{0, 0}, 0}, {{0.5, 0}, 0}, {{-0.4, -0.5}, 20}, {{0.2, 0.3}, -170}};
    for (size_t i = 0; i < COUNT_OF(seats); i++) {
        const Point source = point_from_polar(-14 + 9.0 * (double)i, 6);
        const Sound ears = hear(
            &array, (Performance){listening_click(0.1, TEST_RATE), source, .listener = seats[i]});
        const double azimuth_deg =
            point_azimuth(point_subtract(source, seats[i].position)) - seats[i].yaw_deg;
        assert_near(ears_lead_us(ears), model_head_lead_us(azimuth_deg), 40);
    }
}

TEST(a_voice_ahead_is_on_time_and_6_db_under_its_signal) {
    const Array array = *stage_reference();
    Renderer *renderer = create(&array, (Pose){0});
    const double latency_frames = (double)renderer->latency_frames;
    const Sound click = listening_click(0.1, TEST_RATE);
    const Sound ears = perform(renderer, (Performance){click, .position = {0, 6}});
    assert_near(signal_lag(click.channels[0], ears.channels[0], ears.frames, 2000), latency_frames,
                0.0005 * TEST_RATE);
    for (int frequency_hz = 125; frequency_hz <= 1000; frequency_hz *= 2)
        assert_near(ear_level_db(ears, EAR_LEFT, frequency_hz), EAR_DB, 2);
}

TEST(one_speaker_is_heard_where_it_stands_at_the_level_of_its_distance) {
    const Array array = *stage_reference();
    const Sound feeds = sound_silence(array.speaker_count, TEST_RATE / 10, TEST_RATE);
    feeds.channels[0][0] = 1;
    const Pose seat = {{0.8, -1}, 10};
    const Point offset = point_subtract(array.speakers[0].position, seat.position);
    const Sound ears = hear_feeds(&array, feeds, seat);
    assert_near(ears_lead_us(ears), model_head_lead_us(point_azimuth(offset) - 10), 10);
    /* As loud as an object there whose reference distance is 2 m instead of 6. */
    Error error;
    Renderer *direct = head_renderer_create(
        &(RendererSettings){TEST_RATE, .voice_capacity = 1},
        &(HeadphoneSettings){model_head((Rigging){0}), .model = HEAD_HRTF}, &error);
    assert_ok(direct, error);
    const Sound object =
        perform(direct, (Performance){feeds, array.speakers[0].position, .listener = seat});
    for (int frequency_hz = 50; frequency_hz < 16000; frequency_hz *= 4)
        assert_near(ear_level_db(ears, EAR_LEFT, frequency_hz),
                    ear_level_db(object, EAR_LEFT, frequency_hz) + db_from_gain(2.0 / 6), 0.05);
}

TEST(a_folded_voice_is_the_arrays_feeds_with_subwoofer_and_dead_speaker) {
    Array array = *stage_reference();
    array.speakers[16].mute = true;
    array.speakers[array.speaker_count++] = (Speaker){35, {1, 2.5}, 180, .subwoofer = true};
    array.crossover_hz = 100;
    const Sound signals[] = {sound_noise(1.2, 0.1, 1), sound_tone(45, 1.2, 0.1)};
    const Point positions[] = {point_from_polar(12, 5), {-0.3, 1.2}};
    for (size_t i = 0; i < 2; i++)
        assert_at_most(residual_to_feeds_db(&array, (Performance){signals[i], positions[i],
                                                                  .listener = {{0.3, 0}, 15}}),
                       -45);
}

DIRECTION(move_once) {
    voice->position.x = 0.5 * smoothstep((end_s - FOLDED_S) / 0.5);
}

DIRECTION(walk_once) {
    const double share = smoothstep((end_s - FOLDED_S) / 0.5);
    input->listener = (Pose){{0.4 * share, -0.3 * share}, 40 * share};
}

DIRECTION(mute_once) {
    static const bool muted[MAX_SPEAKERS] = {[15] = true, [16] = true, [17] = true};
    input->muted = end_s > FOLDED_S ? muted : NULL;
}

DIRECTION(hold_the_end) {
    (*(Direction *)context)(NULL, INFINITY, voice, input);
}

/* As if the performance's change had been made long ago. */
static Sound hear_the_outcome(const Array *array, Performance performance) {
    Direction change = performance.direct;
    performance.direct = hold_the_end;
    performance.context = &change;
    return hear(array, performance);
}

TEST(after_any_change_the_voice_is_folded_anew_and_nothing_clicks) {
    const Array array = *stage_reference();
    const Direction changes[] = {move_once, walk_once, mute_once};
    for (size_t i = 0; i < COUNT_OF(changes); i++) {
        Performance performance = {sound_tone(1000, 2, 0.1), {0, 6}, .direct = changes[i]};
        const Sound ears = hear(&array, performance);
        assert_at_most(sound_spurious_db(part(ears, 0.1, 1), 1000, 500), -70);
        assert_at_most(sound_spurious_db(part(ears, 0.9, 1), 1000, 100), -70);
        assert_at_most(sound_residual_db(part(ears, 1.8, 0.2),
                                         part(hear_the_outcome(&array, performance), 1.8, 0.2)),
                       -45);
    }
}

DIRECTION(turn_suddenly) {
    input->listener.yaw_deg = end_s > FOLDED_S + 0.001 ? 60 : 0;
}

TEST(a_turn_of_the_head_is_heard_within_25_ms) {
    const Array array = *stage_reference();
    Performance performance = {sound_noise(0.8, 0.1, 2), {0, 6}, .direct = turn_suddenly};
    const Sound ears = hear(&array, performance);
    assert_at_most(
        sound_residual_db(part(ears, FOLDED_S + 0.02, 0.005),
                          part(hear_the_outcome(&array, performance), FOLDED_S + 0.02, 0.005)),
        -15);
}

enum { CROWD = 6, CROWD_BLOCKS = 1500, RING_OUT_BLOCKS = 60 };

/* Voices come and go at random, as the engine would have them, at one of a few places each. */
static Sound play_crowd(Renderer *renderer, uint64_t seed) {
    static const float silence[BLOCK_FRAMES];
    const Sound ears = sound_silence(EAR_COUNT, CROWD_BLOCKS * BLOCK_FRAMES, TEST_RATE);
    const float *noise = sound_noise(1, 0.1, seed).channels[0];
    Random random = {seed};
    Voice voices[CROWD] = {0};
    size_t blocks_left[CROWD] = {0};
    for (size_t first = 0; first < ears.frames; first += BLOCK_FRAMES) {
        RenderInput input = {.voices = voices};
        for (size_t i = 0; i < CROWD; i++) {
            voices[i].fresh = false;
            if (blocks_left[i] == 0 && random_below(&random, 20) == 0) {
                const double azimuth_deg = 4.0 * (double)(i + random_below(&random, 2)) - 12;
                voices[i] = stage_voice(point_from_polar(azimuth_deg, 5), i == 0);
                voices[i].fresh = true;
                blocks_left[i] = RING_OUT_BLOCKS + random_below(&random, 400);
            }
            voices[i].gain = (float)(1 + 0.5 * sin((double)(first + i) / 5000));
            voices[i].samples = blocks_left[i] > RING_OUT_BLOCKS
                                    ? noise + random_below(&random, TEST_RATE - BLOCK_FRAMES)
                                    : silence;
            if (blocks_left[i] == 0) {
                voices[i].samples = NULL;
                continue;
            }
            blocks_left[i]--;
            input.voice_count = i + 1;
        }
        renderer->process(renderer, &input, sound_slice(ears, first, BLOCK_FRAMES).channels);
    }
    renderer->destroy(renderer);
    return ears;
}

TEST(voices_that_come_and_go_sound_as_if_none_were_ever_folded) {
    const Array *array = stage_reference();
    Error error;
    HrtfTable *table = hrtf_table_create(model_head((Rigging){0}), TEST_RATE, &error);
    assert_ok(table, error);
    Renderer *live = virtual_array_create(&(RendererSettings){TEST_RATE, .voice_capacity = CROWD},
                                          array, table, &error);
    assert_ok(live, error);
    const Sound wanted = play_crowd(live, 5);
    const Sound got = play_crowd(create_in_room(array, (Pose){0}, CROWD, 0), 5);
    assert_at_most(sound_residual_db(got, wanted), -55);
    hrtf_table_destroy(table);
}

TEST(trims_and_channel_numbers_change_nothing) {
    const Array plain = *stage_reference();
    Array trimmed = plain;
    trimmed.speakers[12].gain_db = -6;
    trimmed.speakers[16].delay_ms = -1.5;
    trimmed.speakers[17].invert = true;
    trimmed.speakers[33].channel = 60;
    const Performance performance = {sound_noise(0.1, 0.1, 3), .position = {1, 5}};
    assert_at_most(sound_residual_db(hear(&trimmed, performance), hear(&plain, performance)), -200);
}

TEST(a_listener_on_a_speaker_or_far_away_hears_finite_sound) {
    const Array array = *stage_reference();
    const Pose seats[] = {{array.speakers[17].position, 0},
                          {{MAX_DISTANCE_M, -MAX_DISTANCE_M}, 1e6}};
    for (size_t i = 0; i < COUNT_OF(seats); i++)
        assert_between(
            sound_peak(hear(&array,
                            (Performance){sound_noise(0.1, 0.1, 4), {0, 6}, .listener = seats[i]})),
            1e-4, 2);
}

TEST(the_room_is_as_loud_at_the_back_as_in_front) {
    const Array array = *stage_reference();
    double direct_db[2], room_db[2];
    for (size_t i = 0; i < 2; i++) {
        const Pose seat = {{0, -6.0 * (double)i}, 0};
        const Sound ears =
            perform(create_in_room(&array, seat, 1, 1),
                    (Performance){listening_click(0.4, TEST_RATE), {0, 6}, .listener = seat});
        direct_db[i] = db_from_power(sound_power(part(ears, 0, 0.02)));
        room_db[i] = db_from_power(sound_power(part(ears, 0.1, 0.25)));
    }
    assert_at_least((direct_db[0] - room_db[0]) - (direct_db[1] - room_db[1]), 6);
    assert_near(room_db[1], room_db[0], 4);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(time_differences_are_those_of_a_real_source_at_any_seat),
        cmocka_unit_test(a_voice_ahead_is_on_time_and_6_db_under_its_signal),
        cmocka_unit_test(one_speaker_is_heard_where_it_stands_at_the_level_of_its_distance),
        cmocka_unit_test(a_folded_voice_is_the_arrays_feeds_with_subwoofer_and_dead_speaker),
        cmocka_unit_test(after_any_change_the_voice_is_folded_anew_and_nothing_clicks),
        cmocka_unit_test(a_turn_of_the_head_is_heard_within_25_ms),
        cmocka_unit_test(voices_that_come_and_go_sound_as_if_none_were_ever_folded),
        cmocka_unit_test(trims_and_channel_numbers_change_nothing),
        cmocka_unit_test(a_listener_on_a_speaker_or_far_away_hears_finite_sound),
        cmocka_unit_test(the_room_is_as_loud_at_the_back_as_in_front),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
