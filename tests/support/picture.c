#include "support/picture.h"

#include "support/testing.h"

#include <cairo.h>

enum { COLOUR_TOLERANCE = 24 };

Pixels pixels_read(const char *path) {
    cairo_surface_t *image = cairo_image_surface_create_from_png(path);
    if (cairo_surface_status(image))
        fail_now("%s: %s", path, cairo_status_to_string(cairo_surface_status(image)));
    const int width = cairo_image_surface_get_width(image);
    const int height = cairo_image_surface_get_height(image);
    uint32_t *colours = TEST_TAKE(uint32_t, (size_t)width * height);
    for (int y = 0; y < height; y++) {
        const uint32_t *row = (const uint32_t *)(cairo_image_surface_get_data(image) +
                                                 y * cairo_image_surface_get_stride(image));
        for (int x = 0; x < width; x++)
            colours[y * width + x] = row[x] & 0xffffff;
    }
    cairo_surface_destroy(image);
    return (Pixels){colours, width, height};
}

static bool is_near(uint32_t a, uint32_t b) {
    for (int shift = 0; shift < 24; shift += 8)
        if (abs((int)(a >> shift & 255) - (int)(b >> shift & 255)) > COLOUR_TOLERANCE)
            return false;
    return true;
}

Patch pixels_find(Pixels pixels, uint32_t colour) {
    Patch patch = {0};
    for (int y = 0; y < pixels.height; y++)
        for (int x = 0; x < pixels.width; x++)
            if (is_near(pixels_at(pixels, x, y), colour)) {
                patch.count++;
                patch.centre = point_add(
                    patch.centre, (Point){(x + 0.5) / pixels.width, (y + 0.5) / pixels.height});
            }
    patch.centre = point_scale(patch.centre, 1.0 / (double)patch.count);
    return patch;
}
