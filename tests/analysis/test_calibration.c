/* Calibration, on a model of faulty speakers in a room. */
#include "analysis/calibration/calibration.h"

#include "analysis/calibration/sweeps.h"
#include "base/numbers.h"
#include "base/random.h"
#include "support/stage.h"
#include "support/testing.h"

enum { COUNT = 6 };

typedef struct Room {
    Array *array;
    double gains_db[COUNT + 1], delays_ms[COUNT + 1];
    bool inverted[COUNT + 1];
    int rate_hz;
    double latency_s, clock_ppm, noise, echo, echo_s;
} Room;

static const double DEAD_DB = -300;

static Room *ordinary_room(uint64_t seed) {
    Room *room = TEST_TAKE(Room, 1);
    Random random = {seed};
    *room = (Room){.array = stage_empty(),
                   .rate_hz = 48000,
                   .latency_s = random_between(&random, 0, 2),
                   .noise = 0.003,
                   .echo = 0.5,
                   .echo_s = 0.0033};
    stage_add_line(room->array, COUNT, 0.5, (Point){0, 2}, 180);
    for (size_t i = 0; i < COUNT; i++) {
        room->gains_db[i] = random_between(&random, -4, 4);
        room->delays_ms[i] = random_between(&random, 0, 0.5);
    }
    room->inverted[random_below(&random, COUNT)] = true;
    return room;
}

/* The sweep at any instant, for delays that are no whole number of frames. */
static double sweep_at(double time_s) {
    const double growth = log(16000 / 40.0) / 0.5;
    return smoothstep(time_s / 0.02) * smoothstep((0.5 - time_s) / 0.005) *
           sin(2 * M_PI * 40 * (exp(growth * time_s) - 1) / growth);
}

static void add_sweep(const Room *room, const Sweep *sweep, double rate_hz, float *samples) {
    const size_t i = sweep->speaker;
    const Speaker *speaker = &room->array->speakers[i];
    const double distance_m = point_length(speaker->position);
    const double gain =
        0.2 * gain_from_db(room->gains_db[i]) * (room->inverted[i] ? -1 : 1) / distance_m;
    const double start_s =
        room->latency_s + sweep->start_s + distance_m / 343 + room->delays_ms[i] / 1000;
    const double length_s = speaker->subwoofer ? 0.12 : 0.5; /* up to 170 Hz */
    for (long frame = lround(start_s * rate_hz); (double)frame < (start_s + length_s) * rate_hz;
         frame++) {
        const double time_s = (double)frame / rate_hz - start_s, value = sweep_at(time_s);
        const double fade = speaker->subwoofer ? smoothstep((length_s - time_s) / 0.03) : 1;
        samples[frame] += (float)(gain * fade * (value + 0.02 * value * value));
    }
}

/* Each speaker distorts a little, and the room adds one reflection, a tail and noise. */
static MonoRecording record(const Room *room) {
    SweepPlan plan;
    Error error;
    assert_ok(sweep_plan_init(&plan, room->array, &error), error);
    const double rate_hz = room->rate_hz * (1 + 1e-6 * room->clock_ppm);
    const size_t frames = (size_t)((room->latency_s + plan.duration_s) * rate_hz);
    float *samples = TEST_TAKE(float, frames);
    for (size_t i = 0; i < plan.count; i++)
        add_sweep(room, &plan.sweeps[i], rate_hz, samples);
    const size_t echo = (size_t)(room->echo_s * rate_hz), tail = (size_t)(0.023 * rate_hz);
    for (size_t frame = frames; frame-- > echo;)
        samples[frame] += (float)room->echo * samples[frame - echo];
    for (size_t frame = tail; frame < frames; frame++)
        samples[frame] += 0.5F * samples[frame - tail];
    Random random = {3};
    for (size_t frame = 0; frame < frames; frame++)
        samples[frame] += (float)(room->noise * sqrt(3) * random_between(&random, -1, 1));
    return (MonoRecording){samples, frames, room->rate_hz};
}

static const Calibration *calibrate(const Room *room, MonoRecording recording) {
    Calibration *calibration = TEST_TAKE(Calibration, 1);
    Error error;
    assert_ok(calibration_measure(room->array, &recording, calibration, &error), error);
    return calibration;
}

static const char *refusal(const Room *room, MonoRecording recording) {
    Error *error = TEST_TAKE(Error, 1);
    assert_false(calibration_measure(room->array, &recording, TEST_TAKE(Calibration, 1), error));
    return error->message;
}

/* The trims cancel the faults, up to what all speakers share. */
static void assert_trimmed(const Room *room, const Calibration *calibration, double tolerance_db) {
    double level_db = NAN, lag_ms = NAN;
    for (size_t i = 0; i < COUNT; i++) {
        const Speaker *speaker = &calibration->array.speakers[i];
        const Finding wanted = room->array->speakers[i].mute ? FINDING_MUTED
                               : room->gains_db[i] < -25     ? FINDING_DEAD
                                                             : FINDING_TRIMMED;
        assert_int_equal(calibration->findings[i], wanted);
        assert_int_equal(speaker->mute, wanted != FINDING_TRIMMED);
        if (wanted != FINDING_TRIMMED)
            continue;
        if (isnan(level_db)) {
            level_db = room->gains_db[i] + speaker->gain_db;
            lag_ms = room->delays_ms[i] + speaker->delay_ms;
        }
        assert_near(room->gains_db[i] + speaker->gain_db, level_db, tolerance_db);
        assert_near(room->delays_ms[i] + speaker->delay_ms, lag_ms, 0.01);
        assert_int_equal(speaker->invert, room->inverted[i]);
    }
}

TEST(trims_cancel_the_faults_at_any_latency_rate_and_clock) {
    const struct {
        int rate_hz;
        double clock_ppm;
    } recorders[] = {{48000, 0}, {44100, 80}, {96000, -35}, {32000, -900}};
    for (size_t i = 0; i < COUNT_OF(recorders); i++) {
        Room *room = ordinary_room(i);
        room->rate_hz = recorders[i].rate_hz;
        room->clock_ppm = recorders[i].clock_ppm;
        const Calibration *calibration = calibrate(room, record(room));
        assert_trimmed(room, calibration, 0.1);
        assert_near(calibration->clock_error_ppm, room->clock_ppm, 2);
    }
}

TEST(noise_nearly_as_loud_as_the_sweeps_and_a_knock_do_little_harm) {
    Room *room = ordinary_room(5);
    room->noise = 0.05;
    const MonoRecording recording = record(room);
    ((float *)recording.samples)[recording.frames / 3] = 0.99F;
    assert_trimmed(room, calibrate(room, recording), 0.5);
}

TEST(a_reflection_that_is_stronger_than_the_direct_sound_is_passed_over) {
    Room *room = ordinary_room(6);
    room->echo = 1.6;
    room->echo_s = 0.006;
    assert_trimmed(room, calibrate(room, record(room)), 0.1);
}

TEST(a_speaker_behind_a_slow_amplifier_is_found_and_shows_in_the_spread) {
    Room *room = ordinary_room(7);
    room->delays_ms[2] = 12;
    const Calibration *calibration = calibrate(room, record(room));
    assert_trimmed(room, calibration, 0.1);
    assert_between(calibration->delay_spread_ms, 11.5, 12);
}

TEST(the_majority_decides_the_polarity_whatever_the_microphone_has) {
    const Room *room = ordinary_room(8);
    const MonoRecording recording = record(room);
    for (size_t frame = 0; frame < recording.frames; frame++)
        ((float *)recording.samples)[frame] *= -1;
    assert_trimmed(room, calibrate(room, recording), 0.1);
}

TEST(dead_speakers_are_muted_even_the_first_and_one_with_only_crosstalk) {
    Room *room = ordinary_room(9);
    room->noise = 1e-4;
    room->gains_db[0] = DEAD_DB;
    room->gains_db[2] = -30;
    room->array->speakers[4].mute = true;
    assert_trimmed(room, calibrate(room, record(room)), 0.1);
}

TEST(a_subwoofer_is_listened_for_and_keeps_its_trims) {
    for (int dead = 0; dead <= 1; dead++) {
        Room *room = ordinary_room(10);
        Speaker *subwoofer = stage_add_speaker(room->array, (Point){0, 2}, 180);
        subwoofer->subwoofer = true;
        subwoofer->gain_db = -3;
        room->gains_db[COUNT] = dead ? DEAD_DB : 0;
        const Calibration *calibration = calibrate(room, record(room));
        assert_trimmed(room, calibration, 0.1);
        assert_int_equal(calibration->findings[COUNT], dead ? FINDING_DEAD : FINDING_SOUNDS);
        assert_true(calibration->array.speakers[COUNT].gain_db == -3);
    }
}

static MonoRecording changed(MonoRecording recording, double gain, double ceiling, double step) {
    float *samples = TEST_TAKE(float, recording.frames);
    for (size_t frame = 0; frame < recording.frames; frame++)
        samples[frame] =
            (float)(step * round(clamp(gain * recording.samples[frame], -ceiling, ceiling) / step));
    recording.samples = samples;
    return recording;
}

TEST(clipping_is_refused_at_any_level_and_quiet_or_large_samples_are_not_taken_for_it) {
    Room *room = ordinary_room(11);
    room->noise = 0;
    const MonoRecording recording = record(room);
    assert_contains(refusal(room, changed(recording, 5, 1, 0x1p-15)), "clipped");
    assert_contains(refusal(room, changed(recording, 1, 0.15, 0x1p-23)), "clipped");
    assert_trimmed(room, calibrate(room, changed(recording, 0.01, 1, 0x1p-15)), 0.1);
    assert_trimmed(room, calibrate(room, changed(recording, 50, 1000, 0x1p-15)), 0.1);
}

TEST(silence_noise_and_a_low_rate_are_refused) {
    Room *room = ordinary_room(12);
    const MonoRecording recording = record(room);
    assert_contains(refusal(room, changed(recording, 0, 1, 1)), "silent");
    assert_contains(refusal(room, (MonoRecording){recording.samples, 0, 48000}), "silent");
    assert_contains(refusal(room, (MonoRecording){recording.samples, 9, 48000}), "the recording");
    assert_contains(refusal(room, (MonoRecording){recording.samples, 9000, 16000}), "16000 Hz");
    room->noise = 0.35;
    assert_contains(refusal(room, record(room)), "too noisy");
    for (size_t i = 0; i < COUNT; i++)
        room->gains_db[i] = DEAD_DB;
    assert_contains(refusal(room, record(room)), "not in the recording");
}

TEST(a_recording_that_is_cut_off_or_has_lost_samples_is_refused) {
    Room *room = ordinary_room(13);
    room->latency_s = 0;
    const MonoRecording whole = record(room);
    const size_t cut = 2 * (size_t)room->rate_hz;
    assert_contains(refusal(room, (MonoRecording){whole.samples, whole.frames - cut, 48000}),
                    "too early");
    assert_contains(refusal(room, (MonoRecording){whole.samples + cut, whole.frames - cut, 48000}),
                    "too late");
    memmove((float *)whole.samples + cut, whole.samples + cut + 64,
            (whole.frames - cut - 64) * sizeof(float));
    assert_contains(refusal(room, whole), "samples were lost");
}

TEST(the_sweeps_of_another_array_are_refused) {
    const Room *played = ordinary_room(14);
    Room *assumed = ordinary_room(14);
    assumed->array->speaker_count--;
    assert_contains(refusal(assumed, record(played)), "another array's");
}

TEST(the_plan_is_the_one_that_stored_recordings_were_made_with) {
    SweepPlan plan;
    Error error;
    assert_ok(sweep_plan_init(&plan, stage_reference(), &error), error);
    assert_int_equal(plan.count, 38);
    assert_int_equal(plan.sweeps[37].speaker, 25);
    assert_near(plan.sweeps[37].start_s, 28.34, 1e-9);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(trims_cancel_the_faults_at_any_latency_rate_and_clock),
        cmocka_unit_test(noise_nearly_as_loud_as_the_sweeps_and_a_knock_do_little_harm),
        cmocka_unit_test(a_reflection_that_is_stronger_than_the_direct_sound_is_passed_over),
        cmocka_unit_test(a_speaker_behind_a_slow_amplifier_is_found_and_shows_in_the_spread),
        cmocka_unit_test(the_majority_decides_the_polarity_whatever_the_microphone_has),
        cmocka_unit_test(dead_speakers_are_muted_even_the_first_and_one_with_only_crosstalk),
        cmocka_unit_test(a_subwoofer_is_listened_for_and_keeps_its_trims),
        cmocka_unit_test(
            clipping_is_refused_at_any_level_and_quiet_or_large_samples_are_not_taken_for_it),
        cmocka_unit_test(silence_noise_and_a_low_rate_are_refused),
        cmocka_unit_test(a_recording_that_is_cut_off_or_has_lost_samples_is_refused),
        cmocka_unit_test(the_sweeps_of_another_array_are_refused),
        cmocka_unit_test(the_plan_is_the_one_that_stored_recordings_were_made_with),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
