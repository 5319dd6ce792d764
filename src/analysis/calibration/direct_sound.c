#include "analysis/calibration/direct_sound.h"

#include "analysis/calibration/responses.h"
#include "base/numbers.h"

#include <complex.h>

enum { BIN_COUNT = 63, ROUNDS = 3, LAG_STEPS = 300 };

static const double BIN_HZ = (DIRECT_HIGH_HZ - DIRECT_LOW_HZ) / (BIN_COUNT - 1);

/* Short of the sweep's second harmonic, which comes 58 ms early. */
static const double REACH_S = 0.03;
/* A reflection may be 9 dB stronger than the direct sound; the band's pre-ringing stays below. */
static const double FIRST_PEAK_SHARE = 0.35, PEAK_WIDTH_S = 0.0004;

/* Flat around the peak, with a skirt on each side. At 2 m and ear height, the floor's reflection is
 * 3.3 ms late. */
static const double WINDOW_BEFORE_S = 0.001, WINDOW_AFTER_S = 0.0025, SKIRT_S = 0.0007;

/* Above this, a speaker's level depends on how far off its axis the microphone is. */
static const double LEVEL_HIGH_HZ = 4000;

static const double LAG_STEP_S = 2e-6;

typedef struct Spectrum {
    double complex bins[BIN_COUNT];
} Spectrum;

static long strongest_frame(const MonoRecording *responses, long first, long last) {
    long strongest = first;
    for (long frame = first; frame <= last; frame++)
        if (fabsf(responses_at(responses, frame)) > fabsf(responses_at(responses, strongest)))
            strongest = frame;
    return strongest;
}

DirectSound direct_sound_find(const MonoRecording *responses, double expected_s) {
    const int rate_hz = responses->rate_hz;
    long first = lround((expected_s - REACH_S) * rate_hz);
    const long strongest =
        strongest_frame(responses, first, lround((expected_s + REACH_S) * rate_hz));
    const double peak = fabsf(responses_at(responses, strongest));
    while (fabsf(responses_at(responses, first)) < FIRST_PEAK_SHARE * peak)
        first++;
    const long direct = strongest_frame(responses, first, first + lround(PEAK_WIDTH_S * rate_hz));
    return (DirectSound){.time_s = (double)direct / rate_hz, .peak = peak};
}

/* With time counted from `centre_s`. */
static Spectrum windowed_spectrum(const MonoRecording *responses, double centre_s) {
    Spectrum spectrum = {{0}};
    const long last = lround((centre_s + WINDOW_AFTER_S) * responses->rate_hz);
    for (long frame = lround((centre_s - WINDOW_BEFORE_S) * responses->rate_hz); frame <= last;
         frame++) {
        const double time_s = (double)frame / responses->rate_hz - centre_s;
        const double window = smoothstep((time_s + WINDOW_BEFORE_S) / SKIRT_S) *
                              smoothstep((WINDOW_AFTER_S - time_s) / SKIRT_S);
        const double complex turn = cexp(-2 * M_PI * I * BIN_HZ * time_s);
        double complex term =
            window * responses_at(responses, frame) * cexp(-2 * M_PI * I * DIRECT_LOW_HZ * time_s);
        for (size_t bin = 0; bin < BIN_COUNT; bin++, term *= turn)
            spectrum.bins[bin] += term;
    }
    return spectrum;
}

/* Their cross-correlation, for a sound that is `lag_s` later than the model. */
static double correlation(const Spectrum *sound, const Spectrum *model, double lag_s) {
    const double complex turn = cexp(2 * M_PI * I * BIN_HZ * lag_s);
    double complex phase = cexp(2 * M_PI * I * DIRECT_LOW_HZ * lag_s);
    double sum = 0;
    for (size_t bin = 0; bin < BIN_COUNT; bin++, phase *= turn)
        sum += creal(sound->bins[bin] * conj(model->bins[bin]) * phase);
    return sum;
}

static void match(const MonoRecording *responses, const Spectrum *model, DirectSound *sound) {
    const Spectrum spectrum = windowed_spectrum(responses, sound->time_s);
    double best = 0, best_lag_s = 0;
    for (int step = -LAG_STEPS; step <= LAG_STEPS; step++) {
        const double value = correlation(&spectrum, model, step * LAG_STEP_S);
        if (fabs(value) > fabs(best)) {
            best = value;
            best_lag_s = step * LAG_STEP_S;
        }
    }
    sound->time_s += best_lag_s;
    sound->inverted = best < 0;
}

static double level_of(const Spectrum *spectrum) {
    double power = 0;
    for (size_t bin = 0; DIRECT_LOW_HZ + BIN_HZ * (double)bin <= LEVEL_HIGH_HZ; bin++)
        power += pow(cabs(spectrum->bins[bin]), 2);
    return db_from_power(power);
}

void direct_sounds_compare(const MonoRecording *responses, DirectSound *sounds, size_t count) {
    const DirectSound *loudest = sounds;
    for (size_t i = 0; i < count; i++)
        if (sounds[i].heard && (!loudest->heard || sounds[i].peak > loudest->peak))
            loudest = &sounds[i];
    Spectrum model = windowed_spectrum(responses, loudest->time_s);
    for (int round = 0; round < ROUNDS; round++) {
        Spectrum mean = {{0}};
        for (DirectSound *sound = sounds; sound < sounds + count; sound++) {
            if (!sound->heard)
                continue;
            match(responses, &model, sound);
            const Spectrum spectrum = windowed_spectrum(responses, sound->time_s);
            sound->level_db = level_of(&spectrum);
            const double weight = (sound->inverted ? -1 : 1) * gain_from_db(-sound->level_db);
            for (size_t bin = 0; bin < BIN_COUNT; bin++)
                mean.bins[bin] += weight * spectrum.bins[bin];
        }
        model = mean;
    }
}
