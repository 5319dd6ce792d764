/* A head's measured impulse responses round the horizontal plane, as plain data. */
#ifndef WFSMIX_SCENE_HRTF_SET_H
#define WFSMIX_SCENE_HRTF_SET_H

#include "base/pool.h"

typedef enum Ear { EAR_LEFT, EAR_RIGHT, EAR_COUNT } Ear;

/* One direction as the file has it: not equalised, scaled or resampled. */
typedef struct HrtfMeasurement {
    double azimuth_deg;                /* -180 to 180, positive to the right */
    const float *responses[EAR_COUNT]; /* HrtfSet.frames finite samples each */
    double delays_s[EAR_COUNT];        /* comes on top of any delay within the response */
} HrtfMeasurement;

typedef struct HrtfSet {
    double rate_hz;
    size_t frames;
    HrtfMeasurement *measurements; /* by strictly rising azimuth, in steps of any size */
    size_t measurement_count;      /* at least one */
    Pool pool;                     /* holds all of it, the set itself too */
} HrtfSet;

/* The measurement nearest to any azimuth. */
const HrtfMeasurement *hrtf_set_nearest(const HrtfSet *set, double azimuth_deg);

/* The measurements on either side of an azimuth, round the back if need be. */
typedef struct HrtfNeighbours {
    size_t before, after;
    double share; /* 0 at `before`, 1 at `after` */
} HrtfNeighbours;

HrtfNeighbours hrtf_set_neighbours(const HrtfSet *set, double azimuth_deg);

#endif
