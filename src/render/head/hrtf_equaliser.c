#include "render/head/hrtf_equaliser.h"

#include "base/geometry.h"
#include "base/numbers.h"

/* Wide enough to leave the pinna's notches in place. */
static const double SMOOTHING_OCTAVES = 1.0 / 3;
/* Against the set's level from 500 Hz to 4 kHz; more would raise the measurement's noise. */
static const double LARGEST_BOOST_DB = 24, MIDDLE_FROM_HZ = 500, MIDDLE_TO_HZ = 4000;
/* A head is too small to shade waves this long, so the true response there is flat; a measurement
 * shows the loudspeaker's roll-off instead. */
static const double FLAT_BELOW_HZ = 120, MEASURED_ABOVE_HZ = 300;
enum { AVERAGING_STEP_DEG = 5 };

/* The mean power of both ears, chiefly over the front, where music is: the weight is a cardioid to
 * the fourth power, and halves at 47 degrees. Even steps keep the grid's density out of it. */
static void average_front(const HrtfSpectra *spectra, const HrtfSet *set, double *powers) {
    double total = 0;
    for (int azimuth_deg = -180; azimuth_deg < 180; azimuth_deg += AVERAGING_STEP_DEG) {
        const double weight = pow((1 + cos(radians(azimuth_deg))) / 2, 4);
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

bool hrtf_equalise(HrtfSpectra *spectra, const HrtfSet *set, Error *error) {
    Pool pool = {0};
    double *powers = POOL_TAKE(&pool, double, spectra->bin_count);
    if (!powers)
        return FAIL_MEMORY(error);
    average_front(spectra, set, powers);
    const double least = mean_between(spectra, powers, MIDDLE_FROM_HZ, MIDDLE_TO_HZ) /
                         pow(gain_from_db(LARGEST_BOOST_DB), 2);
    /* A triangle is half as high at half its reach. */
    const double spread = exp2(SMOOTHING_OCTAVES / 2) - exp2(-SMOOTHING_OCTAVES / 2);
    for (size_t bin = 0; bin < spectra->bin_count; bin++) {
        const double frequency_hz = (double)bin * spectra->bin_hz;
        const double power =
            mean_between(spectra, powers, frequency_hz * (1 - spread), frequency_hz * (1 + spread));
        const double common = log(fmax(power, least)) / 2;
        const double measured =
            smoothstep((frequency_hz - FLAT_BELOW_HZ) / (MEASURED_ABOVE_HZ - FLAT_BELOW_HZ));
        for (size_t row = 0; row < EAR_COUNT * set->measurement_count; row++) {
            float *value = &spectra->log_magnitudes[row][bin];
            *value = (float)(measured * (*value - common) + log(EAR_GAIN));
        }
    }
    pool_release(&pool);
    return true;
}
