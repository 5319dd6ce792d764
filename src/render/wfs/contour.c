#include "render/wfs/contour.h"

#include "base/numbers.h"

#include <stdlib.h>

/* Panning bridges a gap of this angle whatever the spacing... */
#define BRIDGED_DEG 30.0
/* ...and up to this one if the array is as sparse as that anyway: a pair, a square, a triangle. */
#define SPARSE_BRIDGED_DEG 125.0
#define BRIDGED_SPACINGS 3.0
/* The share of a stretch, at each end, that fades out against diffraction at its edge. More
 * would cost the outer seats their direction. */
#define TAPER_SHARE 0.04
/* A speaker on the seat itself counts as this far ahead of it. */
#define LEAST_DISTANCE_M 0.05
/* Rounding must not put a position that was moved into reach out of it again. */
#define SLACK 1e-9

static ContourPoint point_of(const Speaker *speaker, size_t index) {
    ContourPoint point = {.speaker = index,
                          .position = speaker->position,
                          .normal = point_from_polar(speaker->facing_deg, 1)};
    if (point_length(point.position) < LEAST_DISTANCE_M)
        point.position = point_scale(point.normal, -LEAST_DISTANCE_M);
    point.azimuth_deg = point_azimuth(point.position);
    point.distance_m = point_length(point.position);
    point.facing = -point_dot(point.normal, point.position) / point.distance_m;
    return point;
}

static void keep_facing_points(Contour *contour) {
    size_t kept = 0;
    for (size_t i = 0; i < contour->count; i++)
        if (contour->points[i].facing > SLACK)
            contour->points[kept++] = contour->points[i];
    if (kept) {
        contour->count = kept;
        return;
    }
    for (size_t i = 0; i < contour->count; i++) {
        ContourPoint *point = &contour->points[i];
        point->normal = point_scale(point->position, -1 / point->distance_m);
        point->facing = 1;
    }
}

static void measure_spacings(Contour *contour) {
    for (size_t i = 0; i < contour->count; i++) {
        ContourPoint *point = &contour->points[i];
        for (size_t other = 0; other < contour->count; other++) {
            const double apart_m = point_distance(point->position, contour->points[other].position);
            if (apart_m > 0 && (point->spacing_m == 0 || apart_m < point->spacing_m))
                point->spacing_m = apart_m;
        }
    }
}

static int by_azimuth(const void *first, const void *second) {
    const ContourPoint *a = first, *b = second;
    if (a->azimuth_deg != b->azimuth_deg)
        return a->azimuth_deg < b->azimuth_deg ? -1 : 1;
    return a->speaker < b->speaker ? -1 : 1;
}

void contour_init(Contour *contour, const Array *array) {
    Contour sorted = {.count = 0};
    for (size_t i = 0; i < array->speaker_count; i++)
        if (!array->speakers[i].subwoofer)
            sorted.points[sorted.count++] = point_of(&array->speakers[i], i);
    keep_facing_points(&sorted);
    measure_spacings(&sorted);
    qsort(sorted.points, sorted.count, sizeof *sorted.points, by_azimuth);
    contour_without(contour, &sorted, (const bool[MAX_SPEAKERS]){0});
}

/* From 0 up to 360. */
static double clockwise_deg(double from_deg, double to_deg) {
    const double turn_deg = to_deg - from_deg;
    return turn_deg - 360 * floor(turn_deg / 360);
}

static bool are_joined(const ContourPoint *point, const ContourPoint *next) {
    const double gap_deg = clockwise_deg(point->azimuth_deg, next->azimuth_deg);
    return gap_deg <= BRIDGED_DEG ||
           (gap_deg <= SPARSE_BRIDGED_DEG &&
            point_distance(point->position, next->position) <=
                BRIDGED_SPACINGS * fmin(point->spacing_m, next->spacing_m));
}

static double joint_m(const ContourPoint *point, const ContourPoint *next) {
    return point->joined ? point_distance(point->position, next->position) : 0;
}

static void measure_widths(Contour *contour) {
    const size_t count = contour->count;
    for (size_t i = 0; i < count; i++) {
        ContourPoint *point = &contour->points[i];
        const double most_m = BRIDGED_SPACINGS * point->spacing_m;
        const double before_m = joint_m(&contour->points[(i + count - 1) % count], point);
        const double after_m = joint_m(point, &contour->points[(i + 1) % count]);
        point->width_m =
            (clamp(before_m, point->spacing_m, most_m) + clamp(after_m, point->spacing_m, most_m)) /
            2;
        point->width_m = point->width_m > 0 ? point->width_m : 1;
        point->taper = 1;
    }
}

static void taper_stretch(ContourPoint *points, size_t count) {
    double length_m = 0, along_m = 0;
    for (size_t i = 0; i < count; i++)
        length_m += points[i].width_m;
    for (size_t i = 0; i < count; i++) {
        const double middle_m = along_m + points[i].width_m / 2;
        points[i].taper =
            smoothstep(fmin(middle_m, length_m - middle_m) / (TAPER_SHARE * length_m));
        along_m += points[i].width_m;
    }
}

void contour_without(Contour *contour, const Contour *whole, const bool *muted) {
    const ContourPoint *live[MAX_SPEAKERS];
    size_t count = 0, start = 0;
    for (size_t i = 0; i < whole->count; i++)
        if (!muted[whole->points[i].speaker])
            live[count++] = &whole->points[i];

    bool joined[MAX_SPEAKERS];
    for (size_t i = 0; i < count; i++) {
        const bool full_turn = i + 1 == count && live[i]->azimuth_deg == live[0]->azimuth_deg;
        joined[i] = !full_turn && are_joined(live[i], live[(i + 1) % count]);
        if (!joined[i])
            start = (i + 1) % count;
    }
    contour->count = count;
    for (size_t i = 0; i < count; i++) {
        contour->points[i] = *live[(start + i) % count];
        contour->points[i].joined = joined[(start + i) % count];
        contour->points[i].azimuth_deg += start + i >= count ? 360 : 0;
    }
    measure_widths(contour);
    for (size_t first = 0, i = 0; i < count; i++)
        if (!contour->points[i].joined) {
            taper_stretch(contour->points + first, i + 1 - first);
            first = i + 1;
        }
}

static int by_value(const void *first, const void *second) {
    const double a = *(const double *)first, b = *(const double *)second;
    return (a > b) - (a < b);
}

double contour_spacing_m(const Contour *contour) {
    double spacings_m[MAX_SPEAKERS] = {0};
    for (size_t i = 0; i < contour->count; i++)
        spacings_m[i] = contour->points[i].spacing_m;
    qsort(spacings_m, contour->count, sizeof *spacings_m, by_value);
    return spacings_m[contour->count / 2];
}

double contour_aliasing_hz(const Contour *contour, double sound_speed_m_s) {
    const double spacing_m = contour_spacing_m(contour);
    return spacing_m > 0 ? sound_speed_m_s / (2 * spacing_m) : 0;
}

/* The last point whose azimuth is not above the given one. */
static size_t point_before(const Contour *contour, double azimuth_deg) {
    size_t low = 0, high = contour->count;
    while (high - low > 1) {
        const size_t middle = (low + high) / 2;
        if (contour->points[middle].azimuth_deg <= azimuth_deg)
            low = middle;
        else
            high = middle;
    }
    return low;
}

Crossing contour_cross(const Contour *contour, double azimuth_deg) {
    const double first_deg = contour->points[0].azimuth_deg;
    azimuth_deg = first_deg + clockwise_deg(first_deg, azimuth_deg);
    Crossing crossing = {.point = point_before(contour, azimuth_deg)};
    crossing.next = (crossing.point + 1) % contour->count;
    const ContourPoint *point = &contour->points[crossing.point];
    const ContourPoint *next = &contour->points[crossing.next];
    const double gap_deg = next->azimuth_deg + (crossing.next ? 0 : 360) - point->azimuth_deg;
    crossing.share = gap_deg > 0 ? (azimuth_deg - point->azimuth_deg) / gap_deg : 0;
    if (!point->joined) {
        const double end = crossing.share > 0.5 + SLACK;
        crossing.moved = fabs(crossing.share - end) > SLACK;
        crossing.share = end;
    }
    crossing.azimuth_deg = wrap_degrees(point->azimuth_deg + crossing.share * gap_deg);
    crossing.distance_m = lerp(point->distance_m, next->distance_m, crossing.share);
    crossing.spacing_m = lerp(point->width_m, next->width_m, crossing.share);
    return crossing;
}

Point contour_reach(const Crossing *crossing, Point position, bool plane) {
    const double distance_m = point_length(position);
    const double nearest_m = NEAREST_FOCUS_SHARE * crossing->distance_m;
    if (!crossing->moved && (plane || distance_m >= nearest_m - SLACK))
        return position;
    return point_from_polar(crossing->azimuth_deg, fmax(distance_m, nearest_m));
}
