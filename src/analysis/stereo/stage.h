/* One pass of the multichannel Wiener filter over a mix, at one length of frame. */
#ifndef WFSMIX_ANALYSIS_STEREO_STAGE_H
#define WFSMIX_ANALYSIS_STEREO_STAGE_H

#include "analysis/stereo/tape.h"
#include "analysis/stereo/timeline.h"
#include "base/error.h"

/* The tapes and the timeline outlive the stage. */
typedef struct StageSettings {
    int rate_hz;
    size_t size; /* of a frame; they overlap by half */
    bool causal; /* smooths over past frames only, and so waits for one hop less */
    const Tape *mix;
    const Timeline *timeline;
    /* An earlier stage's objects, or NULL. As far as its band reaches, their powers are the
     * variances; elsewhere these are fitted to the mix. */
    const Tape *guide;
    Tape *objects;
    /* So many frames of the mix make one on these tapes, which then hold only the lowest band. */
    size_t guide_step, object_step;
} StageSettings;

typedef struct Stage Stage;

Stage *stage_create(const StageSettings *settings, Error *error);
void stage_destroy(Stage *stage);

/* How far the mix, the timeline and the guide let it go now. */
int64_t stage_reach(const Stage *stage);

/* Goes on to a reach. Meanwhile other threads may write further on in the stage's inputs. */
void stage_run(Stage *stage, int64_t reach);

#endif
