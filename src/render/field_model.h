/* What speakers make of their feeds in a free field, each one a point source.
 *
 * Pressures are scaled so that one speaker 2 m away gives its own signal: an object at 0 dB and the
 * reference distance should have a magnitude of 1 at the seat. Time goes as exp(j omega t). */
#ifndef WFSMIX_RENDER_FIELD_MODEL_H
#define WFSMIX_RENDER_FIELD_MODEL_H

#include "render/drive.h"

enum { FIELD_MOST_FREQUENCIES = 48 };

/* Every speaker's feed at evenly spaced frequencies. It is too large for a small stack. */
typedef struct Field {
    const Array *array; /* borrowed */
    double first_hz, step_hz;
    size_t frequency_count;
    double complex feeds[FIELD_MOST_FREQUENCIES][MAX_SPEAKERS];
} Field;

/* Silent, at the middles of `count` equal parts of a band. */
void field_init(Field *field, const Array *array, double low_hz, double high_hz, size_t count);

/* The third of an octave around a frequency. */
void field_init_third(Field *field, const Array *array, double centre_hz, size_t count);

/* Sets the feeds to those of a drive, from a driver of the field's array. */
void field_drive(Field *field, const Driver *driver, const Drive *drive);

/* At the first frequency. */
double complex field_pressure(const Field *field, Point at);

/* The mean over the frequencies. */
double field_power(const Field *field, Point at);

/* The azimuth that the active intensity comes from, summed over the frequencies. */
double field_direction_deg(const Field *field, Point at);

/* By how much that misses a source's true direction, to the right. */
double field_direction_error_deg(const Field *field, Point at, Point source, bool plane);

/* The mean power over seats spread evenly over the array's audience. */
double field_audience_power(const Field *field);

#endif
