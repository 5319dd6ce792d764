/* Where a sound is, as a head hears it. */
#ifndef WFSMIX_RENDER_HEAD_BEARING_H
#define WFSMIX_RENDER_HEAD_BEARING_H

#include "base/numbers.h"
#include "render/renderer.h"

/* Nearer than this, the cues for direction fade, so that a sound can pass through the head without
 * jumping from one ear to the other. */
#define BEARING_FADES_WITHIN_M 0.3

typedef struct Bearing {
    double azimuth_deg; /* from the nose; not wrapped */
    double clarity;     /* 1, falling to 0 in the middle of the head, which sounds like ahead */
} Bearing;

static inline Bearing bearing_of(Point position, Pose listener) {
    const Point offset = point_subtract(position, listener.position);
    return (Bearing){point_azimuth(offset) - listener.yaw_deg,
                     smoothstep(point_length(offset) / BEARING_FADES_WITHIN_M)};
}

/* A plane wave comes from one direction at every seat. */
static inline Bearing bearing_of_voice(const Voice *voice, Pose listener) {
    return voice->plane ? (Bearing){point_azimuth(voice->position) - listener.yaw_deg, 1}
                        : bearing_of(voice->position, listener);
}

static inline bool bearing_equal(Bearing a, Bearing b) {
    return a.azimuth_deg == b.azimuth_deg && a.clarity == b.clarity;
}

static inline bool pose_equal(Pose a, Pose b) {
    return point_equal(a.position, b.position) && a.yaw_deg == b.yaw_deg;
}

#endif
