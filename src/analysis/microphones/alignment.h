/* Measures how much later than the layout says a source's sound reaches each patch. A centimetre
 * is half a wavelength at 17 kHz, so with delays from a tape measure alone, beams would lose the
 * treble. */
#ifndef WFSMIX_ANALYSIS_MICROPHONES_ALIGNMENT_H
#define WFSMIX_ANALYSIS_MICROPHONES_ALIGNMENT_H

#include "analysis/microphones/voters.h"

/* Corrects the arrival's delays so that the voters add up in phase over all patches. `claims`
 * says for each voter how surely it is this source's, from 0 to 1. */
bool alignment_correct(Arrival *arrival, const Voters *voters, const float *claims, Error *error);

#endif
