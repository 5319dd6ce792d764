#include "render/array_traits.h"

#include "render/wfs/contour.h"

static void list_sectors(const Contour *contour, ArrayTraits *traits) {
    traits->surrounds = contour->points[contour->count - 1].joined;
    if (traits->surrounds)
        traits->sectors[traits->sector_count++] = (Sector){-180, 180};
    for (size_t first = 0, i = 0; i < contour->count; i++) {
        if (contour->points[i].joined)
            continue;
        const double from_deg = wrap_degrees(contour->points[first].azimuth_deg);
        const double width_deg =
            contour->points[i].azimuth_deg - contour->points[first].azimuth_deg;
        traits->sectors[traits->sector_count++] = (Sector){from_deg, from_deg + width_deg};
        first = i + 1;
    }
}

void array_traits(const Array *array, ArrayTraits *traits) {
    Contour whole, live;
    bool muted[MAX_SPEAKERS];
    for (size_t i = 0; i < array->speaker_count; i++)
        muted[i] = array->speakers[i].mute;
    contour_init(&whole, array);
    contour_without(&live, &whole, muted);

    *traits = (ArrayTraits){.spacing_m = contour_spacing_m(&whole)};
    traits->aliasing_hz = contour_aliasing_hz(&whole, array->sound_speed_m_s);
    if (!live.count)
        return;
    list_sectors(&live, traits);
    traits->nearest_m = INFINITY;
    for (size_t i = 0; i < live.count; i++)
        traits->nearest_m =
            fmin(traits->nearest_m, NEAREST_FOCUS_SHARE * live.points[i].distance_m);
}
