#include "scene/microphones.h"

#define LINE_TOLERANCE_M 0.02
#define MIN_MARGIN_M 1.0
#define MIN_SEARCH_SIDE_M 6.0
#define LOWEST_SOURCE_M 0.4
#define HIGHEST_SOURCE_M 2.0

static Point point_of(const MicrophoneLayout *layout, size_t index) {
    return place_point(layout->microphones[index].place);
}

static double farthest_pair(const MicrophoneLayout *layout, Point *a, Point *b) {
    *a = *b = (Point){0, 0};
    for (size_t i = 0; i < layout->count; i++)
        for (size_t j = 0; j < i; j++)
            if (point_distance(point_of(layout, i), point_of(layout, j)) > point_distance(*a, *b)) {
                *a = point_of(layout, i);
                *b = point_of(layout, j);
            }
    return point_distance(*a, *b);
}

double microphones_span_m(const MicrophoneLayout *layout) {
    Point a, b;
    return farthest_pair(layout, &a, &b);
}

bool microphones_give_distances(const MicrophoneLayout *layout) {
    return microphones_span_m(layout) >= MIN_MICROPHONE_SPAN_M - 1e-9;
}

double microphones_parallax_deg(const MicrophoneLayout *layout, Point from) {
    double widest_deg = 0;
    for (size_t i = 0; i < layout->count; i++)
        for (size_t j = 0; j < i; j++) {
            const double between_deg = point_azimuth(point_subtract(point_of(layout, i), from)) -
                                       point_azimuth(point_subtract(point_of(layout, j), from));
            widest_deg = fmax(widest_deg, fabs(wrap_degrees(between_deg)));
        }
    return widest_deg;
}

bool microphones_in_line(const MicrophoneLayout *layout, Point *on, Point *front) {
    Point end;
    const double span_m = farthest_pair(layout, on, &end);
    if (span_m == 0)
        return false;
    *front = point_scale((Point){on->y - end.y, end.x - on->x}, 1 / span_m);
    for (size_t i = 0; i < layout->count; i++)
        if (fabs(point_dot(point_subtract(point_of(layout, i), *on), *front)) > LINE_TOLERANCE_M)
            return false;
    double side = point_dot(*on, *front);
    if (fabs(side) <= LINE_TOLERANCE_M)
        side = front->y != 0 ? front->y : front->x;
    *front = point_scale(*front, copysign(1, side));
    return true;
}

/* Sources stand inside a ring, but in front of a row: the thinner a layout, the more is added. */
static void widen(double *low, double *high, double span_m) {
    const double extent_m = *high - *low;
    const double margin_m =
        fmax(fmax(MIN_MARGIN_M, span_m - extent_m), (MIN_SEARCH_SIDE_M - extent_m) / 2);
    *low -= margin_m;
    *high += margin_m;
}

Region microphones_default_search(const MicrophoneLayout *layout) {
    Region box = {{INFINITY, INFINITY, 0}, {-INFINITY, -INFINITY, -INFINITY}};
    for (size_t i = 0; i < layout->count; i++) {
        const Place place = layout->microphones[i].place;
        box.low = (Place){fmin(box.low.x, place.x), fmin(box.low.y, place.y), 0};
        box.high = (Place){fmax(box.high.x, place.x), fmax(box.high.y, place.y),
                           fmax(box.high.z, place.z)};
    }
    const double span_m = microphones_span_m(layout);
    widen(&box.low.x, &box.high.x, span_m);
    widen(&box.low.y, &box.high.y, span_m);
    /* Microphones that all have z = 0 may lie on the floor, or be level with the sources. */
    box.low.z = fmin(LOWEST_SOURCE_M, box.high.z);
    box.high.z = HIGHEST_SOURCE_M;
    return box;
}
