/* Voices straight on the head: HRTF sets, the seven models, and movement. */
#include "render/headphones.h"

#include "base/numbers.h"
#include "io/sofa.h"
#include "support/listening.h"
#include "support/testing.h"

/* Two ears at this level are 6 LU under one channel at 0 dB. */
static const double EAR_DB = -9.01;

static Renderer *create(const HrtfSet *set, HeadModel model, int rate_hz) {
    Error error;
    Renderer *renderer =
        head_renderer_create(&(RendererSettings){.rate_hz = rate_hz, .voice_capacity = 1},
                             &(HeadphoneSettings){.hrtfs = set, .model = model}, &error);
    assert_ok(renderer, error);
    return renderer;
}

static Sound hear_click(const HrtfSet *set, HeadModel model, Point position, int rate_hz) {
    return perform(create(set, model, rate_hz),
                   (Performance){listening_click(0.04, rate_hz), .position = position});
}

static Sound hear_from(const HrtfSet *set, HeadModel model, double azimuth_deg) {
    return hear_click(set, model, point_from_polar(azimuth_deg, 6), TEST_RATE);
}

TEST(between_measurements_the_cues_are_those_of_the_head_all_round) {
    const HrtfSet *set = model_head((Rigging){.step_deg = 15});
    const double azimuths_deg[] = {-172, -98, -37, 7.5, 68, 143, 180};
    for (size_t i = 0; i < COUNT_OF(azimuths_deg); i++) {
        const Sound ears = hear_from(set, HEAD_HRTF, azimuths_deg[i]);
        assert_near(ears_lead_us(ears), model_head_lead_us(azimuths_deg[i]), 12);
        /* Mixing responses with their delays in would notch the treble. */
        for (int frequency_hz = 2000; frequency_hz <= 16000; frequency_hz *= 2) {
            assert_near(ears_difference_db(ears, frequency_hz),
                        model_head_difference_db(azimuths_deg[i]), 0.3);
            assert_near(ear_level_db(ears, EAR_LEFT, frequency_hz),
                        ear_level_db(ears, EAR_LEFT, 2000), 0.3);
        }
    }
}

TEST(how_a_set_was_measured_and_stored_changes_nothing) {
    const Rigging riggings[] = {{.separate_delays = true},
                                {.rate_hz = 96000, .step_deg = 2},
                                {.rate_hz = 32000, .gain = 32767},
                                {.gain = 1e-25},
                                {.thin = true}};
    const Sound wanted = hear_from(model_head((Rigging){0}), HEAD_HRTF, 40);
    for (size_t i = 0; i < COUNT_OF(riggings); i++) {
        const Sound got = hear_from(model_head(riggings[i]), HEAD_HRTF, 40);
        assert_near(ears_lead_us(got), model_head_lead_us(40), 10);
        for (int frequency_hz = 40; frequency_hz < 16000; frequency_hz *= 3)
            assert_near(ear_level_db(got, EAR_RIGHT, frequency_hz),
                        ear_level_db(wanted, EAR_RIGHT, frequency_hz), 0.5);
    }
}

TEST(kemar_ahead_is_even_down_to_the_bass_and_as_loud_at_every_rate) {
    Error error;
    HrtfSet *kemar = sofa_read(NULL, &error);
    assert_ok(kemar, error);
    const int rates_hz[] = {MIN_RATE_HZ, 22050, 44100, 96000, MAX_RATE_HZ};
    for (size_t i = 0; i < COUNT_OF(rates_hz); i++) {
        const Sound ears = hear_click(kemar, HEAD_HRTF, (Point){0, 6}, rates_hz[i]);
        assert_near(ear_level_db(ears, EAR_LEFT, 30), EAR_DB, 1);
        for (int third = -14; third <= 7 && 1000 * exp2(third / 3.0) < 0.35 * rates_hz[i]; third++)
            assert_near(ear_level_db(ears, EAR_LEFT, 1000 * exp2(third / 3.0)), EAR_DB, 2);
    }
    sofa_free(kemar);
}

TEST(kemar_keeps_its_measured_time_differences) {
    Error error;
    HrtfSet *kemar = sofa_read(NULL, &error);
    assert_ok(kemar, error);
    for (int azimuth_deg = -165; azimuth_deg < 180; azimuth_deg += 40) {
        const HrtfMeasurement *measured = hrtf_set_nearest(kemar, azimuth_deg);
        const Sound raw = {(float **)measured->responses, EAR_COUNT, kemar->frames, 44100};
        assert_near(ears_lead_us(hear_from(kemar, HEAD_HRTF, azimuth_deg)), ears_lead_us(raw), 15);
    }
    sofa_free(kemar);
}

TEST(each_model_has_the_papers_cues) {
    /* At 45 degrees: half of 14 dB, and a way that is longer by 0.2 m sin 45. */
    const double pan_db = 7, path_us = 0.2e6 * M_SQRT1_2 / 343, path_db = 0.205;
    const double hrtf_db = model_head_difference_db(45), hrtf_us = model_head_lead_us(45);
    const struct {
        double difference_db, lead_us;
        bool doppler;
    } wanted[] = {[HEAD_PAN] = {pan_db, 0, false},
                  [HEAD_PAN_DOPPLER] = {pan_db, 0, true},
                  [HEAD_ITD] = {path_db, path_us, true},
                  [HEAD_ITD_PAN] = {pan_db + path_db, path_us, true},
                  [HEAD_HRTF] = {hrtf_db, hrtf_us, false},
                  [HEAD_HRTF_DOPPLER] = {hrtf_db, hrtf_us, true},
                  [HEAD_HRTF_ROOM] = {hrtf_db, hrtf_us, true}};
    for (HeadModel model = HEAD_PAN; model <= HEAD_HRTF_ROOM; model++) {
        const HrtfSet *set = head_model_needs_hrtfs(model) ? model_head((Rigging){0}) : NULL;
        Renderer *renderer = create(set, model, TEST_RATE);
        assert_int_equal(renderer->doppler, wanted[model].doppler);
        assert_int_equal(renderer->tail_frames > TEST_RATE, model == HEAD_HRTF_ROOM);
        /* Ends before the room answers. */
        const Sound ears = perform(renderer, (Performance){listening_click(0.006, TEST_RATE),
                                                           .position = point_from_polar(135, 6)});
        assert_near(ears_difference_db(ears, 4000), wanted[model].difference_db, 0.1);
        assert_near(ears_lead_us(ears), wanted[model].lead_us, 10);
    }
}

TEST(every_model_is_on_time_and_follows_the_distance_law_from_the_listener) {
    const HrtfSet *set = model_head((Rigging){0});
    const Pose listener = {{1, 2}, 90};
    const double distances_m[] = {12, 6, 1.5, 0.35}, levels_db[] = {-6.02, 0, 12.04, 21.58};
    for (HeadModel model = HEAD_PAN; model < HEAD_HRTF_ROOM; model++) {
        const double reference_db = ear_level_db(hear_from(set, model, 0), EAR_LEFT, 40);
        assert_near(reference_db, EAR_DB, 0.1);
        for (size_t i = 0; i < COUNT_OF(distances_m); i++) {
            Renderer *renderer = create(set, model, TEST_RATE);
            const double latency_frames = (double)renderer->latency_frames;
            const Sound click = listening_click(0.02, TEST_RATE);
            const Sound ears = perform(
                renderer, (Performance){click, {1 + distances_m[i], 2}, .listener = listener});
            assert_near(ear_level_db(ears, EAR_LEFT, 40), reference_db + levels_db[i], 0.05);
            assert_near(ears_lead_us(ears), 0, 1);
            assert_near(signal_lag(click.channels[0], ears.channels[0], ears.frames, 200),
                        latency_frames, 2.5);
        }
    }
}

TEST(a_plane_wave_is_the_same_at_every_seat) {
    const HrtfSet *set = model_head((Rigging){0});
    for (HeadModel model = HEAD_ITD_PAN; model <= HEAD_HRTF; model++) {
        const Sound far = hear_from(set, model, 50);
        const Sound ears =
            perform(create(set, model, TEST_RATE),
                    (Performance){listening_click(0.04, TEST_RATE), point_from_polar(30, 1), true,
                                  .listener = {{5, 9}, -20}});
        assert_near(ears_lead_us(ears), ears_lead_us(far), 1);
        assert_near(ear_level_db(ears, EAR_RIGHT, 1000), ear_level_db(far, EAR_RIGHT, 1000), 0.2);
    }
}

DIRECTION(circle) {
    voice->position = point_from_polar(135 + 90 * end_s, 3);
}

DIRECTION(cross_the_head) {
    voice->position = (Point){4 * (end_s - 0.5), 0};
}

DIRECTION(slide_past) {
    voice->position = (Point){10 * (0.5 - end_s), 1.5};
    voice->gain = (float)(1 - end_s / 2);
}

TEST(movement_is_clean_in_every_model) {
    const HrtfSet *set = model_head((Rigging){0});
    const struct {
        Direction direct;
        double tone_hz, width_hz, bound_db;
    } cases[] = {{circle, 1000, 60, -80},
                 {circle, 8000, 60, -60},
                 {slide_past, 1000, 100, -70},
                 {cross_the_head, 1000, 200, -60}};
    for (HeadModel model = HEAD_PAN; model < HEAD_HRTF_ROOM; model += 2) {
        for (size_t i = 0; i < COUNT_OF(cases); i++) {
            const Sound ears = perform(
                create(set, model, TEST_RATE),
                (Performance){sound_tone(cases[i].tone_hz, 1, 0.1), .direct = cases[i].direct});
            assert_at_most(sound_spurious_db(ears, cases[i].tone_hz, cases[i].width_hz),
                           cases[i].bound_db);
        }
    }
}

enum { RESTART_BLOCK = 6 };

DIRECTION(restart_elsewhere) {
    const long block = lround(end_s * TEST_RATE / BLOCK_FRAMES) - 1;
    voice->fresh |= block == RESTART_BLOCK;
    voice->position = block < RESTART_BLOCK ? (Point){-1, 0} : (Point){3, 4};
}

TEST(a_fresh_voice_has_no_past) {
    const HrtfSet *set = model_head((Rigging){0});
    const size_t first = RESTART_BLOCK * BLOCK_FRAMES, frames = 4 * BLOCK_FRAMES;
    const Sound noise = sound_noise(0.1, 0.1, 1);
    for (HeadModel model = HEAD_PAN; model < HEAD_HRTF_ROOM; model++) {
        const Sound got = perform(create(set, model, TEST_RATE),
                                  (Performance){noise, {3, 4}, .direct = restart_elsewhere});
        const Sound wanted =
            perform(create(set, model, TEST_RATE),
                    (Performance){sound_slice(noise, first, frames), .position = {3, 4}});
        assert_at_most(sound_residual_db(sound_slice(got, first, frames), wanted), -120);
    }
}

TEST(the_most_objects_add_up_like_each_alone) {
    const HrtfSet *set = model_head((Rigging){0});
    Error error;
    Renderer *renderer =
        head_renderer_create(&(RendererSettings){TEST_RATE, .voice_capacity = MAX_OBJECTS},
                             &(HeadphoneSettings){set, .model = HEAD_HRTF}, &error);
    assert_ok(renderer, error);
    const Sound noise = sound_noise(0.016, 0.1, 2);
    const Sound got = sound_silence(EAR_COUNT, noise.frames, TEST_RATE);
    Voice voices[MAX_OBJECTS];
    for (size_t first = 0; first < noise.frames; first += BLOCK_FRAMES) {
        for (size_t i = 0; i < MAX_OBJECTS; i++) {
            voices[i] = stage_voice((Point){0}, false);
            circle(NULL, (double)(first + BLOCK_FRAMES - 1) / TEST_RATE, &voices[i], NULL);
            voices[i].samples = noise.channels[0] + first;
            voices[i].fresh = first == 0;
            voices[i].gain = 1.0F / MAX_OBJECTS;
        }
        renderer->process(renderer, &(RenderInput){voices, .voice_count = MAX_OBJECTS},
                          sound_slice(got, first, BLOCK_FRAMES).channels);
    }
    renderer->destroy(renderer);
    const Sound wanted =
        perform(create(set, HEAD_HRTF, TEST_RATE), (Performance){noise, .direct = circle});
    assert_at_most(sound_residual_db(got, wanted), -100);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(between_measurements_the_cues_are_those_of_the_head_all_round),
        cmocka_unit_test(how_a_set_was_measured_and_stored_changes_nothing),
        cmocka_unit_test(kemar_ahead_is_even_down_to_the_bass_and_as_loud_at_every_rate),
        cmocka_unit_test(kemar_keeps_its_measured_time_differences),
        cmocka_unit_test(each_model_has_the_papers_cues),
        cmocka_unit_test(every_model_is_on_time_and_follows_the_distance_law_from_the_listener),
        cmocka_unit_test(a_plane_wave_is_the_same_at_every_seat),
        cmocka_unit_test(movement_is_clean_in_every_model),
        cmocka_unit_test(a_fresh_voice_has_no_past),
        cmocka_unit_test(the_most_objects_add_up_like_each_alone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
