/* The first milliseconds of each speaker's response, before any reflection: when they come, how
 * strong they are, and which way up. */
#ifndef WFSMIX_ANALYSIS_CALIBRATION_DIRECT_SOUND_H
#define WFSMIX_ANALYSIS_CALIBRATION_DIRECT_SOUND_H

#include "analysis/calibration/calibration.h"

/* Small speakers play all of this band, and a window that shuts out the floor resolves it. */
#define DIRECT_LOW_HZ 250.0
#define DIRECT_HIGH_HZ 8000.0

typedef struct DirectSound {
    double time_s;
    double peak;
    bool heard; /* set by the caller; the others are not compared */
    double level_db;
    bool inverted; /* against one of the others */
} DirectSound;

/* The first strong peak near `expected_s`, which need not be the strongest. */
DirectSound direct_sound_find(const MonoRecording *responses, double expected_s);

/* Matches each with the mean of all, which gives polarities, and times to about a microsecond on a
 * common but arbitrary origin. The speakers' own response and the microphone's cancel. */
void direct_sounds_compare(const MonoRecording *responses, DirectSound *sounds, size_t count);

#endif
