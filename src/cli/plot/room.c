/* Where a recording's microphones find evidence of a source, and the sources that they settle on.
 */
#include "base/numbers.h"
#include "cli/plot/pictures.h"
#include "engine/room_map.h"
#include "io/plot/heat_map.h"
#include "io/plot/plan.h"

enum { SIDE = 560, COLOUR_MICROPHONE = 0x0072b2, COLOUR_SOURCE = 0x009e73 };

/* Between the four nearest values; NaN outside the region that was searched. */
static double evidence_at(const void *context, Point at) {
    const EvidenceMap *map = context;
    if (!map->values)
        return NAN;
    const Point cell = point_scale(point_subtract(at, map->first), 1 / map->step_m);
    const Point inside = {clamp(cell.x, 0, (double)map->columns - 1),
                          clamp(cell.y, 0, (double)map->rows - 1)};
    if (fabs(cell.x - inside.x) > 0.5 || fabs(cell.y - inside.y) > 0.5)
        return NAN;
    const size_t column = (size_t)inside.x, next = min_size(column + 1, map->columns - 1);
    const size_t row = (size_t)inside.y;
    const float *near = map->values + row * map->columns;
    const float *far = map->values + min_size(row + 1, map->rows - 1) * map->columns;
    const double across = inside.x - (double)column;
    return lerp(lerp(near[column], near[next], across), lerp(far[column], far[next], across),
                inside.y - (double)row);
}

/* Returns how many are faulty. */
static size_t mark_microphones(const Axes *axes, const RoomMap *room) {
    size_t faulty = 0;
    for (size_t i = 0; i < room->layout.count; i++) {
        const bool works = room->states[i] == MICROPHONE_WORKING;
        const Point place = axes_place(axes, place_point(room->layout.microphones[i].place));
        cairo_arc(figure_pen(axes->figure), place.x, place.y, 2, 0, 2 * M_PI);
        pen_fill(figure_pen(axes->figure), works ? COLOUR_MICROPHONE : COLOUR_RULE);
        faulty += !works;
    }
    return faulty;
}

/* Rings, which leave the peaks to be seen. */
static void mark_sources(const Axes *axes, const Findings *findings) {
    cairo_t *pen = figure_pen(axes->figure);
    for (size_t i = 0; i < findings->count; i++) {
        const Point place = axes_place(axes, place_point(findings->sources[i].place));
        for (int pass = 0; pass < 2; pass++) {
            cairo_arc(pen, place.x, place.y, 9, 0, 2 * M_PI);
            pen_stroke(pen, pass ? COLOUR_SOURCE : COLOUR_PAPER, pass ? 2 : 4);
        }
        pen_text(pen, (Point){place.x + 14, place.y},
                 (TextStyle){TEXT_NORMAL, COLOUR_INK, .bold = true, .halo = true}, "%zu", i + 1);
    }
}

static void draw_room(Figure *figure, Box box, const RoomMap *room) {
    Extent extent = {place_point(room->layout.search.low), place_point(room->layout.search.high)};
    for (size_t i = 0; i < room->layout.count; i++)
        extent_include(&extent, place_point(room->layout.microphones[i].place));
    const Axes axes = plan_axes(figure, box, extent, 0.03);
    const HeatMap map = {
        .palette = PALETTE_RISING,
        .scale = {0, 1, "evidence for a source", false},
        .value = evidence_at,
        .context = &room->findings.map,
        .cell = 1,
        .thread_count = 1,
    };
    heat_map_draw(&map, &axes);
    const size_t faulty = mark_microphones(&axes, room);
    mark_sources(&axes, &room->findings);
    axes_frame(&axes);
    heat_map_bar(&map, &axes);
    Point legend = {box.left, box.top - 16};
    legend_add(figure, &legend, COLOUR_SOURCE, 0, "source");
    legend_add(figure, &legend, COLOUR_MICROPHONE, 0, "microphone");
    if (faulty)
        legend_add(figure, &legend, COLOUR_RULE, 0, "dead or clipping");
}

Figure *picture_room(const PlotRequest *request, Error *error) {
    if (!request->settings->microphone_file) {
        error_set_usage(error, "plot room needs --mics FILE, the layout of the microphones");
        return NULL;
    }
    const Box box = {FIGURE_MARGIN + AXES_LEFT, FIGURE_HEADING + LEGEND_HEIGHT, SIDE, SIDE};
    Figure *figure = NULL;
    RoomMap room;
    if (room_map_make(request->input, request->settings, request->reporter, &room, error))
        figure = figure_create(request->format, box.left + SIDE + COLOUR_BAR_WIDTH + FIGURE_MARGIN,
                               box.top + SIDE + AXES_BELOW, error);
    if (figure) {
        figure_heading(figure, "Sources in the room", "%zu source%s found by %zu microphones in %s",
                       room.findings.count, room.findings.count == 1 ? "" : "s", room.layout.count,
                       request->title);
        draw_room(figure, box, &room);
    }
    room_map_clear(&room);
    return figure;
}
