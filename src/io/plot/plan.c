#include "io/plot/plan.h"

#include "base/numbers.h"

#define LEAST_SIDE_M 1.0

enum { EDGE_INSET = 16 };

void extent_include(Extent *extent, Point point) {
    extent->low = (Point){fmin(extent->low.x, point.x), fmin(extent->low.y, point.y)};
    extent->high = (Point){fmax(extent->high.x, point.x), fmax(extent->high.y, point.y)};
}

static Point audience_corner(const Array *array) {
    return (Point){array->audience_width_m / 2, array->audience_depth_m / 2};
}

void extent_include_array(Extent *extent, const Array *array) {
    for (size_t i = 0; i < array->speaker_count; i++)
        extent_include(extent, array->speakers[i].position);
    extent_include(extent, audience_corner(array));
    extent_include(extent, point_scale(audience_corner(array), -1));
}

Axes plan_axes(Figure *figure, Box box, Extent extent, double margin_share) {
    const Point centre = point_lerp(extent.low, extent.high, 0.5);
    const Point size = point_subtract(extent.high, extent.low);
    const double margins_m = 2 * margin_share * fmax(size.x, size.y);
    const double m_per_point = fmax(fmax(size.x + margins_m, LEAST_SIDE_M) / box.width,
                                    fmax(size.y + margins_m, LEAST_SIDE_M) / box.height);
    const Point half = {box.width * m_per_point / 2, box.height * m_per_point / 2};
    return (Axes){figure,
                  box,
                  {centre.x - half.x, centre.x + half.x, "x (m)", false},
                  {centre.y - half.y, centre.y + half.y, "y (m)", false}};
}

/* Until cairo_restore(), the origin is at a place in the room and -y points to an azimuth. */
static cairo_t *turn_pen(const Axes *axes, Point at, double azimuth_deg) {
    cairo_t *pen = figure_pen(axes->figure);
    const Point place = axes_place(axes, at);
    axes_clip(axes);
    cairo_translate(pen, place.x, place.y);
    cairo_rotate(pen, radians(azimuth_deg));
    return pen;
}

/* As wide as the gaps between the speakers allow. */
static double speaker_size(const Axes *axes, const Array *array) {
    double nearest_m = INFINITY;
    for (size_t i = 0; i < array->speaker_count; i++)
        for (size_t other = 0; other < i; other++)
            if (!array->speakers[i].subwoofer && !array->speakers[other].subwoofer)
                nearest_m = fmin(nearest_m, point_distance(array->speakers[i].position,
                                                           array->speakers[other].position));
    return clamp(0.9 * nearest_m * axes->box.width / (axes->x.high - axes->x.low), 3, 13);
}

void plan_speakers(const Axes *axes, const Array *array) {
    const double size = speaker_size(axes, array);
    for (size_t i = 0; i < array->speaker_count; i++) {
        const Speaker *speaker = &array->speakers[i];
        cairo_t *pen = turn_pen(axes, speaker->position, speaker->facing_deg);
        if (speaker->subwoofer) {
            cairo_rectangle(pen, -7, size + 1.5, 14, 14); /* clear of a line that it stands in */
        } else {
            cairo_move_to(pen, -0.45 * size, 0);
            cairo_line_to(pen, 0.45 * size, 0);
            cairo_line_to(pen, 0.18 * size, size);
            cairo_line_to(pen, -0.18 * size, size);
            cairo_close_path(pen);
        }
        pen_colour(pen, speaker->mute ? COLOUR_PAPER : COLOUR_INK, 1);
        cairo_fill_preserve(pen);
        pen_stroke(pen, COLOUR_INK, 0.6);
        cairo_restore(pen);
    }
}

void plan_audience(const Axes *axes, const Array *array) {
    const Point seat = axes_place(axes, (Point){0, 0});
    const Point corner = point_subtract(axes_place(axes, audience_corner(array)), seat);
    cairo_t *pen = turn_pen(axes, (Point){0, 0}, 0);
    for (int pass = 0; pass < 2; pass++) {
        cairo_rectangle(pen, -corner.x, -corner.y, 2 * corner.x, 2 * corner.y);
        cairo_move_to(pen, -4, 0);
        cairo_line_to(pen, 4, 0);
        cairo_move_to(pen, 0, -4);
        cairo_line_to(pen, 0, 4);
        pen_stroke(pen, pass ? COLOUR_INK : COLOUR_PAPER, pass ? 1.1 : 2.6);
    }
    cairo_restore(pen);
}

void plan_listener(const Axes *axes, Pose listener) {
    cairo_t *pen = turn_pen(axes, listener.position, listener.yaw_deg);
    cairo_arc(pen, 0, 0, 7, -M_PI / 3, 4 * M_PI / 3);
    cairo_line_to(pen, 0, -11);
    cairo_close_path(pen);
    pen_colour(pen, COLOUR_PAPER, 1);
    cairo_fill_preserve(pen);
    pen_stroke(pen, COLOUR_INK, 1.3);
    cairo_restore(pen);
}

void plan_arrow(const Axes *axes, Point at, double azimuth_deg, double length, Colour colour) {
    cairo_t *pen = turn_pen(axes, at, azimuth_deg);
    const double tip = -length / 2, head = 0.32 * length;
    cairo_move_to(pen, 0, length / 2);
    cairo_line_to(pen, 0, tip + head / 2);
    pen_stroke(pen, colour, length / 16);
    cairo_move_to(pen, 0, tip);
    cairo_line_to(pen, 0.4 * head, tip + head);
    cairo_line_to(pen, -0.4 * head, tip + head);
    pen_fill(pen, colour);
    cairo_restore(pen);
}

void plan_marker(const Axes *axes, Point at, Colour colour, const char *name) {
    const Box box = axes->box;
    const Point centre = {box.left + box.width / 2, box.top + box.height / 2};
    const Point offset = point_subtract(axes_place(axes, at), centre);
    const bool beyond = fabs(offset.x) > box.width / 2 || fabs(offset.y) > box.height / 2;
    const double excess = fmax(fabs(offset.x) / (box.width / 2 - EDGE_INSET),
                               fabs(offset.y) / (box.height / 2 - EDGE_INSET));
    const Point place = point_add(centre, point_scale(offset, beyond ? 1 / excess : 1));
    const Point shown = axes_values(axes, place);
    cairo_t *pen = figure_pen(axes->figure);
    if (beyond)
        plan_arrow(axes, shown, point_azimuth(point_subtract(at, shown)), 22, colour);
    else
        pen_dot(pen, place, 4.5, colour);
    const bool leftwards = place.x > box.left + 0.8 * box.width;
    TextStyle style = {TEXT_SMALL, COLOUR_INK, .align = beyond ? leftwards : 0.5, .halo = true};
    const Point aside = beyond ? (Point){leftwards ? -14 : 14, 0} : (Point){0, -19};
    pen_text(pen, point_add(place, aside), style, "%s", name);
}
