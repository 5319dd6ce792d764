/* Turns a recording of the sweeps into impulse responses, and finds the plan in them. */
#ifndef WFSMIX_ANALYSIS_CALIBRATION_RESPONSES_H
#define WFSMIX_ANALYSIS_CALIBRATION_RESPONSES_H

#include "analysis/calibration/calibration.h"
#include "analysis/calibration/sweeps.h"
#include "base/pool.h"

/* The recording with each sweep turned into an impulse at its start, limited to a band with no
 * shift in phase. The samples come from the pool. */
bool responses_deconvolve(const MonoRecording *recording, double low_hz, double high_hz, Pool *pool,
                          MonoRecording *responses, Error *error);

/* Zero outside the recording. */
static inline float responses_at(const MonoRecording *responses, long frame) {
    return frame >= 0 && (size_t)frame < responses->frames ? responses->samples[frame] : 0;
}

/* When each of the plan's sweeps should arrive in the recording, to within 20 ms. That may be
 * before its start or after its end. */
bool responses_locate(const MonoRecording *responses, const SweepPlan *plan, const Array *array,
                      double *arrivals_s, Error *error);

/* The typical RMS value shortly before the arrivals, when the room has had longest to fall silent.
 */
double responses_noise(const MonoRecording *responses, const double *arrivals_s, size_t count);

/* Reorders the values. */
double median_of(double *values, size_t count);

#endif
