/* What an array can do, as figures for its user. */
#ifndef WFSMIX_RENDER_ARRAY_TRAITS_H
#define WFSMIX_RENDER_ARRAY_TRAITS_H

#include "scene/array.h"

/* The azimuths clockwise from one to the other. The first is from -180 to 180; the second is not
 * below it, and so passes 180 in a sector that reaches behind the seat. */
typedef struct Sector {
    double from_deg, to_deg;
} Sector;

typedef struct ArrayTraits {
    double spacing_m;   /* the median distance to a speaker's nearest neighbour; 0 if it has none */
    double aliasing_hz; /* half a wavelength per spacing; 0 without a spacing */
    bool surrounds;     /* every azimuth is in reach: one sector, from -180 to 180 */
    Sector sectors[MAX_SPEAKERS]; /* where objects can stand, seen from the reference seat */
    size_t sector_count;
    double nearest_m; /* how close to the seat a focused source comes, in the best direction */
} ArrayTraits;

/* Subwoofers do not count; muted speakers count for the spacing only. */
void array_traits(const Array *array, ArrayTraits *traits);

#endif
