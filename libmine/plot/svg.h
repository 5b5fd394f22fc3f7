/* Drawing in SVG: the frame, text, colours and markers that every plot shares. */
#ifndef PLOT_SVG_H
#define PLOT_SVG_H

#include <mine/output.h>

/* Narrow enough to read on a phone or in a paper's column; a desktop shows two side by side. */
#define SVG_WIDTH 392.0
#define SVG_MARGIN 6.0
#define SVG_TOP 36.0      /* Below the title. */
#define SVG_CHARACTER 6.6 /* A generous mean width: no font is at hand to measure. */
#define SVG_LINE 19.0

#define SERIES_COLOURS 10
#define RAMP_COLOURS 5

typedef enum {
    COLOUR_PAPER,
    COLOUR_TEXT,
    COLOUR_MUTED,
    COLOUR_GRID,
    COLOUR_SHADE,
    COLOUR_SERIES,
    COLOUR_RAMP = COLOUR_SERIES + SERIES_COLOURS, /* From strong to faint, for ordered parts. */
    COLOUR_COUNT = COLOUR_RAMP + RAMP_COLOURS
} svg_colour;

typedef struct {
    mine_output *output;
    /* A file of its own has fixed colours on white and no CSS, so that any program can draw it.
     * Inside the page, colours are the variables of svg_write_palette. */
    bool standalone;
    const char *footnote; /* Unless NULL, it goes below the plot. */
} svg_canvas;

/* Declares the colours as CSS variables. */
void svg_write_palette(mine_output *output, bool dark);
/* Writes an attribute, such as ` fill="..."`. */
void svg_paint(const svg_canvas *svg, const char *attribute, uint32_t colour);

void svg_begin(const svg_canvas *svg, double height, const char *title, const char *description);
void svg_end(const svg_canvas *svg);

/* `anchor` is "start", "middle" or "end". Text that would be wider than `room` is shortened. */
void svg_text(const svg_canvas *svg, double x, double y, const char *anchor, uint32_t colour,
              const char *text, double room);
void svg_line(const svg_canvas *svg, double x1, double y1, double x2, double y2, uint32_t colour);
void svg_box(const svg_canvas *svg, double x, double y, double width, double height,
             uint32_t colour);

/* A style is a number that stands for a colour, a dash pattern and a marker. The first dozen all
 * differ in their markers, so none is told by colour alone. */
uint32_t svg_style_colour(uint32_t style);
/* Writes the attributes of a line in this style. */
void svg_style_stroke(const svg_canvas *svg, uint32_t style);
/* `tip` may be NULL. */
void svg_marker(const svg_canvas *svg, uint32_t style, double x, double y, const char *tip);

#endif
