/* Smooths a control that jumps: two one-pole filters in a row, stepped once a block. The value and
 * its slope are continuous, it never overshoots, and it ends exactly on its target. */
#ifndef WFSMIX_DSP_FOLLOWER_H
#define WFSMIX_DSP_FOLLOWER_H

#include "base/bounds.h"
#include "base/geometry.h"
#include "base/numbers.h"

typedef struct Pace {
    double share;      /* of the way, per block */
    double most_step;  /* per block */
    double settled_by; /* a remainder this small is skipped */
} Pace;

typedef struct Follower {
    double inner, value;
} Follower;

typedef struct PointFollower {
    Point inner, value;
} PointFollower;

/* Half way after 1.7 time constants, unless the top speed (units per second) holds it back. */
static inline Pace pace_make(int rate_hz, double time_constant_s, double top_speed,
                             double settled_by) {
    const double block_s = (double)BLOCK_FRAMES / rate_hz;
    return (Pace){1 - exp(-block_s / time_constant_s), top_speed * block_s, settled_by};
}

static inline Follower follower_at(double value) {
    return (Follower){value, value};
}

static inline double follow(Follower *follower, double target, const Pace *pace) {
    if (fabs(target - follower->value) + fabs(target - follower->inner) <= pace->settled_by) {
        *follower = follower_at(target);
        return target;
    }
    follower->inner +=
        clamp((target - follower->inner) * pace->share, -pace->most_step, pace->most_step);
    follower->value = lerp(follower->value, follower->inner, pace->share);
    return follower->value;
}

static inline PointFollower point_follower_at(Point point) {
    return (PointFollower){point, point};
}

static inline Point follow_point(PointFollower *follower, Point target, const Pace *pace) {
    const double way = point_distance(target, follower->inner);
    if (way + point_distance(target, follower->value) <= pace->settled_by) {
        *follower = point_follower_at(target);
        return target;
    }
    const double share = way * pace->share > pace->most_step ? pace->most_step / way : pace->share;
    follower->inner = point_lerp(follower->inner, target, share);
    follower->value = point_lerp(follower->value, follower->inner, pace->share);
    return follower->value;
}

#endif
