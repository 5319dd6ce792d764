/* The array's own response over the audience, and the curve that makes it flat. */
#ifndef WFSMIX_RENDER_WFS_AUDIENCE_H
#define WFSMIX_RENDER_WFS_AUDIENCE_H

#include "base/pool.h"
#include "dsp/equaliser.h"
#include "render/drive.h"

typedef struct Audience Audience;

/* The bands of a drive are split at `split_hz`. It lives in the pool; NULL if that failed. */
Audience *audience_create(const Array *array, double rate_hz, double split_hz,
                          const Equaliser *equaliser, Pool *pool);

/* The curve, for equaliser_fit(), that gives a placed drive the level of an ideal source in every
 * third of an octave, averaged in power over the seats. Suits the audio thread. */
void audience_correction(Audience *audience, const Drive *drive, float log_gains[EQUALISER_POINTS]);

#endif
