/* The signal that measures an array: a sweep from each speaker in turn. Users keep recordings of
 * it, so no release may change it. */
#ifndef WFSMIX_ANALYSIS_CALIBRATION_SWEEPS_H
#define WFSMIX_ANALYSIS_CALIBRATION_SWEEPS_H

#include "base/error.h"
#include "scene/array.h"

enum { SWEEP_RATE_HZ = 48000, MAX_REPEATED_SWEEPS = 4 };

#define SWEEP_S 0.5

typedef struct Sweep {
    size_t speaker; /* index into Array.speakers */
    double start_s; /* a whole number of frames */
} Sweep;

/* The pauses are irregular, so a recording matches the plan at one offset only, even if the first
 * speakers are dead. A few speakers play again at the end, which measures the recorder's clock
 * against the player's. */
typedef struct SweepPlan {
    Sweep sweeps[MAX_SPEAKERS + MAX_REPEATED_SWEEPS];
    size_t count, first_repeat;
    double duration_s;
} SweepPlan;

/* Muted speakers are left out. */
bool sweep_plan_init(SweepPlan *plan, const Array *array, Error *error);

/* When its start reaches the reference seat from a faultless speaker. */
double sweep_arrival_s(const Sweep *sweep, const Array *array);

size_t sweep_frames(int rate_hz);

/* An exponential sweep from 40 Hz to 16 kHz, at any rate from 32 kHz on. */
void sweep_fill(float *samples, int rate_hz, double amplitude);

#endif
