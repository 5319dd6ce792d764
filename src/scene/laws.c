#include "scene/laws.h"

#include "base/numbers.h"

PanGains pan_gains(double azimuth_deg, double width_deg) {
    const double front_deg = degrees(asin(sin(radians(azimuth_deg))));
    const double ratio =
        tan(radians(clamp(front_deg, -width_deg, width_deg))) / tan(radians(width_deg));
    const double norm = sqrt(2 + 2 * ratio * ratio);
    return (PanGains){(1 - ratio) / norm, (1 + ratio) / norm};
}

double pan_azimuth(PanGains gains, double width_deg) {
    return degrees(
        atan2(tan(radians(width_deg)) * (gains.right - gains.left), gains.right + gains.left));
}

double pan_rewiden(double azimuth_deg, double from_width_deg, double to_width_deg) {
    if (from_width_deg == to_width_deg)
        return azimuth_deg;
    if (fabs(azimuth_deg) < from_width_deg)
        return pan_azimuth(pan_gains(azimuth_deg, from_width_deg), to_width_deg);
    /* The rest of the circle is stretched evenly, so that straight behind stays there. */
    const double excess = (fabs(azimuth_deg) - from_width_deg) / (180 - from_width_deg);
    return copysign(lerp(to_width_deg, 180, excess), azimuth_deg);
}
