/* With s from source to speaker, r from speaker to seat and phi against the speaker's normal, a
 * source behind the array has the gains cos(phi) sqrt(r / (s (r + s))) and the delays s / c. A
 * focused one has cos(phi) sqrt(r / (s |r - s|)) and -s / c, where |r - s| is taken at the point of
 * stationary phase, as the source's distance from the seat, and so is never 0. */
#include "render/wfs/aperture.h"

#include "base/numbers.h"

/* From this far, a wave is plane to 0.05 mm over 10 m of array. */
#define PLANE_DISTANCE_M 3e5
/* The high band has the rays that meet the audience, and fades out over about a Fresnel zone at its
 * lower edge: from this far inside the audience's border to this far outside. */
#define WINDOW_INSIDE_M 0.05
#define WINDOW_OUTSIDE_M 0.3
/* A speaker helps to focus if its ray runs towards the seat, and fully so from this cosine on. */
#define FOCUS_COSINE 0.5
/* Speakers fade out over this share of the lead as they near the horizon. */
#define HORIZON_FADE 0.4
/* What the two speakers in the source's direction keep, whatever else would silence them. */
#define LEAST_WEIGHT 0.25
/* How much stronger than the high band the low one may be. Added incoherently, it is more only
 * where the source's direction grazes the array, and would then exceed the equaliser's range. For a
 * source that is passing through it is added coherently: that holds the level while the aperture
 * changes faster than the equaliser follows. */
#define MOST_LOW_GAIN 3.0
/* While a source passes through the array, only speakers within so many zones of it play. */
#define PASSING_ZONES 4.0
#define OPENING_ZONES 2.0      /* of depth, over which the others then return */
#define WIDEST_ZONE_SHARE 0.15 /* of the array's distance */

/* Both formulas are singular on the array, and their delays have opposite signs. So within a zone
 * of one spacing either side, the gains are blended from two stand-ins that keep out of the zone,
 * and the sign of the delays turns over gradually. That would sweep the delays of distant speakers
 * very fast, so these are silent meanwhile. */
typedef struct Source {
    Point direction, position;
    double distance_m, zone_m;
    double behind;   /* 1 behind the array, 0 in front of it */
    double openness; /* 0 while only nearby speakers play */
    double behind_m, focus_m;
} Source;

static Source source_at(const Crossing *crossing, double distance_m) {
    Source source = {.direction = point_from_polar(crossing->azimuth_deg, 1),
                     .distance_m = fmin(distance_m, PLANE_DISTANCE_M),
                     .zone_m = fmin(crossing->spacing_m, WIDEST_ZONE_SHARE * crossing->distance_m)};
    source.position = point_scale(source.direction, source.distance_m);
    const double depth_m = source.distance_m - crossing->distance_m;
    source.behind = smoothstep(0.5 + depth_m / (2 * source.zone_m));
    source.openness = smoothstep((fabs(depth_m) / source.zone_m - 1) / OPENING_ZONES);
    source.behind_m = crossing->distance_m + hypot(fmax(depth_m, 0), source.zone_m);
    source.focus_m = crossing->distance_m - hypot(fmin(depth_m, 0), source.zone_m);
    return source;
}

/* Unlike fmax(), this compiles to one instruction. */
static inline double larger(double a, double b) {
    return a > b ? a : b;
}

/* How much of the high band a speaker gets whose ray runs along a unit vector. */
static inline double window(const ApertureSettings *settings, Point speaker, Point ray) {
    const double miss_m = fabs(speaker.x * ray.y - speaker.y * ray.x);
    const double half_width_m =
        (settings->audience_width_m * fabs(ray.y) + settings->audience_depth_m * fabs(ray.x)) / 2;
    return smoothstep((half_width_m + WINDOW_OUTSIDE_M - miss_m) *
                      (1 / (WINDOW_INSIDE_M + WINDOW_OUTSIDE_M)));
}

typedef struct Gains {
    double low, high;
} Gains;

/* Of one speaker, for one of the stand-ins, scaled to the same level at the seat for both. */
static inline __attribute__((always_inline)) Gains
stand_in_gains(const ApertureSettings *settings, const Source *source, bool focused,
               const ContourPoint *point, double weight, double nearness) {
    const double distance_m = focused ? source->focus_m : source->behind_m;
    const Point offset =
        point_subtract(point->position, point_scale(source->direction, distance_m));
    const double path_m = larger(point_length(offset), source->zone_m / 2);
    const Point ray = point_scale(offset, (focused ? -1 : 1) / path_m);
    weight *= larger(point_dot(ray, point->normal), 0);
    if (focused)
        weight *= smoothstep(-point_dot(ray, source->direction) / FOCUS_COSINE);
    if (weight == 0 && nearness == 0)
        return (Gains){0, 0};
    const double onward_m = focused ? distance_m : point->distance_m + path_m;
    const double gain = point->width_m * distance_m * sqrt(point->distance_m / (path_m * onward_m));
    const double least = LEAST_WEIGHT * nearness * point->facing;
    const double high = larger(window(settings, point->position, ray), nearness);
    return (Gains){gain * larger(weight * point->taper, least),
                   gain * larger(weight * high, least)};
}

static double nearness_of(const Crossing *crossing, size_t point) {
    return (point == crossing->point ? 1 - smoothstep(crossing->share) : 0) +
           (point == crossing->next ? smoothstep(crossing->share) : 0);
}

static void normalise(const Contour *contour, const Source *source, Aperture *aperture) {
    Gains powers = {0, 0};
    double low_sum = 0;
    for (size_t i = 0; i < contour->count; i++) {
        const double heard = UNIT_DISTANCE_M / contour->points[i].distance_m;
        low_sum += aperture->low[i] * heard;
        powers.low += (aperture->low[i] * heard) * (aperture->low[i] * heard);
        powers.high += (aperture->high[i] * heard) * (aperture->high[i] * heard);
    }
    const double high_scale = 1 / sqrt(powers.high);
    const double excess =
        high_scale * lerp(low_sum, sqrt(powers.low), source->openness) / MOST_LOW_GAIN;
    /* A limit with no corner, which a moving source would turn into a click. */
    const double low_scale = high_scale / sqrt(sqrt(1 + excess * excess * excess * excess));
    for (size_t i = 0; i < contour->count; i++) {
        aperture->low[i] *= low_scale;
        aperture->high[i] *= high_scale;
    }
}

void aperture_compute(const ApertureSettings *settings, const Contour *contour,
                      const Crossing *crossing, double distance_m, Aperture *aperture) {
    const Source source = source_at(crossing, distance_m);
    aperture->arrival_m = fmax(settings->horizon_m, crossing->distance_m + settings->lead_m);
    const double per_fade_m = 1 / (HORIZON_FADE * settings->lead_m);
    for (size_t i = 0; i < contour->count; i++) {
        const ContourPoint *point = &contour->points[i];
        const double path_m = point_distance(point->position, source.position);
        const double delay_m =
            aperture->arrival_m + (2 * source.behind - 1) * path_m - source.distance_m;
        double weight = smoothstep(delay_m * per_fade_m);
        if (source.openness < 1)
            weight *=
                lerp(smoothstep((PASSING_ZONES - path_m / source.zone_m) / 2), 1, source.openness);
        const double nearness = nearness_of(crossing, i);
        Gains behind = {0, 0}, focused = {0, 0};
        if (source.behind > 0)
            behind = stand_in_gains(settings, &source, false, point, weight, nearness);
        if (source.behind < 1)
            focused = stand_in_gains(settings, &source, true, point, weight, nearness);
        aperture->low[i] = lerp(focused.low, behind.low, source.behind);
        aperture->high[i] = lerp(focused.high, behind.high, source.behind);
        aperture->delay_m[i] = larger(delay_m, 0);
    }
    normalise(contour, &source, aperture);
}
