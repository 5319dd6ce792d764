/* Fixed filters from every microphone to every source, and how they are learnt. */
#ifndef WFSMIX_ANALYSIS_MICROPHONES_FILTERS_H
#define WFSMIX_ANALYSIS_MICROPHONES_FILTERS_H

#include "analysis/microphones/locate.h"
#include "base/pool.h"

/* Starts as {0}. */
typedef struct Filters {
    Pool pool;
    size_t source_count, microphone_count;
    size_t frame_size;
    size_t length; /* of a row over the bins */
    float *rows;   /* [microphone][source] */
    /* In the excerpts and in one unit: what each filter gave, and the microphones' mean. */
    double source_powers[MAX_FOUND_SOURCES], microphone_power;
} Filters;

static inline float *filters_row(const Filters *filters, size_t microphone, size_t source) {
    return filters->rows + 2 * filters->length * (microphone * filters->source_count + source);
}

/* By what to divide a recording's rate for its excerpts: nothing is learnt from ultrasound. */
int filters_decimation(int rate_hz);

/* For at least one source, and a recording at `decimation` times the excerpts' rate. Each filter
 * gives its source at the level that it has 1 m away, and at the time that it made its sound.
 * Needs lapack_acquire(). */
bool filters_learn(Filters *filters, const Excerpts *excerpts, int decimation,
                   const Findings *findings, const Crew *crew, Error *error);

void filters_clear(Filters *filters);

#endif
