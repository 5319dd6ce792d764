/* Loudness normalisation by EBU R 128. */
#ifndef WFSMIX_ENGINE_LOUDNESS_H
#define WFSMIX_ENGINE_LOUDNESS_H

#include "base/reporter.h"
#include "engine/settings.h"

/* The gain that brings one track to `settings->loudness_lufs`, found by a pass over all of it.
 * `settings->gain_db` plays no part, and goes on top. */
bool loudness_gain(const char *input, const Settings *settings, const Reporter *reporter,
                   double *gain_db, Error *error);

/* The same in steps, for albums. A finished measurement takes about 20 kB, however long the track.
 * Of the reporter only progress is used, since rendering will give the notices. */
typedef struct Loudness Loudness;

/* Of a track as these settings render it at a gain of 0 dB, before the limiter. */
Loudness *loudness_of_track(const char *input, const Settings *settings, const Reporter *reporter,
                            Error *error);

/* Of an audio file as it is, folded down if need be. */
Loudness *loudness_of_file(const char *path, const Reporter *reporter, Error *error);

void loudness_destroy(Loudness *loudness);

/* Of tracks taken as one programme, leaving out those that are NULL. Minus infinity for silence,
 * and for less than 0.4 s. */
double loudness_integrated_lufs(Loudness *const *tracks, size_t count);

/* From a measured loudness to the settings' one. Where that cannot be done, a notice about `name`
 * says so. */
double loudness_correction_db(double measured_lufs, const Settings *settings, const char *name,
                              const Reporter *reporter);

#endif
