#include "io/sofa_grid.h"

#include "base/numbers.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* Further from the plane, the pinna's cues are those of another place. */
static const double STEEPEST_DEG = 30;
/* Two measurements this close in azimuth count as one. */
static const double SAME_AZIMUTH_DEG = 0.25;
/* What a measurement at half the distance loses, in the cosine that ranks them: some 15 degrees. */
static const double NEARNESS_PENALTY = 0.05;
/* With fewer there is nothing to tell left, right and ahead apart. */
enum { FEWEST_DIRECTIONS = 3 };

typedef struct Direction {
    size_t index;
    Point level;      /* the unit vector towards the source, without its height */
    double advantage; /* for its distance */
} Direction;

const char *sofa_attribute(const struct MYSOFA_ATTRIBUTE *attributes, const char *name) {
    for (; attributes; attributes = attributes->next)
        if (attributes->name && attributes->value && strcmp(attributes->name, name) == 0)
            return attributes->value;
    return "";
}

static bool has_type(const SofaArray *array, const char *type) {
    return strcasecmp(sofa_attribute(array->attributes, "Type"), type) == 0;
}

SofaPoint sofa_point(const SofaArray *array, size_t row) {
    const float *values = array->values + 3 * (row % (array->elements / 3));
    if (!has_type(array, "spherical"))
        return (SofaPoint){values[0], values[1], values[2]};
    const double level_m = values[2] * cos(radians(values[1]));
    return (SofaPoint){level_m * cos(radians(values[0])), level_m * sin(radians(values[0])),
                       values[2] * sin(radians(values[1]))};
}

static SofaPoint point_or(const SofaArray *array, size_t row, SofaPoint otherwise) {
    return array->values && array->elements >= 3 ? sofa_point(array, row) : otherwise;
}

static bool check_sources(const SofaFile *file, Error *error) {
    const SofaArray *sources = &file->SourcePosition;
    if (!sources->values || (sources->elements != 3 && sources->elements != 3 * (size_t)file->M))
        return FAIL(error, "SourcePosition is missing, or lacks a place for each measurement");
    if (!has_type(sources, "spherical") && !has_type(sources, "cartesian"))
        return FAIL(error, "the Type of SourcePosition is neither spherical nor cartesian");
    return true;
}

/* As the head sees it, since some sets turn the head rather than move the source. */
static bool find_direction(const SofaFile *file, size_t index, Direction *direction, Error *error) {
    const SofaPoint source = sofa_point(&file->SourcePosition, index);
    const SofaPoint head = point_or(&file->ListenerPosition, index, (SofaPoint){0});
    const SofaPoint view = point_or(&file->ListenerView, index, (SofaPoint){.front = 1});
    const Point level = {head.left - source.left, source.front - head.front};
    const double distance_m = hypot(point_length(level), source.up - head.up);
    const double azimuth_deg =
        point_azimuth(level) - point_azimuth((Point){-view.left, view.front});
    if (!isfinite(distance_m) || !isfinite(azimuth_deg) || distance_m == 0)
        return FAIL(error, "measurement %zu has no direction: its SourcePosition is %s", index + 1,
                    distance_m == 0 ? "the listener's" : "not finite");
    *direction = (Direction){index, point_from_polar(azimuth_deg, point_length(level) / distance_m),
                             NEARNESS_PENALTY * log(distance_m)};
    return true;
}

static SofaRingMember nearest_member(const Direction *directions, size_t count,
                                     double azimuth_deg) {
    const Point wanted = point_from_polar(azimuth_deg, 1);
    const Direction *best = directions;
    double best_score = -INFINITY;
    for (size_t i = 0; i < count; i++) {
        const double score = point_dot(directions[i].level, wanted) + directions[i].advantage;
        if (score > best_score) {
            best_score = score;
            best = &directions[i];
        }
    }
    /* Down its cone of confusion, which keeps the component along the ears' axis. */
    const double across = clamp(best->level.x, -1, 1);
    const Point in_plane = {across, copysign(sqrt(1 - across * across), best->level.y)};
    return (SofaRingMember){best->index, point_azimuth(in_plane)};
}

static void ring_insert(SofaRing *ring, SofaRingMember member) {
    size_t place = 0;
    for (size_t i = 0; i < ring->count; i++) {
        const double other_deg = ring->members[i].azimuth_deg;
        if (fabs(wrap_degrees(other_deg - member.azimuth_deg)) < SAME_AZIMUTH_DEG)
            return;
        place += other_deg < member.azimuth_deg;
    }
    memmove(&ring->members[place + 1], &ring->members[place],
            (ring->count++ - place) * sizeof member);
    ring->members[place] = member;
}

static bool fill_ring(const SofaFile *file, Direction *directions, SofaRing *ring, Error *error) {
    size_t count = 0;
    for (size_t index = 0; index < file->M; index++) {
        if (!find_direction(file, index, &directions[count], error))
            return false;
        count += point_length(directions[count].level) >= cos(radians(STEEPEST_DEG));
    }
    ring->count = 0;
    for (int step = 0; count > 0 && step < SOFA_RING_CAPACITY; step++)
        ring_insert(ring, nearest_member(directions, count, 360.0 * step / SOFA_RING_CAPACITY));
    if (ring->count < FEWEST_DIRECTIONS)
        return FAIL(error,
                    "it has %zu azimuths within %g degrees of the horizontal plane; use a set with "
                    "at least %d",
                    ring->count, STEEPEST_DEG, FEWEST_DIRECTIONS);
    return true;
}

bool sofa_find_ring(const SofaFile *file, SofaRing *ring, Error *error) {
    if (!check_sources(file, error))
        return false;
    Direction *directions = calloc(file->M, sizeof *directions);
    const bool found = directions ? fill_ring(file, directions, ring, error) : FAIL_MEMORY(error);
    free(directions);
    return found;
}
