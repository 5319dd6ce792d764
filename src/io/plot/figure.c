#include "io/plot/figure.h"

#include "base/text.h"
#include "io/staged_file.h"

#include <cairo-svg.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define PIXELS_PER_POINT 2
#define MIDDLE_OVER_BASELINE 0.36 /* of the size: half the height of a digit */
#define ELLIPSIS "\xe2\x80\xa6"

enum { TEXT_BYTES = 512, TITLE_SIZE = 18 };

struct Figure {
    FigureFormat format;
    double width;
    cairo_surface_t *surface;
    cairo_t *pen;
    FILE *stream; /* into `bytes` */
    char *bytes;
    size_t byte_count;
    bool out_of_memory;
};

bool figure_format_of(const char *path, FigureFormat *format, Error *error) {
    *format = text_ends_with(path, ".svg") ? FIGURE_SVG : FIGURE_PNG;
    if (*format == FIGURE_SVG || text_ends_with(path, ".png") || strcmp(path, "-") == 0)
        return true;
    return FAIL_USAGE(error, "%s: a picture's name must end in .png or .svg", path);
}

static cairo_status_t append(void *stream, const unsigned char *bytes, unsigned count) {
    return fwrite(bytes, 1, count, stream) == count ? CAIRO_STATUS_SUCCESS : CAIRO_STATUS_NO_MEMORY;
}

Figure *figure_create(FigureFormat format, double width, double height, Error *error) {
    Figure *figure = calloc(1, sizeof *figure);
    if (figure)
        figure->stream = open_memstream(&figure->bytes, &figure->byte_count);
    if (!figure || !figure->stream) {
        free(figure);
        error_set(error, "out of memory");
        return NULL;
    }
    figure->format = format;
    figure->width = width = ceil(width);
    height = ceil(height);
    figure->surface =
        format == FIGURE_SVG
            ? cairo_svg_surface_create_for_stream(append, figure->stream, width, height)
            : cairo_image_surface_create(CAIRO_FORMAT_RGB24, PIXELS_PER_POINT * (int)width,
                                         PIXELS_PER_POINT * (int)height);
    cairo_t *pen = figure->pen = cairo_create(figure->surface);
    if (format == FIGURE_PNG)
        cairo_scale(pen, PIXELS_PER_POINT, PIXELS_PER_POINT);
    pen_colour(pen, COLOUR_PAPER, 1);
    cairo_paint(pen);
    cairo_set_line_join(pen, CAIRO_LINE_JOIN_ROUND);

    /* Whatever the desktop's settings, so that both formats have the same layout. */
    cairo_font_options_t *options = cairo_font_options_create();
    cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
    cairo_font_options_set_hint_style(options, CAIRO_HINT_STYLE_NONE);
    cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
    cairo_set_font_options(pen, options);
    cairo_font_options_destroy(options);
    return figure;
}

bool figure_finish(Figure *figure, const char *path, Error *error) {
    cairo_status_t status =
        figure->out_of_memory ? CAIRO_STATUS_NO_MEMORY : cairo_status(figure->pen);
    cairo_destroy(figure->pen);
    if (!status && figure->format == FIGURE_PNG)
        status = cairo_surface_write_to_png_stream(figure->surface, append, figure->stream);
    cairo_surface_finish(figure->surface);
    if (!status)
        status = cairo_surface_status(figure->surface);
    cairo_surface_destroy(figure->surface);
    if (fclose(figure->stream) != 0 && !status)
        status = CAIRO_STATUS_NO_MEMORY;
    const bool saved =
        status ? FAIL(error, "%s: cannot draw: %s", path, cairo_status_to_string(status))
               : staged_file_save(path, figure->bytes, figure->byte_count, error);
    free(figure->bytes);
    free(figure);
    return saved;
}

void figure_heading(Figure *figure, const char *title, const char *format, ...) {
    char subtitle[TEXT_BYTES];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(subtitle, sizeof subtitle, format, arguments);
    va_end(arguments);
    const double room = figure->width - 2 * FIGURE_MARGIN;
    pen_text(figure->pen, (Point){FIGURE_MARGIN, 30},
             (TextStyle){TITLE_SIZE, COLOUR_INK, .most_width = room, .bold = true}, "%s", title);
    pen_text(figure->pen, (Point){FIGURE_MARGIN, 54},
             (TextStyle){TEXT_NORMAL, COLOUR_NOTE, .most_width = room}, "%s", subtitle);
}

cairo_t *figure_pen(Figure *figure) {
    return figure->pen;
}

void figure_out_of_memory(Figure *figure) {
    figure->out_of_memory = true;
}

void pen_colour(cairo_t *pen, Colour colour, double opacity) {
    cairo_set_source_rgba(pen, (colour >> 16) / 255.0, (colour >> 8 & 255) / 255.0,
                          (colour & 255) / 255.0, opacity);
}

void pen_stroke(cairo_t *pen, Colour colour, double width) {
    pen_colour(pen, colour, 1);
    cairo_set_line_width(pen, width);
    cairo_stroke(pen);
}

void pen_fill(cairo_t *pen, Colour colour) {
    pen_colour(pen, colour, 1);
    cairo_fill(pen);
}

void pen_dot(cairo_t *pen, Point centre, double radius, Colour colour) {
    cairo_arc(pen, centre.x, centre.y, radius + 1.2, 0, 2 * M_PI);
    pen_fill(pen, COLOUR_PAPER);
    cairo_arc(pen, centre.x, centre.y, radius, 0, 2 * M_PI);
    pen_fill(pen, colour);
}

static double text_width(cairo_t *pen, const char *text) {
    cairo_text_extents_t extents;
    cairo_text_extents(pen, text, &extents);
    return extents.x_advance;
}

/* Cairo takes the code points that Unicode reserves as non-characters for invalid text. */
static void replace_noncharacters(char *text) {
    for (size_t bytes; (bytes = text_character_bytes(text)); text += bytes) {
        unsigned code = bytes > 2 ? (unsigned char)text[0] & (0xffU >> (bytes + 1)) : 0;
        for (size_t i = 1; i < bytes; i++)
            code = code << 6 | ((unsigned char)text[i] & 0x3fU);
        if ((code & 0xfffe) == 0xfffe || (code >= 0xfdd0 && code <= 0xfdef))
            memset(text, '?', bytes);
    }
}

/* `shown` has room for TEXT_BYTES and an ellipsis. */
static double fit_text(cairo_t *pen, char *shown, const char *text, double most_width) {
    text_copy_printable(shown, TEXT_BYTES, text);
    replace_noncharacters(shown);
    size_t end = strlen(shown);
    while (most_width > 0 && end > 0 && text_width(pen, shown) > most_width) {
        do
            end--;
        while (end > 0 && (shown[end] & 0xc0) == 0x80);
        memcpy(shown + end, ELLIPSIS, sizeof ELLIPSIS);
    }
    return text_width(pen, shown);
}

double pen_text(cairo_t *pen, Point place, TextStyle style, const char *format, ...) {
    char text[TEXT_BYTES], shown[TEXT_BYTES + sizeof ELLIPSIS];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);

    cairo_save(pen);
    cairo_select_font_face(pen, "sans-serif", CAIRO_FONT_SLANT_NORMAL,
                           style.bold ? CAIRO_FONT_WEIGHT_BOLD : CAIRO_FONT_WEIGHT_NORMAL);
    cairo_set_font_size(pen, style.size);
    const double width = fit_text(pen, shown, text, style.most_width);
    cairo_translate(pen, place.x, place.y);
    if (style.upwards)
        cairo_rotate(pen, -M_PI / 2);
    const Point start = {-style.align * width, MIDDLE_OVER_BASELINE * style.size};
    if (style.halo) {
        cairo_move_to(pen, start.x, start.y);
        cairo_text_path(pen, shown);
        pen_stroke(pen, COLOUR_PAPER, 3);
    }
    cairo_move_to(pen, start.x, start.y);
    pen_colour(pen, style.colour, 1);
    cairo_show_text(pen, shown);
    cairo_new_path(pen);
    cairo_restore(pen);
    return width;
}
