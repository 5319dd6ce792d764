/* A loudspeaker array as plain data. */
#ifndef WFSMIX_SCENE_ARRAY_H
#define WFSMIX_SCENE_ARRAY_H

#include "base/bounds.h"
#include "base/geometry.h"

#include <stddef.h>

enum { MAX_TRIM_DELAY_MS = 100, MAX_TRIM_GAIN_DB = 40 };

typedef struct Speaker {
    int channel; /* from 1 */
    Point position;
    double facing_deg; /* the azimuth that it points to */
    /* Trims cancel faults of the hardware: they are applied to the feed, and models of the sound
     * take the trimmed speaker to be ideal. The delay may be negative. */
    double gain_db, delay_ms;
    bool invert;
    bool mute;
    bool subwoofer;
} Speaker;

typedef struct Array {
    Speaker speakers[MAX_SPEAKERS]; /* in channel order; no channel twice */
    size_t speaker_count;
    double crossover_hz;                       /* shared by all subwoofers; 0 without any */
    double audience_width_m, audience_depth_m; /* the seats to tune for, around the origin */
    double sound_speed_m_s;
} Array;

/* No speakers, and the default audience and speed of sound. */
void array_init(Array *array);

/* The built-in array: 34 speakers 0.085 m apart, centred 2 m ahead, channel 1 leftmost. */
void array_init_reference(Array *array);

/* The highest channel in use. */
size_t array_channel_count(const Array *array);

#endif
