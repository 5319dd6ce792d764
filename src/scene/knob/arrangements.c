#include "scene/knob/arrangements.h"

#include "base/numbers.h"
#include "scene/knob/search.h"

#include <stdlib.h>

enum { GRID_SIDE = 9 };
static const double GRID_STEP_M = 0.75;

void arrangement_grid(Point points[KNOB_GRID_POINTS]) {
    for (int row = 0; row < GRID_SIDE; row++)
        for (int column = -(GRID_SIDE / 2); column <= GRID_SIDE / 2; column++)
            if (row != 0 || column != 0)
                *points++ = (Point){GRID_STEP_M * column, GRID_STEP_M * row};
}

/* The stop from which the shortest path through a set of stops comes to its `last`. */
static size_t best_before(const double *lengths, double apart[][MAX_KNOB_STOPS], size_t count,
                          size_t set, size_t last, double *length) {
    const size_t rest = set & ~((size_t)1 << last);
    size_t best = last;
    *length = rest ? INFINITY : 0;
    for (size_t before = 0; before < count; before++) {
        if (rest >> before & 1 && lengths[rest * count + before] + apart[before][last] < *length) {
            *length = lengths[rest * count + before] + apart[before][last];
            best = before;
        }
    }
    return best;
}

/* The paper's Eq. 22, solved exactly by the method of Held and Karp. */
static bool find_order(const ArrangementSpace *space, const Seating *stops, size_t count,
                       size_t *order, Error *error) {
    double apart[MAX_KNOB_STOPS][MAX_KNOB_STOPS] = {{0}};
    for (size_t a = 0; a < count; a++)
        for (size_t b = 0; b < count; b++)
            apart[a][b] = search_distance_m(space, &stops[a], &stops[b]);
    const size_t all = ((size_t)1 << count) - 1;
    double *lengths = calloc((all + 1) * count, sizeof *lengths); /* by set and last stop */
    if (!lengths)
        return FAIL_MEMORY(error);
    for (size_t set = 1; set <= all; set++)
        for (size_t last = 0; last < count; last++)
            if (set >> last & 1)
                best_before(lengths, apart, count, set, last, &lengths[set * count + last]);
    size_t last = 0;
    for (size_t other = 1; other < count; other++)
        if (lengths[all * count + other] < lengths[all * count + last])
            last = other;
    for (size_t set = all, place = 0; place < count; place++) {
        double length;
        order[place] = last;
        last = best_before(lengths, apart, count, set, last, &length);
        set &= ~((size_t)1 << order[place]);
    }
    free(lengths);
    return true;
}

bool arrangements_choose(Arrangements *arrangements, const ArrangementSpace *space,
                         size_t stop_count, Error *error) {
    *arrangements = (Arrangements){.object_count = space->object_count};
    if (space->object_count == 0 || stop_count == 0)
        return true;
    Seating stops[MAX_KNOB_STOPS];
    size_t order[MAX_KNOB_STOPS];
    search_stops(space, stops, stop_count);
    if (!find_order(space, stops, stop_count, order, error))
        return false;
    arrangements->stop_count = stop_count;
    arrangements->candidate_count = search_candidate_count(space);
    arrangements->diagonality = search_diagonality(space, stops, stop_count);
    arrangements->random_diagonality = search_random_diagonality(space, stop_count);
    for (size_t stop = 0; stop < stop_count; stop++) {
        for (size_t object = 0; object < space->object_count; object++) {
            const Point point = seating_point(space, &stops[order[stop]], object);
            arrangements->stops[stop][object] = point;
            arrangements->bearings[stop][object] =
                (Bearing){point_azimuth(point), log(point_length(point))};
        }
    }
    return true;
}

/* The harmonic mean of the steps on either side, or flat at a turn (Fritsch and Butland). */
static double monotone_slope(double before, double at, double after) {
    const double product = (at - before) * (after - at);
    return product > 0 ? 2 * product / (after - before) : 0;
}

/* A cubic Hermite spline from `b` to `c` that stays between the two. */
static double spline(double a, double b, double c, double d, double share) {
    const double rest = 1 - share;
    return lerp(b, c, smoothstep(share)) +
           share * rest * (rest * monotone_slope(a, b, c) - share * monotone_slope(b, c, d));
}

/* Splines in x and y would cut through the head on the way from one ear's side to the other's. */
Point arrangements_position(const Arrangements *arrangements, size_t object, double setting) {
    const size_t last = arrangements->stop_count - 1;
    const double place = clamp(setting, 0, 1) * (double)last;
    const size_t from = min_size((size_t)place, last - 1);
    const size_t near[4] = {from ? from - 1 : 0, from, from + 1, min_size(from + 2, last)};
    Bearing at[4];
    for (size_t i = 0; i < 4; i++)
        at[i] = arrangements->bearings[near[i]][object];
    const double share = place - (double)from;
    return point_from_polar(
        spline(at[0].azimuth_deg, at[1].azimuth_deg, at[2].azimuth_deg, at[3].azimuth_deg, share),
        exp(spline(at[0].log_distance, at[1].log_distance, at[2].log_distance, at[3].log_distance,
                   share)));
}
