#include "scene/hrtf_set.h"

#include "base/geometry.h"

/* From 0 up to, but without, 360. */
static double clockwise_deg(double from_deg, double to_deg) {
    return fmod(to_deg - from_deg + 360, 360);
}

HrtfNeighbours hrtf_set_neighbours(const HrtfSet *set, double azimuth_deg) {
    const size_t count = set->measurement_count;
    azimuth_deg = wrap_degrees(azimuth_deg);
    size_t passed = 0;
    while (passed < count && set->measurements[passed].azimuth_deg <= azimuth_deg)
        passed++;
    HrtfNeighbours found = {.before = (passed ? passed : count) - 1,
                            .after = passed < count ? passed : 0};
    const double before_deg = set->measurements[found.before].azimuth_deg;
    const double gap_deg = clockwise_deg(before_deg, set->measurements[found.after].azimuth_deg);
    found.share = gap_deg > 0 ? clockwise_deg(before_deg, azimuth_deg) / gap_deg : 0;
    return found;
}

const HrtfMeasurement *hrtf_set_nearest(const HrtfSet *set, double azimuth_deg) {
    const HrtfNeighbours found = hrtf_set_neighbours(set, azimuth_deg);
    return &set->measurements[found.share <= 0.5 ? found.before : found.after];
}
