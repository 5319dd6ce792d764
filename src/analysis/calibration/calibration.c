#include "analysis/calibration/calibration.h"

#include "analysis/calibration/direct_sound.h"
#include "analysis/calibration/responses.h"
#include "base/numbers.h"

#include <string.h>

enum { MIN_RECORDING_RATE_HZ = 32000, FLAT_TOP_FRAMES = 3, MAX_FLAT_TOPS = 2, MAX_FULL_SCALE = 8 };

static const double SILENCE = 1e-5; /* a third of the last bit of 16 */
static const double FULL_SCALE = 0.9999;
/* As shares of the peak: how level a clipped stretch is, and how steeply the wave runs into it. */
static const double FLAT_TOLERANCE = 1e-4, FLAT_ENTRY = 0.005;

/* Peaks over the noise's RMS value. Noise alone reaches 12 dB, or 9 in the subwoofers' band. At the
 * last figure, noise moves a gain trim by about 0.3 dB. */
static const double HEARD_DB = 20, SUBWOOFER_HEARD_DB = 15, CLEAN_DB = 30;
/* So far below the median speaker, it is crosstalk or a broken driver. */
static const double DEAD_BELOW_DB = 20;

static const double SUBWOOFER_LOW_HZ = 50, SUBWOOFER_HIGH_HZ = 120;

/* By how much a repeated sweep may differ from the first, once the clocks are allowed for. */
static const double REPEAT_TOLERANCE_S = 60e-6, REPEAT_TOLERANCE_DB = 2;

static const double GAIN_STEP_DB = 0.01, DELAY_STEP_MS = 0.001;

typedef struct Measurement {
    const Array *array;
    Pool pool;
    SweepPlan plan;
    MonoRecording responses;
    double expected_s[MAX_SPEAKERS + MAX_REPEATED_SWEEPS];
    DirectSound sounds[MAX_SPEAKERS + MAX_REPEATED_SWEEPS];
    Calibration *result;
} Measurement;

/* Either many samples are at full scale, or an earlier stage has cut the tops off lower down. The
 * crest of a deep, quiet tone is flat too, but the wave does not run into it steeply. */
static bool is_clipped(const MonoRecording *recording, double peak) {
    size_t at_full_scale = 0, flat_tops = 0, run = 0;
    for (size_t frame = 0; frame < recording->frames; frame++) {
        const double magnitude = fabsf(recording->samples[frame]);
        at_full_scale += magnitude >= FULL_SCALE && peak <= 1;
        run = magnitude >= peak * (1 - FLAT_TOLERANCE) ? run + 1 : 0;
        if (run == FLAT_TOP_FRAMES && frame >= run)
            flat_tops += fabsf(recording->samples[frame] - recording->samples[frame - run]) >
                             peak * FLAT_ENTRY &&
                         recording->samples[frame] * recording->samples[frame - 1] > 0;
    }
    return at_full_scale > MAX_FULL_SCALE || flat_tops > MAX_FLAT_TOPS;
}

static bool check_recording(const MonoRecording *recording, Error *error) {
    if (recording->rate_hz < MIN_RECORDING_RATE_HZ)
        return FAIL(error, "the recording's rate is %d Hz; record at %d Hz or more",
                    recording->rate_hz, MIN_RECORDING_RATE_HZ);
    float peak = 0;
    for (size_t frame = 0; frame < recording->frames; frame++)
        peak = fabsf(recording->samples[frame]) > peak ? fabsf(recording->samples[frame]) : peak;
    if (peak < SILENCE)
        return FAIL(error, "the recording is silent; check the microphone, its power and "
                           "--input-channel");
    if (is_clipped(recording, peak))
        return FAIL(error, "the recording is clipped; lower the microphone's gain or --level");
    return true;
}

static const Speaker *speaker_of(const Measurement *measurement, size_t sweep) {
    return &measurement->array->speakers[measurement->plan.sweeps[sweep].speaker];
}

/* As if the speaker were a metre away. */
static double at_one_metre_db(const Measurement *measurement, size_t sweep, double level_db) {
    return level_db +
           db_from_gain(fmax(point_length(speaker_of(measurement, sweep)->position), 0.1));
}

static bool find_sounds(Measurement *measurement, Error *error) {
    const size_t count = measurement->plan.count;
    const double noise = responses_noise(&measurement->responses, measurement->expected_s, count);
    double ratios_db[COUNT_OF(measurement->sounds)], peaks_db[COUNT_OF(measurement->sounds)];
    size_t heard = 0;
    for (size_t i = 0; i < count; i++) {
        DirectSound *sound = &measurement->sounds[i];
        *sound = direct_sound_find(&measurement->responses, measurement->expected_s[i]);
        const double ratio_db = db_from_gain(sound->peak) - db_from_gain(noise);
        sound->heard = !speaker_of(measurement, i)->subwoofer && ratio_db >= HEARD_DB;
        ratios_db[heard] = ratio_db;
        peaks_db[heard] = at_one_metre_db(measurement, i, db_from_gain(sound->peak));
        heard += sound->heard;
    }
    if (heard < 2)
        return FAIL(error, "the sweeps are not in the recording; check the amplifiers and the "
                           "microphone, or raise --level");
    measurement->result->signal_to_noise_db = median_of(ratios_db, heard);
    if (measurement->result->signal_to_noise_db < CLEAN_DB)
        return FAIL(error,
                    "the recording is too noisy, by %.0f dB; raise --level or quieten the room",
                    ceil(CLEAN_DB - measurement->result->signal_to_noise_db));
    const double lowest_db = median_of(peaks_db, heard) - DEAD_BELOW_DB;
    for (size_t i = 0; i < count; i++)
        if (at_one_metre_db(measurement, i, db_from_gain(measurement->sounds[i].peak)) < lowest_db)
            measurement->sounds[i].heard = false;
    return true;
}

static bool check_complete(const Measurement *measurement, Error *error) {
    const MonoRecording *responses = &measurement->responses;
    const double early_s = -measurement->expected_s[0];
    const double late_s = measurement->expected_s[measurement->plan.count - 1] + SWEEP_S -
                          (double)responses->frames / responses->rate_hz;
    if (early_s <= 0 && late_s <= 0)
        return true;
    return FAIL(error, "the recording %s %.1f s too %s; record all of this array's sweeps",
                early_s > 0 ? "starts" : "ends", ceil(10 * fmax(early_s, late_s)) / 10,
                early_s > 0 ? "late" : "early");
}

static size_t first_sweep_of(const SweepPlan *plan, size_t repeat) {
    size_t first = 0;
    while (plan->sweeps[first].speaker != plan->sweeps[repeat].speaker)
        first++;
    return first;
}

/* Recorded time per planned time, by least squares over the repeated sweeps. */
static bool measure_clock(const Measurement *measurement, double *speed, Error *error) {
    const SweepPlan *plan = &measurement->plan;
    double planned_s[MAX_REPEATED_SWEEPS], recorded_s[MAX_REPEATED_SWEEPS], cross = 0, square = 0;
    size_t pairs = 0;
    bool alike = true;
    for (size_t i = plan->first_repeat; i < plan->count; i++) {
        const size_t first = first_sweep_of(plan, i);
        const DirectSound *before = &measurement->sounds[first], *again = &measurement->sounds[i];
        alike = alike && before->heard == again->heard;
        if (!before->heard || !again->heard)
            continue;
        alike = alike && before->inverted == again->inverted &&
                fabs(before->level_db - again->level_db) <= REPEAT_TOLERANCE_DB;
        planned_s[pairs] = plan->sweeps[i].start_s - plan->sweeps[first].start_s;
        recorded_s[pairs] = again->time_s - before->time_s;
        cross += planned_s[pairs] * recorded_s[pairs];
        square += planned_s[pairs] * planned_s[pairs];
        pairs++;
    }
    if (alike && pairs == 0)
        return FAIL(error, "too few speakers are heard to time the recording; check them with "
                           "wfsmix identify");
    *speed = pairs > 0 ? cross / square : 1;
    for (size_t i = 0; i < pairs; i++)
        alike = alike && fabs(recorded_s[i] - *speed * planned_s[i]) <= REPEAT_TOLERANCE_S;
    return alike || FAIL(error, "the speakers that play twice do not sound the same twice: samples "
                                "were lost, the microphone or its gain moved, or the sweeps are "
                                "another array's; measure again");
}

static double rounded(double value, double step) {
    return round(value / step) / round(1 / step) + 0.0; /* the sum turns -0 into 0 */
}

/* How loud and how late each speaker is, beyond what its distance explains, becomes its trims. */
static void set_trims(const Measurement *measurement, double speed) {
    const SweepPlan *plan = &measurement->plan;
    double levels_db[MAX_SPEAKERS], lags_s[MAX_SPEAKERS];
    size_t sweeps[MAX_SPEAKERS], count = 0, inverted = 0;
    for (size_t i = 0; i < plan->first_repeat; i++) {
        const DirectSound *sound = &measurement->sounds[i];
        measurement->result->findings[plan->sweeps[i].speaker] =
            sound->heard ? FINDING_TRIMMED : FINDING_DEAD;
        if (!sound->heard)
            continue;
        levels_db[count] = at_one_metre_db(measurement, i, sound->level_db);
        lags_s[count] =
            sound->time_s / speed - sweep_arrival_s(&plan->sweeps[i], measurement->array);
        inverted += sound->inverted;
        sweeps[count++] = i;
    }
    double sorted_db[MAX_SPEAKERS], sorted_s[MAX_SPEAKERS];
    memcpy(sorted_db, levels_db, count * sizeof *sorted_db);
    memcpy(sorted_s, lags_s, count * sizeof *sorted_s);
    const double usual_db = median_of(sorted_db, count), usual_s = median_of(sorted_s, count);
    for (size_t i = 0; i < count; i++) {
        Speaker *speaker = &measurement->result->array.speakers[plan->sweeps[sweeps[i]].speaker];
        speaker->gain_db = rounded(
            clamp(usual_db - levels_db[i], -MAX_TRIM_GAIN_DB, MAX_TRIM_GAIN_DB), GAIN_STEP_DB);
        speaker->delay_ms = rounded(1000 * (usual_s - lags_s[i]), DELAY_STEP_MS);
        /* The microphone's own polarity is unknown, so the majority is right. */
        speaker->invert = measurement->sounds[sweeps[i]].inverted != (2 * inverted > count);
    }
    measurement->result->delay_spread_ms = count ? 1000 * (sorted_s[count - 1] - sorted_s[0]) : 0;
}

static bool check_subwoofers(Measurement *measurement, const MonoRecording *recording,
                             Error *error) {
    const SweepPlan *plan = &measurement->plan;
    MonoRecording bass = {0};
    for (size_t i = 0; i < plan->first_repeat; i++) {
        if (!speaker_of(measurement, i)->subwoofer)
            continue;
        if (!bass.samples && !responses_deconvolve(recording, SUBWOOFER_LOW_HZ, SUBWOOFER_HIGH_HZ,
                                                   &measurement->pool, &bass, error))
            return false;
        const double noise = responses_noise(&bass, measurement->expected_s, plan->count);
        const double peak = direct_sound_find(&bass, measurement->expected_s[i]).peak;
        if (db_from_gain(peak) - db_from_gain(noise) >= SUBWOOFER_HEARD_DB)
            measurement->result->findings[plan->sweeps[i].speaker] = FINDING_SOUNDS;
    }
    return true;
}

static bool measure(Measurement *measurement, const MonoRecording *recording, Error *error) {
    Calibration *result = measurement->result;
    if (!check_recording(recording, error) ||
        !responses_deconvolve(recording, DIRECT_LOW_HZ, DIRECT_HIGH_HZ, &measurement->pool,
                              &measurement->responses, error) ||
        !responses_locate(&measurement->responses, &measurement->plan, measurement->array,
                          measurement->expected_s, error) ||
        !find_sounds(measurement, error) || !check_complete(measurement, error))
        return false;
    direct_sounds_compare(&measurement->responses, measurement->sounds, measurement->plan.count);
    double speed = 1;
    if (!measure_clock(measurement, &speed, error))
        return false;
    result->clock_error_ppm = 1e6 * (speed - 1);
    set_trims(measurement, speed);
    if (!check_subwoofers(measurement, recording, error))
        return false;
    for (size_t i = 0; i < result->array.speaker_count; i++)
        if (result->findings[i] == FINDING_DEAD)
            result->array.speakers[i].mute = true;
    return true;
}

bool calibration_measure(const Array *array, const MonoRecording *recording,
                         Calibration *calibration, Error *error) {
    Measurement measurement = {.array = array, .result = calibration};
    *calibration = (Calibration){.array = *array};
    const bool measured =
        sweep_plan_init(&measurement.plan, array, error) && measure(&measurement, recording, error);
    pool_release(&measurement.pool);
    return measured;
}
