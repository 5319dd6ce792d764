/* Two ears without HRTFs: a gain for each, and perhaps a delay. These are models a to d of Härmä
 * and van de Par, "Spatial track transition effects for headphone listening". */
#ifndef WFSMIX_RENDER_HEAD_BARE_EARS_H
#define WFSMIX_RENDER_HEAD_BARE_EARS_H

#include "dsp/gliding_delay.h"
#include "dsp/kernels/block.h"
#include "render/renderer.h"
#include "scene/hrtf_set.h"

typedef struct BareEars {
    bool level_cue; /* amplitude panning, equation 6 */
    bool time_cue;  /* a path to each ear through a transparent head, equation 8 */
    double frames_per_m;
    size_t latency_frames;
    const BlockKernels *blocks;
} BareEars;

typedef struct EarCues {
    double delays_frames[EAR_COUNT];
    float gains[EAR_COUNT];
} EarCues;

/* One voice's way to the two ears. */
typedef struct EarPaths {
    GlidingDelay lines[EAR_COUNT];
    EarCues cues; /* at the end of the last block */
} EarPaths;

BareEars bare_ears_make(bool level_cue, bool time_cue, int rate_hz);

/* Failure shows in the pool. */
void ear_paths_init(EarPaths *paths, const BareEars *model, Pool *pool);

/* Audio thread. Adds a block of a voice to both ears; its gain and distance law included. */
void bare_ears_add(const BareEars *model, EarPaths *paths, const Voice *voice, Pose listener,
                   float *const *ears);

#endif
