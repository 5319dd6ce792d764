/* Points and directions in the horizontal plane: metres, x right, y front, the reference seat at
 * the origin; azimuth and yaw in degrees, 0 ahead, positive to the right. */
#ifndef WFSMIX_BASE_GEOMETRY_H
#define WFSMIX_BASE_GEOMETRY_H

#include <math.h>
#include <stdbool.h>

#define DEFAULT_SOUND_SPEED_M_S 343.0
/* Air from far below freezing to far above any hall's heat. */
#define MIN_SOUND_SPEED_M_S 300.0
#define MAX_SOUND_SPEED_M_S 400.0

typedef struct Point {
    double x, y;
} Point;

/* Where a head is, and which way it looks. */
typedef struct Pose {
    Point position;
    double yaw_deg;
} Pose;

static inline double radians(double angle_deg) {
    return angle_deg * (M_PI / 180);
}

static inline double degrees(double angle_rad) {
    return angle_rad * (180 / M_PI);
}

/* The same direction, from -180 to 180. */
static inline double wrap_degrees(double angle_deg) {
    return remainder(angle_deg, 360);
}

/* Without the last digits that a trip through x and y leaves, for files that people edit. */
static inline double tidy_degrees(double angle_deg) {
    return round(angle_deg * 1e9) / 1e9;
}

static inline Point point_add(Point a, Point b) {
    return (Point){a.x + b.x, a.y + b.y};
}

static inline Point point_subtract(Point a, Point b) {
    return (Point){a.x - b.x, a.y - b.y};
}

static inline Point point_scale(Point point, double factor) {
    return (Point){point.x * factor, point.y * factor};
}

static inline Point point_lerp(Point from, Point to, double share) {
    return point_add(from, point_scale(point_subtract(to, from), share));
}

static inline double point_dot(Point a, Point b) {
    return a.x * b.x + a.y * b.y;
}

static inline double point_length(Point point) {
    return sqrt(point_dot(point, point));
}

static inline double point_distance(Point a, Point b) {
    return point_length(point_subtract(a, b));
}

static inline bool point_equal(Point a, Point b) {
    return a.x == b.x && a.y == b.y;
}

static inline double point_azimuth(Point point) {
    return degrees(atan2(point.x, point.y));
}

static inline Point point_from_polar(double azimuth_deg, double distance_m) {
    return (Point){distance_m * sin(radians(azimuth_deg)), distance_m * cos(radians(azimuth_deg))};
}

#endif
