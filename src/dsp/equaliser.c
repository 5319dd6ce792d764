/* Everything is laid out over the logarithm of the warped frequency, tan(pi frequency / rate), on
 * which a digital filter behaves like an analogue one. */
#include "dsp/equaliser.h"

#include "base/numbers.h"

#include <string.h>

#define LOWEST_POINT_HZ 20.0
#define HIGHEST_POINT_WARPED 12.0 /* 0.47 of the rate */
#define LOWEST_POLE_HZ 55.0
#define HIGHEST_POLE_HZ 18000.0
#define HIGHEST_POLE_SHARE 0.4 /* of the rate */
/* Above a third of the knee, poles and points lie this much closer together than below it. */
#define DETAIL_DENSITY 2.0
/* Keeps the weights of overlapping resonators from growing against each other. */
#define RIDGE 1e-6

enum { ROWS = 2 * EQUALISER_POINTS };

/* `count` values from `low` to `high`, closer together above `detail`. */
static void spread(double *values, int count, double low, double detail, double high) {
    detail = clamp(detail, low, high);
    const double sparse = detail - low, total = sparse + DETAIL_DENSITY * (high - detail);
    for (int i = 0; i < count; i++) {
        const double along = total * i / (count - 1);
        values[i] = along < sparse ? low + along : detail + (along - sparse) / DETAIL_DENSITY;
    }
}

static double log_warped(double frequency_hz, double rate_hz) {
    return log(tan(M_PI * fmin(frequency_hz / rate_hz, HIGHEST_POLE_SHARE)));
}

static void place_poles(Equaliser *equaliser, double rate_hz, double detail) {
    double poles[EQUALISER_RESONATORS];
    spread(poles, EQUALISER_RESONATORS, log_warped(LOWEST_POLE_HZ, rate_hz), detail,
           log_warped(HIGHEST_POLE_HZ, rate_hz));
    for (int k = 0; k < EQUALISER_RESONATORS; k++) {
        const double spacing = k ? poles[k] - poles[k - 1] : poles[1] - poles[0];
        equaliser->resonators[k] = resonator_design(exp(poles[k]), k ? spacing : M_SQRT1_2);
    }
}

/* The integral of ln coth(|u| / 2) / pi from 0 to `to`: the phase that a unit slope of the log gain
 * causes over that stretch (Bode's relation), by its series. */
static double bode_integral(double to) {
    if (to == 0)
        return 0;
    const double ratio = exp(-2 * fabs(to));
    double sum = M_PI * M_PI / 8, power = exp(-fabs(to));
    for (int odd = 1; power > 1e-7; odd += 2) {
        sum -= power / (odd * odd);
        power *= ratio;
    }
    return copysign(2 * sum / M_PI, to);
}

/* For a log gain that is straight between the points and level beyond them. */
static void prepare_phases(Equaliser *equaliser, const double *points) {
    memset(equaliser->phases, 0, sizeof equaliser->phases);
    for (int at = 0; at < EQUALISER_POINTS; at++)
        for (int i = 0; i + 1 < EQUALISER_POINTS; i++) {
            const double phase = (bode_integral(points[i + 1] - points[at]) -
                                  bode_integral(points[i] - points[at])) /
                                 (points[i + 1] - points[i]);
            equaliser->phases[i + 1][at] += (float)phase;
            equaliser->phases[i][at] -= (float)phase;
        }
}

/* Replaces the lower triangle of a positive definite matrix by its Cholesky factor. */
static void factorise(double matrix[EQUALISER_WEIGHTS][EQUALISER_WEIGHTS]) {
    for (int i = 0; i < EQUALISER_WEIGHTS; i++)
        for (int j = 0; j <= i; j++) {
            double rest = matrix[i][j];
            for (int k = 0; k < j; k++)
                rest -= matrix[i][k] * matrix[j][k];
            matrix[i][j] = i == j ? sqrt(rest) : rest / matrix[j][j];
        }
}

static void solve(double factor[EQUALISER_WEIGHTS][EQUALISER_WEIGHTS], double *vector) {
    for (int i = 0; i < EQUALISER_WEIGHTS; i++) {
        for (int k = 0; k < i; k++)
            vector[i] -= factor[i][k] * vector[k];
        vector[i] /= factor[i][i];
    }
    for (int i = EQUALISER_WEIGHTS - 1; i >= 0; i--) {
        for (int k = i + 1; k < EQUALISER_WEIGHTS; k++)
            vector[i] -= factor[k][i] * vector[k];
        vector[i] /= factor[i][i];
    }
}

static void basis_at(const Equaliser *equaliser, double complex unit_delay,
                     double complex basis[EQUALISER_WEIGHTS]) {
    basis[0] = 1;
    for (int k = 0; k < EQUALISER_RESONATORS; k++) {
        const ResonatorResponse states = resonator_response(equaliser->resonators[k], unit_delay);
        basis[1 + 2 * k] = states.band;
        basis[2 + 2 * k] = states.low;
    }
}

static void prepare_fit(Equaliser *equaliser, double rate_hz, double knee_hz) {
    double rows[ROWS][EQUALISER_WEIGHTS], emphasis[ROWS];
    for (int point = 0; point < EQUALISER_POINTS; point++) {
        const double frequency_hz = equaliser->frequencies_hz[point];
        double complex basis[EQUALISER_WEIGHTS];
        basis_at(equaliser, cexp(-2 * M_PI * I * frequency_hz / rate_hz), basis);
        for (int i = 0; i < EQUALISER_WEIGHTS; i++) {
            rows[2 * point][i] = creal(basis[i]);
            rows[2 * point + 1][i] = cimag(basis[i]);
        }
        /* Errors count relative to the expected gain. */
        emphasis[2 * point] = emphasis[2 * point + 1] = clamp(knee_hz / frequency_hz, 1, 16);
    }
    double normal[EQUALISER_WEIGHTS][EQUALISER_WEIGHTS] = {0};
    for (int i = 0; i < EQUALISER_WEIGHTS; i++) {
        for (int j = 0; j <= i; j++)
            for (int row = 0; row < ROWS; row++)
                normal[i][j] += emphasis[row] * rows[row][i] * rows[row][j];
        normal[i][i] *= 1 + RIDGE;
    }
    factorise(normal);
    memset(equaliser->fit, 0, sizeof equaliser->fit);
    for (int row = 0; row < ROWS; row++) {
        solve(normal, rows[row]);
        for (int i = 0; i < EQUALISER_WEIGHTS; i++)
            equaliser->fit[row][i] = (float)(emphasis[row] * rows[row][i]);
    }
}

void equaliser_init(Equaliser *equaliser, double rate_hz, double knee_hz) {
    const double detail = log_warped(knee_hz / 3, rate_hz);
    double points[EQUALISER_POINTS];
    spread(points, EQUALISER_POINTS, log_warped(LOWEST_POINT_HZ, rate_hz), detail,
           fmin(log(HIGHEST_POINT_WARPED), log_warped(HIGHEST_POLE_HZ, rate_hz) + 2));
    for (int i = 0; i < EQUALISER_POINTS; i++)
        equaliser->frequencies_hz[i] = atan(exp(points[i])) * rate_hz / M_PI;
    place_poles(equaliser, rate_hz, detail);
    prepare_phases(equaliser, points);
    prepare_fit(equaliser, rate_hz, knee_hz);
}

void equaliser_fit(const Equaliser *equaliser, const float log_gains[EQUALISER_POINTS],
                   float weights[EQUALISER_WEIGHTS]) {
    float phases[EQUALISER_POINTS] = {0}, sums[EQUALISER_PADDED_WEIGHTS] = {0};
    for (int point = 0; point < EQUALISER_POINTS; point++)
        for (int at = 0; at < EQUALISER_POINTS; at++)
            phases[at] += log_gains[point] * equaliser->phases[point][at];
    for (int point = 0; point < EQUALISER_POINTS; point++) {
        const float gain = expf(log_gains[point]);
        const float real = gain * cosf(phases[point]), imaginary = gain * sinf(phases[point]);
        for (int i = 0; i < EQUALISER_PADDED_WEIGHTS; i++)
            sums[i] +=
                real * equaliser->fit[2 * point][i] + imaginary * equaliser->fit[2 * point + 1][i];
    }
    memcpy(weights, sums, EQUALISER_WEIGHTS * sizeof *weights);
}

double complex equaliser_response(const Equaliser *equaliser,
                                  const float weights[EQUALISER_WEIGHTS],
                                  double complex unit_delay) {
    double complex basis[EQUALISER_WEIGHTS], sum = 0;
    basis_at(equaliser, unit_delay, basis);
    for (int i = 0; i < EQUALISER_WEIGHTS; i++)
        sum += weights[i] * basis[i];
    return sum;
}

float equaliser_advance(const Equaliser *equaliser, const float weights[EQUALISER_WEIGHTS],
                        EqualiserState *state, float in) {
    float sum = weights[0] * in;
    for (int k = 0; k < EQUALISER_RESONATORS; k++) {
        resonator_advance(equaliser->resonators[k], in, &state->band[k], &state->low[k]);
        sum += weights[1 + 2 * k] * state->band[k] + weights[2 + 2 * k] * state->low[k];
    }
    return sum;
}
