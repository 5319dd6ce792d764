#include "analysis/stereo/pans.h"

#include "scene/laws.h"

/* The gains are (cos angle, sin angle). */
static Pan pan_of(double angle_rad) {
    return (Pan){(float)cos(angle_rad), (float)sin(angle_rad), (float)cos(2 * angle_rad),
                 (float)sin(2 * angle_rad)};
}

void panned_slots_set(PannedSlots *panned, const Layout *layout) {
    Pans *pans = &panned->pans;
    double leftmost_rad = M_PI / 2, rightmost_rad = 0;
    pans->count = 0;
    for (size_t slot = 0; slot < MAX_OBJECTS; slot++) {
        if (!layout->present[slot])
            continue;
        const PanGains gains = pan_gains(layout->azimuths_deg[slot], STEREO_WIDTH_DEG);
        const double angle_rad = atan2(gains.right, gains.left);
        leftmost_rad = fmin(leftmost_rad, angle_rad);
        rightmost_rad = fmax(rightmost_rad, angle_rad);
        panned->slots[pans->count] = slot;
        pans->objects[pans->count++] = pan_of(angle_rad);
    }
    pans->middle = pan_of((leftmost_rad + rightmost_rad) / 2);
    pans->reach = (float)cos(rightmost_rad - leftmost_rad);
}
