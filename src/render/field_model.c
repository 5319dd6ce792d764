#include "render/field_model.h"

#include "render/wfs/aperture.h"

#include <string.h>

#define SPEAKER_RADIUS_M 0.02 /* the pressure rises no further within it */

/* A Fibonacci lattice: a square grid would fall into step with the array's grating lobes. These are
 * not the seats that equalisers are fitted to. */
enum { SEATS = 55, SEAT_STEP = 34 };

void field_init(Field *field, const Array *array, double low_hz, double high_hz, size_t count) {
    field->array = array;
    field->step_hz = (high_hz - low_hz) / (double)count;
    field->first_hz = low_hz + field->step_hz / 2;
    field->frequency_count = count;
    memset(field->feeds, 0, count * sizeof *field->feeds);
}

void field_init_third(Field *field, const Array *array, double centre_hz, size_t count) {
    field_init(field, array, centre_hz * exp2(-1.0 / 6), centre_hz * exp2(1.0 / 6), count);
}

void field_drive(Field *field, const Driver *driver, const Drive *drive) {
    for (size_t i = 0; i < field->frequency_count; i++)
        drive_responses(driver, drive, field->first_hz + (double)i * field->step_hz,
                        field->feeds[i]);
}

/* The pressure at one frequency, and its parts weighted by the direction that each comes from: the
 * particle velocity, reversed, of waves that are locally plane. */
typedef struct Sample {
    double complex pressure, from_x, from_y;
} Sample;

static void sample(const Field *field, Point at, size_t count, Sample *samples) {
    const Array *array = field->array;
    memset(samples, 0, count * sizeof *samples);
    for (size_t n = 0; n < array->speaker_count; n++) {
        const Point offset = point_subtract(array->speakers[n].position, at);
        const double path_m = fmax(point_length(offset), SPEAKER_RADIUS_M);
        const Point from = point_scale(offset, 1 / path_m);
        const double complex per_hz = -2 * M_PI * I * path_m / array->sound_speed_m_s;
        const double complex step = count > 1 ? cexp(per_hz * field->step_hz) : 1;
        double complex travel = UNIT_DISTANCE_M / path_m * cexp(per_hz * field->first_hz);
        for (size_t i = 0; i < count; i++, travel *= step) {
            const double complex part = field->feeds[i][n] * travel;
            samples[i].pressure += part;
            samples[i].from_x += part * from.x;
            samples[i].from_y += part * from.y;
        }
    }
}

double complex field_pressure(const Field *field, Point at) {
    Sample first;
    sample(field, at, 1, &first);
    return first.pressure;
}

double field_power(const Field *field, Point at) {
    Sample samples[FIELD_MOST_FREQUENCIES];
    sample(field, at, field->frequency_count, samples);
    double power = 0;
    for (size_t i = 0; i < field->frequency_count; i++)
        power += creal(samples[i].pressure * conj(samples[i].pressure));
    return power / (double)field->frequency_count;
}

double field_direction_deg(const Field *field, Point at) {
    Sample samples[FIELD_MOST_FREQUENCIES];
    sample(field, at, field->frequency_count, samples);
    Point from = {0, 0};
    for (size_t i = 0; i < field->frequency_count; i++) {
        from.x += creal(conj(samples[i].pressure) * samples[i].from_x);
        from.y += creal(conj(samples[i].pressure) * samples[i].from_y);
    }
    return point_azimuth(from);
}

double field_direction_error_deg(const Field *field, Point at, Point source, bool plane) {
    const double true_deg = point_azimuth(plane ? source : point_subtract(source, at));
    return wrap_degrees(field_direction_deg(field, at) - true_deg);
}

double field_audience_power(const Field *field) {
    double power = 0;
    for (int seat = 0; seat < SEATS; seat++) {
        const double across = (seat + 0.5) / SEATS,
                     along = (seat * SEAT_STEP % SEATS + 0.5) / SEATS;
        power += field_power(field, (Point){field->array->audience_width_m * (across - 0.5),
                                            field->array->audience_depth_m * (along - 0.5)});
    }
    return power / SEATS;
}
