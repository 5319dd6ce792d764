/* Moves the old votes of an instrument along with it, so that a drifting pan leaves no trail. */
#ifndef WFSMIX_ANALYSIS_STEREO_DRIFT_H
#define WFSMIX_ANALYSIS_STEREO_DRIFT_H

#include "analysis/stereo/voter.h"

/* Shifts each sharp peak of `lasting` onto the sharp peak of `recent` that lies near it. */
void drift_follow(Poll *lasting, const PanHistogram *recent);

#endif
