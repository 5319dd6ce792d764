/* A layout of microphones in a room, as plain data. */
#ifndef WFSMIX_SCENE_MICROPHONES_H
#define WFSMIX_SCENE_MICROPHONES_H

#include "base/geometry.h"

#include <stddef.h>

enum { MIN_MICROPHONES = 8, MAX_MICROPHONES = 64 };

/* Across a narrower layout, a wave from 3 m away differs from a plane one by under an eighth of a
 * period at 1 kHz, which is too little to tell its distance by. */
#define MIN_MICROPHONE_SPAN_M 1.0

/* Of a microphone whose height is not given: level with the sources. */
#define DEFAULT_MICROPHONE_HEIGHT_M 1.4

/* A Point with a height above the floor. */
typedef struct Place {
    double x, y, z;
} Place;

typedef struct Region {
    Place low, high;
} Region;

typedef struct Microphone {
    int channel; /* of the recording, from 1 */
    int group;   /* those of one group are mounted together, so their spacing is exact */
    Place place;
} Microphone;

typedef struct MicrophoneLayout {
    Microphone microphones[MAX_MICROPHONES]; /* no channel twice */
    size_t count;
    size_t channel_count; /* of the recording, which may have tracks that are no microphone's */
    Region search;        /* where sources are looked for */
    double sound_speed_m_s;
} MicrophoneLayout;

static inline Point place_point(Place place) {
    return (Point){place.x, place.y};
}

static inline double place_distance(Place a, Place b) {
    return hypot(point_distance(place_point(a), place_point(b)), a.z - b.z);
}

/* The largest distance between two microphones, seen from above. */
double microphones_span_m(const MicrophoneLayout *layout);

/* Whether that is at least MIN_MICROPHONE_SPAN_M. */
bool microphones_give_distances(const MicrophoneLayout *layout);

/* The widest angle between two microphones as seen from a point, from 0 to 180. */
double microphones_parallax_deg(const MicrophoneLayout *layout, Point from);

/* Whether they all stand on one line when seen from above, and so cannot tell its sides apart. If
 * they do, `on` is a point of the line and `front` the unit normal that points away from the origin
 * (or ahead, for a line through the origin). */
bool microphones_in_line(const MicrophoneLayout *layout, Point *on, Point *front);

/* The space among and around the microphones, at the heights of instruments and mouths. */
Region microphones_default_search(const MicrophoneLayout *layout);

#endif
