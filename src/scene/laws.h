/* The panning and distance laws that analysers and renderers share. */
#ifndef WFSMIX_SCENE_LAWS_H
#define WFSMIX_SCENE_LAWS_H

#include "base/geometry.h"

typedef struct PanGains {
    double left, right;
} PanGains;

/* The tangent law, tan(azimuth) = tan(width) (right - left) / (right + left), with gains of unit
 * norm. Beyond the width the pan is hard; behind the listener it mirrors the front. */
PanGains pan_gains(double azimuth_deg, double width_deg);

/* Its inverse (inverse VBAP), for gains of any norm that are not negative. */
double pan_azimuth(PanGains gains, double width_deg);

/* The azimuth that has the same pan gains over another width. Beyond the width, the excess is kept.
 */
double pan_rewiden(double azimuth_deg, double from_width_deg, double to_width_deg);

/* Level at the reference seat: 1 / distance, 1 at the reference, and no rise within half of it. */
static inline double distance_gain(double distance_m, double reference_m) {
    return reference_m / fmax(distance_m, reference_m / 2);
}

/* The same for an object straight on the head, which may come as close as 0.5 m. */
static inline double head_distance_gain(double distance_m, double reference_m) {
    return reference_m / fmax(distance_m, 0.5);
}

#endif
