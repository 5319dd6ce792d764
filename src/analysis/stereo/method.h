/* What a method of separation gives the separator: object signals, and where they stand. */
#ifndef WFSMIX_ANALYSIS_STEREO_METHOD_H
#define WFSMIX_ANALYSIS_STEREO_METHOD_H

#include "analysis/stereo/feed.h"
#include "analysis/stereo/timeline.h"

/* The first member of each method. */
typedef struct Method Method;
struct Method {
    Feed feed;
    Tape objects; /* a channel per slot */
    Timeline timeline;

    /* Does some more work, which in time moves `objects.end` on. The mix and the timeline still
     * hold what lies between the old end, less a block, and the new. Denormals are flushed. */
    void (*advance)(Method *method);
    void (*destroy)(Method *method);
};

/* Kamado and others, as published. */
Method *srv_create(const SeparatorSettings *settings, StereoInput input, Error *error);

/* Directions from a histogram, signals from multichannel Wiener filters. */
Method *wiener_create(const SeparatorSettings *settings, StereoInput input, Error *error);

#endif
