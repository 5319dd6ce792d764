/* Which speakers play a source, how loud and when: the 2.5D driving function, less its filter. */
#ifndef WFSMIX_RENDER_WFS_APERTURE_H
#define WFSMIX_RENDER_WFS_APERTURE_H

#include "render/wfs/contour.h"

/* The level of a speaker this far away is the unit of all gains. */
#define UNIT_DISTANCE_M 2.0
/* Seats closer to a speaker count as this far from it, or they would outweigh all the others. */
#define CLOSEST_SEAT_M 0.5

/* Times are given as the distance that sound travels in them. */
typedef struct ApertureSettings {
    double audience_width_m, audience_depth_m;
    /* No speaker can play earlier than this before the source's wave reaches the seat. */
    double horizon_m;
    /* How much earlier than the speaker in the source's direction others may need to play. */
    double lead_m;
} ApertureSettings;

/* Indexed like the contour's points. The high band's gains give unit power at the seat when they
 * add incoherently; the equaliser does the rest. */
typedef struct Aperture {
    double low[MAX_SPEAKERS], high[MAX_SPEAKERS];
    double delay_m[MAX_SPEAKERS]; /* from the horizon on; not negative */
    double arrival_m;             /* at the seat: the horizon, unless that is too short */
} Aperture;

/* For a source in the crossing's direction, at a distance within reach; INFINITY is a plane wave.
 */
void aperture_compute(const ApertureSettings *settings, const Contour *contour,
                      const Crossing *crossing, double distance_m, Aperture *aperture);

#endif
