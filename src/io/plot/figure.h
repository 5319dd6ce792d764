/* A page to draw on with cairo, saved as PNG or SVG, and the marks and text that go on it.
 * Coordinates are in points from the top left; a PNG has two pixels to the point. */
#ifndef WFSMIX_IO_PLOT_FIGURE_H
#define WFSMIX_IO_PLOT_FIGURE_H

#include "base/error.h"
#include "base/geometry.h"

#include <cairo.h>
#include <stddef.h>

typedef enum FigureFormat { FIGURE_PNG, FIGURE_SVG } FigureFormat;

/* As 0xRRGGBB. */
typedef unsigned Colour;

enum {
    COLOUR_PAPER = 0xffffff,
    COLOUR_INK = 0x1f2933,
    COLOUR_NOTE = 0x616e7c,
    COLOUR_RULE = 0x9aa5b1,
    COLOUR_GRID = 0xe4e7eb,
    COLOUR_SHADE = 0xf3f5f7,
};

enum {
    FIGURE_MARGIN = 24,
    FIGURE_HEADING = 78, /* the height that the title and subtitle take */
    TEXT_SMALL = 11,
    TEXT_NORMAL = 12,
};

typedef struct Figure Figure;

/* By the ending of an output's name; "-" is a PNG. */
bool figure_format_of(const char *path, FigureFormat *format, Error *error);

Figure *figure_create(FigureFormat format, double width, double height, Error *error);

/* Writes the file, which appears only when complete, and destroys the figure either way. Whatever
 * failed while drawing is reported here. */
bool figure_finish(Figure *figure, const char *path, Error *error);

/* The first stays bold and whole; the second is a line of smaller print. */
void figure_heading(Figure *figure, const char *title, const char *format, ...) PRINTF_LIKE(3, 4);

cairo_t *figure_pen(Figure *figure);

/* For those who draw: makes figure_finish() fail. */
void figure_out_of_memory(Figure *figure);

void pen_colour(cairo_t *pen, Colour colour, double opacity);

/* Both use up the path. */
void pen_stroke(cairo_t *pen, Colour colour, double width);
void pen_fill(cairo_t *pen, Colour colour);

/* A filled circle with a rim of paper, so that it shows on any background. */
void pen_dot(cairo_t *pen, Point centre, double radius, Colour colour);

typedef struct TextStyle {
    double size;
    Colour colour;
    double align;      /* 0: it starts at its place, 0.5: it is centred there, 1: it ends there */
    double most_width; /* longer text is cut, and ends in an ellipsis; 0 for no limit */
    bool bold;
    bool halo;    /* a rim of paper */
    bool upwards; /* turned a quarter to the left */
} TextStyle;

/* Any bytes, as one line whose middle is at the place's height. Returns its width. */
double pen_text(cairo_t *pen, Point place, TextStyle style, const char *format, ...)
    PRINTF_LIKE(4, 5);

#endif
