#include "analysis/stereo/pans.h"

#include "base/numbers.h"
#include "scene/laws.h"

/* Mean gaps between neighbours. */
#define ROOMY_GAP_DEG 11.0
#define CROWDED_GAP_DEG 8.0

/* The gains are (cos angle, sin angle). */
static Pan pan_of(double angle_rad) {
    return (Pan){(float)cos(angle_rad), (float)sin(angle_rad), (float)cos(2 * angle_rad),
                 (float)sin(2 * angle_rad)};
}

static double azimuth_of(double angle_rad) {
    return pan_azimuth((PanGains){cos(angle_rad), sin(angle_rad)}, STEREO_WIDTH_DEG);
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
    const double span_deg = azimuth_of(rightmost_rad) - azimuth_of(leftmost_rad);
    const double gap_deg = pans->count > 2 ? span_deg / (double)(pans->count - 1) : ROOMY_GAP_DEG;
    panned->crowding =
        (float)clamp((ROOMY_GAP_DEG - gap_deg) / (ROOMY_GAP_DEG - CROWDED_GAP_DEG), 0, 1);
    pans->middle = pan_of((leftmost_rad + rightmost_rad) / 2);
    pans->reach = (float)cos(rightmost_rad - leftmost_rad);
}
