#include "render/head/hrtf_equaliser.h"

#include "base/geometry.h"
#include "base/numbers.h"

/* Wide enough to leave the pinna's notches in place. */
static const double SMOOTHING_OCTAVES = 1.0 / 3;
/* Against the set's level from 500 Hz to 4 kHz; more would raise the measurement's noise. */
static const double LARGEST_BOOST_DB = 24, MIDDLE_FROM_HZ = 500, MIDDLE_TO_HZ = 4000;
/* A head hardly shades longer waves, so the true response below this is level, and near that of no
 * head at all. A measurement shows the loudspeaker's roll-off and noise there instead. */
static const double BASS_EDGE_HZ = 200, LARGEST_BASS_OFFSET_DB = 3;
/* The curve follows the front, where music is, by weighting with a power of a cardioid that halves
 * at 47 degrees. But where the front has a notch, filling it would put a peak into all other
 * directions: the mean all round may rise only this far. */
static const double FRONT_FOCUS = 4, LARGEST_RISE_ALL_ROUND_DB = 1;
/* The band that decides the loudness of music. */
static const double LOUDNESS_FROM_HZ = 200, LOUDNESS_TO_HZ = 4000;
enum { AVERAGING_STEP_DEG = 5 };

/* The mean power of both ears. Even steps keep the grid's density out of it. */
static void average(const HrtfSpectra *spectra, const HrtfSet *set, double focus, double *powers) {
    double total = 0;
    for (int azimuth_deg = -180; azimuth_deg < 180; azimuth_deg += AVERAGING_STEP_DEG) {
        const double weight = pow((1 + cos(radians(azimuth_deg))) / 2, focus);
        const size_t index = (size_t)(hrtf_set_nearest(set, azimuth_deg) - set->measurements);
        for (size_t row = EAR_COUNT * index; row < EAR_COUNT * (index + 1); row++) {
            for (size_t bin = 0; bin < spectra->bin_count; bin++)
                powers[bin] += weight * exp(2.0 * spectra->log_magnitudes[row][bin]);
            total += weight;
        }
    }
    for (size_t bin = 0; bin < spectra->bin_count; bin++)
        powers[bin] /= total;
}

/* Under a triangle, so that the curve has no steps. */
static double mean_between(const HrtfSpectra *spectra, const double *powers, double from_hz,
                           double to_hz) {
    const double middle = (from_hz + to_hz) / 2 / spectra->bin_hz;
    const double reach = fmax((to_hz - from_hz) / 2 / spectra->bin_hz, 1);
    double sum = 0, total = 0;
    for (size_t bin = (size_t)fmax(ceil(middle - reach), 0);
         (double)bin < middle + reach && bin < spectra->bin_count; bin++) {
        const double weight = 1 - fabs((double)bin - middle) / reach;
        sum += weight * powers[bin];
        total += weight;
    }
    return sum / total;
}

static double smoothed(const HrtfSpectra *spectra, const double *powers, size_t bin) {
    /* A triangle is half as high at half its reach. */
    const double spread = exp2(SMOOTHING_OCTAVES / 2) - exp2(-SMOOTHING_OCTAVES / 2);
    const double frequency_hz = (double)bin * spectra->bin_hz;
    return mean_between(spectra, powers, frequency_hz * (1 - spread), frequency_hz * (1 + spread));
}

static void remove_common_curve(HrtfSpectra *spectra, size_t rows, const double *front,
                                const double *all_round) {
    const double least = mean_between(spectra, front, MIDDLE_FROM_HZ, MIDDLE_TO_HZ) *
                         gain_from_db(-2 * LARGEST_BOOST_DB);
    for (size_t bin = 0; bin < spectra->bin_count; bin++) {
        const double power =
            fmax(smoothed(spectra, front, bin),
                 smoothed(spectra, all_round, bin) * gain_from_db(-2 * LARGEST_RISE_ALL_ROUND_DB));
        const float change = (float)(-log(fmax(power, least)) / 2);
        for (size_t row = 0; row < rows; row++)
            spectra->log_magnitudes[row][bin] += change;
    }
}

/* Gives pink noise from straight ahead the level that all sets have. */
static void fix_gain(HrtfSpectra *spectra, const HrtfSet *set) {
    const size_t ahead = EAR_COUNT * (size_t)(hrtf_set_nearest(set, 0) - set->measurements);
    double power = 0, total = 0;
    for (size_t bin = (size_t)ceil(LOUDNESS_FROM_HZ / spectra->bin_hz);
         (double)bin * spectra->bin_hz < LOUDNESS_TO_HZ && bin < spectra->bin_count; bin++) {
        for (size_t row = ahead; row < ahead + EAR_COUNT; row++) {
            power += exp(2.0 * spectra->log_magnitudes[row][bin]) / (double)bin;
            total += 1 / (double)bin;
        }
    }
    const float change = (float)(log(EAR_GAIN) - log(power / total) / 2);
    for (size_t row = 0; row < EAR_COUNT * set->measurement_count; row++)
        for (size_t bin = 0; bin < spectra->bin_count; bin++)
            spectra->log_magnitudes[row][bin] += change;
}

/* Carries the level at the edge on down. Pulling it to one level for all directions would bend the
 * minimum phase, and with it the time differences in the bass. */
static void restore_bass(const HrtfSpectra *spectra, float *log_magnitudes) {
    const double edge = BASS_EDGE_HZ / spectra->bin_hz;
    const double reach = log(gain_from_db(LARGEST_BASS_OFFSET_DB));
    const double level = clamp(spectrum_between_bins(log_magnitudes, edge), log(EAR_GAIN) - reach,
                               log(EAR_GAIN) + reach);
    for (size_t bin = 0; (double)bin < 1.5 * edge; bin++)
        log_magnitudes[bin] =
            (float)lerp(level, log_magnitudes[bin], smoothstep(2 * ((double)bin / edge - 1)));
}

bool hrtf_equalise(HrtfSpectra *spectra, const HrtfSet *set, Error *error) {
    Pool pool = {0};
    double *front = POOL_TAKE(&pool, double, spectra->bin_count);
    double *all_round = POOL_TAKE(&pool, double, spectra->bin_count);
    const bool ready = !pool.failed;
    if (ready) {
        const size_t rows = EAR_COUNT * set->measurement_count;
        average(spectra, set, FRONT_FOCUS, front);
        average(spectra, set, 0, all_round);
        remove_common_curve(spectra, rows, front, all_round);
        fix_gain(spectra, set);
        for (size_t row = 0; row < rows; row++)
            restore_bass(spectra, spectra->log_magnitudes[row]);
    }
    pool_release(&pool);
    return ready || FAIL_MEMORY(error);
}
