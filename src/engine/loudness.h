/* Loudness normalisation by EBU R 128. */
#ifndef WFSMIX_ENGINE_LOUDNESS_H
#define WFSMIX_ENGINE_LOUDNESS_H

#include "base/reporter.h"
#include "engine/settings.h"

/* The gain that brings one track to `settings->loudness_lufs`, found by a pass over all of it. */
bool loudness_gain(const char *input, const Settings *settings, const Reporter *reporter,
                   double *gain_db, Error *error);

#endif
