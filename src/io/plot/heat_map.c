#include "io/plot/heat_map.h"

#include "base/numbers.h"

#include <stdint.h>

enum { PALETTE_STOPS = 7, BAR_GAP = 14, BAR_THICKNESS = 12 };

static const Colour palettes[][PALETTE_STOPS] = {
    [PALETTE_SIGNED] = {0x12386b, 0x2f74b5, 0x93bfdf, 0xf8f8f6, 0xf0ab8a, 0xcf4f3a, 0x73141f},
    [PALETTE_RISING] = {0xfffbe6, 0xfde3a0, 0xf9b16a, 0xec7550, 0xc43f5c, 0x7e2468, 0x2c1450},
};

Colour palette_colour(Palette palette, double share) {
    const double along = clamp(share, 0, 1) * (PALETTE_STOPS - 1);
    const size_t stop = min_size((size_t)along, PALETTE_STOPS - 2);
    Colour colour = 0;
    for (int shift = 0; shift < 24; shift += 8)
        colour |=
            (Colour)lround(lerp(palettes[palette][stop] >> shift & 255,
                                palettes[palette][stop + 1] >> shift & 255, along - (double)stop))
            << shift;
    return colour;
}

static void fill_image(const HeatMap *map, const Axes *axes, cairo_surface_t *image) {
    const int columns = cairo_image_surface_get_width(image);
    const int rows = cairo_image_surface_get_height(image);
    const int stride = cairo_image_surface_get_stride(image) / (int)sizeof(uint32_t);
    uint32_t *pixels = (uint32_t *)cairo_image_surface_get_data(image);
#pragma omp parallel for num_threads(map->thread_count) schedule(static, 4)
    for (int row = 0; row < rows; row++)
        for (int column = 0; column < columns; column++) {
            const Point place = {axes->box.left + axes->box.width * (column + 0.5) / columns,
                                 axes->box.top + axes->box.height * (row + 0.5) / rows};
            const double value = map->value(map->context, axes_values(axes, place));
            pixels[row * stride + column] =
                isnan(value) ? COLOUR_SHADE
                             : palette_colour(map->palette, scale_share(map->scale, value));
        }
    cairo_surface_mark_dirty(image);
}

void heat_map_draw(const HeatMap *map, const Axes *axes) {
    const double columns = ceil(axes->box.width / map->cell);
    const double rows = ceil(axes->box.height / map->cell);
    cairo_surface_t *image =
        cairo_image_surface_create(CAIRO_FORMAT_RGB24, (int)columns, (int)rows);
    if (cairo_surface_status(image) == CAIRO_STATUS_SUCCESS)
        fill_image(map, axes, image);
    else
        figure_out_of_memory(axes->figure);
    cairo_t *pen = figure_pen(axes->figure);
    axes_clip(axes);
    cairo_translate(pen, axes->box.left, axes->box.top);
    cairo_scale(pen, axes->box.width / columns, axes->box.height / rows);
    cairo_set_source_surface(pen, image, 0, 0);
    cairo_pattern_set_extend(cairo_get_source(pen), CAIRO_EXTEND_PAD);
    cairo_paint(pen);
    cairo_restore(pen);
    cairo_surface_destroy(image);
}

static double height_of(const void *context, Point at) {
    (void)context;
    return at.y;
}

void heat_map_bar(const HeatMap *map, const Axes *beside) {
    const Box box = {beside->box.left + beside->box.width + BAR_GAP, beside->box.top, BAR_THICKNESS,
                     beside->box.height};
    const Axes bar = {beside->figure, box, {.high = 1}, map->scale};
    heat_map_draw(&(HeatMap){map->palette, map->scale, height_of, NULL, 1, 1}, &bar);

    cairo_t *pen = figure_pen(bar.figure);
    cairo_rectangle(pen, box.left, box.top, box.width, box.height);
    pen_stroke(pen, COLOUR_RULE, 1);
    const Ticks ticks = scale_ticks(map->scale, box.height, 50);
    for (size_t i = 0; i < ticks.count; i++) {
        const Point edge = axes_place(&bar, (Point){1, ticks.values[i]});
        cairo_move_to(pen, edge.x, edge.y);
        cairo_rel_line_to(pen, 3, 0);
        pen_stroke(pen, COLOUR_RULE, 1);
        pen_text(pen, (Point){edge.x + 6, edge.y}, (TextStyle){TEXT_SMALL, COLOUR_NOTE, .align = 0},
                 "%s", ticks.labels[i]);
    }
    pen_text(pen, (Point){box.left - BAR_GAP + COLOUR_BAR_WIDTH - 4, box.top + box.height / 2},
             (TextStyle){TEXT_NORMAL, COLOUR_INK, .align = 0.5, .upwards = true}, "%s",
             map->scale.label);
}
