#include "cli/summary.h"

#include "base/numbers.h"
#include "cli/console.h"

#include <string.h>

enum { MOST_LINES = 16, RULER_COLUMNS = 25 };

/* The object's direction between the leftmost and the rightmost that there is. */
static void draw_ruler(char *ruler, double azimuth_deg, double span_deg) {
    memset(ruler, '-', RULER_COLUMNS);
    ruler[RULER_COLUMNS / 2] = '+';
    ruler[lround((azimuth_deg / span_deg + 1) / 2 * (RULER_COLUMNS - 1))] = 'O';
    ruler[RULER_COLUMNS] = '\0';
}

void summary_say_track(const TrackSummary *track) {
    const size_t shown = track->object_count > MOST_LINES ? MOST_LINES - 1 : track->object_count;
    double span_deg = DEFAULT_WIDTH_DEG;
    int name_bytes = (int)strlen("ambience");
    for (size_t i = 0; i < shown; i++) {
        span_deg = fmax(span_deg, fabs(point_azimuth(track->objects[i].position)));
        name_bytes = (int)max_size((size_t)name_bytes, strlen(track->objects[i].name));
    }
    for (size_t i = 0; i < shown; i++) {
        const ObjectSummary *object = &track->objects[i];
        const double azimuth_deg = point_azimuth(object->position);
        char ruler[RULER_COLUMNS + 1];
        draw_ruler(ruler, azimuth_deg, span_deg);
        console_say("  %-*s %3.0f%%  %s %6.1f deg %5.1f m", name_bytes, object->name,
                    100 * object->share, ruler, round(10 * azimuth_deg) / 10 + 0.0,
                    point_length(object->position));
    }
    if (shown < track->object_count)
        console_say("  and %zu more objects", track->object_count - shown);
    if (track->ambience_share > 0)
        console_say("  %-*s %3.0f%%", name_bytes, "ambience", 100 * track->ambience_share);
}

json_t *summary_object_json(const ObjectSummary *object) {
    return json_pack("{so sf sf sf sf sf}", "name", console_json_text(object->name), "azimuth",
                     point_azimuth(object->position), "distance", point_length(object->position),
                     "x", object->position.x, "y", object->position.y, "share", object->share);
}
