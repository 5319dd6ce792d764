/* Makes music sound like itself through an HRTF set: its timbre, its bass and its loudness. */
#ifndef WFSMIX_RENDER_HEAD_HRTF_EQUALISER_H
#define WFSMIX_RENDER_HEAD_HRTF_EQUALISER_H

#include "render/head/hrtf_spectra.h"

/* At each ear, of a sound ahead. Two ears at -9 dB are 6 LU under one channel at 0 dB, which leaves
 * room for a source beside the head or close to it. */
#define EAR_GAIN 0.3544

/* Changes the magnitudes, by one curve for all directions and both ears. */
bool hrtf_equalise(HrtfSpectra *spectra, const HrtfSet *set, Error *error);

#endif
