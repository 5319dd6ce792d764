/* Groups one bin's independent components by geometry, which settles ICA's free order and scale. */
#ifndef WFSMIX_ANALYSIS_MICROPHONES_GROUPING_H
#define WFSMIX_ANALYSIS_MICROPHONES_GROUPING_H

#include "analysis/microphones/components.h"
#include "analysis/microphones/locate.h"

/* Gives each component to the source whose place it fits best, at the gain that a beam on that
 * source has for it, and sums them into a row per source. Component i started as source i. */
void grouping_estimate(float *estimates, const Components *components, const Antenna *antenna,
                       const Findings *findings, double frequency_hz);

#endif
