/* A quick look at a track before it plays: which objects it has, and their spectra. */
#ifndef WFSMIX_ENGINE_SURVEY_H
#define WFSMIX_ENGINE_SURVEY_H

#include "engine/source.h"

enum { SURVEY_FRAMES = 1024, SURVEY_BINS = SURVEY_FRAMES / 2 + 1 };

typedef struct Survey {
    size_t object_count; /* of an up-mix: the slots that were in use */
    int rate_hz;
    double spectra[MAX_OBJECTS][SURVEY_BINS]; /* power, in units that all objects share */
} Survey;

/* Opens the input a second time, and reads its first minute, or more of a stored scene. `survey`
 * starts zeroed. Nothing is reported but progress. */
bool survey_input(const char *input, const Settings *settings, const Reporter *reporter,
                  Survey *survey, Error *error);

/* An object's power under the K-weighting of ITU-R BS.1770, roughly. */
double survey_loudness(const Survey *survey, size_t object);

#endif
