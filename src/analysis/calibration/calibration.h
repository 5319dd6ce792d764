/* Finds an array's gain, delay and polarity trims in one microphone's recording of the sweeps. */
#ifndef WFSMIX_ANALYSIS_CALIBRATION_CALIBRATION_H
#define WFSMIX_ANALYSIS_CALIBRATION_CALIBRATION_H

#include "base/error.h"
#include "scene/array.h"

typedef struct MonoRecording {
    const float *samples;
    size_t frames;
    int rate_hz;
} MonoRecording;

typedef enum Finding {
    FINDING_MUTED, /* before, so not measured */
    FINDING_TRIMMED,
    FINDING_DEAD,   /* muted now */
    FINDING_SOUNDS, /* a subwoofer, whose trims stay: at one seat, the room decides its level */
} Finding;

typedef struct Calibration {
    Array array; /* with the new trims, which leave the median speaker as it is */
    Finding findings[MAX_SPEAKERS];
    double signal_to_noise_db; /* of the median speaker's impulse */
    double clock_error_ppm;    /* how much faster the recorder ran than the player */
    double delay_spread_ms;    /* between the largest and the smallest delay trim */
} Calibration;

/* The microphone stood at the reference seat. Refuses a recording that is silent, clipped, cut off,
 * too noisy or has lost samples; the message does not name it. */
bool calibration_measure(const Array *array, const MonoRecording *recording,
                         Calibration *calibration, Error *error);

#endif
