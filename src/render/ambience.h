/* Spreads a stereo ambience over several plane waves, so that it surrounds the listeners instead of
 * coming from two points. */
#ifndef WFSMIX_RENDER_AMBIENCE_H
#define WFSMIX_RENDER_AMBIENCE_H

#include "base/pool.h"

enum { AMBIENCE_WAVES = 6 };

/* After this long, what still rings is more than 100 dB down. */
#define AMBIENCE_TAIL_S 0.15

typedef struct Ambience Ambience;

/* Failure shows in the pool. */
Ambience *ambience_create(Pool *pool, int rate_hz);

/* Audio thread. One block of the two channels into one of each wave. */
void ambience_process(Ambience *ambience, const float *left, const float *right,
                      float *const waves[AMBIENCE_WAVES]);

/* Where a wave comes from, if the outermost come from `span_deg` to either side. */
double ambience_azimuth(size_t wave, double span_deg);

#endif
