#include "plot/svg.h"

#include "base/array.h"
#include "plot/markup.h"

/* The hues follow the colour-blind-safe schemes of Okabe and Ito and of Tol, with their lightness
 * moved so that a thin line stands out from each background. */
static const struct {
    const char *name, *light, *dark;
} palette[COLOUR_COUNT] = {
    {"paper", "#ffffff", "#15181d"}, {"text", "#1c2128", "#e6e9ee"},
    {"muted", "#57606a", "#a3acb9"}, {"grid", "#dfe3e8", "#333a45"},
    {"shade", "#eceef2", "#262c35"}, {"s0", "#1c2128", "#e6e9ee"},
    {"s1", "#0072b2", "#4aa8f0"},    {"s2", "#d55e00", "#ff8a3d"},
    {"s3", "#009068", "#2fcf9f"},    {"s4", "#c05a9a", "#ec9bcb"},
    {"s5", "#b98000", "#f0c93c"},    {"s6", "#4b32a8", "#a996ff"},
    {"s7", "#2b9bd0", "#9adcf7"},    {"s8", "#882255", "#f2668b"},
    {"s9", "#74801c", "#b5c45a"},    {"r0", "#08396b", "#cfe6fb"},
    {"r1", "#1d6cb1", "#7db8ec"},    {"r2", "#74b0dc", "#2f72b3"},
    {"r3", "#c0daee", "#234a73"},    {"r4", "#f3cfa5", "#6e4520"},
};

#define CIRCLE "m-3.3 0a3.3 3.3 0 1 0 6.6 0a3.3 3.3 0 1 0-6.6 0z"
#define SQUARE "m-2.9-2.9h5.8v5.8h-5.8z"
#define TRIANGLE "m0-4l3.8 6.6h-7.6z"
#define DIAMOND "m0-4.2l3.8 4.2l-3.8 4.2l-3.8-4.2z"
#define WEDGE "m0 4l3.8-6.6h-7.6z"

static const struct {
    const char *path;
    bool filled;
} markers[] = {
    {CIRCLE, true},
    {SQUARE, true},
    {TRIANGLE, true},
    {DIAMOND, true},
    {WEDGE, true},
    {CIRCLE, false},
    {"m-3.4-3.4l6.8 6.8m0-6.8l-6.8 6.8", false},
    {SQUARE, false},
    {TRIANGLE, false},
    {"m-4.5 0h9m-4.5-4.5v9", false},
    {DIAMOND, false},
    {WEDGE, false},
};

void svg_write_palette(mine_output *output, bool dark)
{
    for (size_t i = 0; i < COLOUR_COUNT; i++)
        mine_writef(output, "--%s:%s;", palette[i].name, dark ? palette[i].dark : palette[i].light);
}

void svg_paint(const svg_canvas *svg, const char *attribute, uint32_t colour)
{
    if (svg->standalone)
        mine_writef(svg->output, " %s=\"%s\"", attribute, palette[colour].light);
    else
        mine_writef(svg->output, " %s=\"var(--%s)\"", attribute, palette[colour].name);
}

void svg_begin(const svg_canvas *svg, double height, const char *title, const char *description)
{
    const double padding = svg->standalone ? 10 : 0;
    const double full_width = SVG_WIDTH + 2 * padding;
    const double full_height = height + 2 * padding + (svg->footnote ? SVG_LINE : 0);
    mine_output *output = svg->output;
    if (svg->standalone)
        mine_writef(output,
                    "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
                    "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%.0f\" height=\"%.0f\"",
                    1.25 * full_width, 1.25 * full_height);
    else
        mine_write_string(output, "<svg");
    mine_writef(output,
                " viewBox=\"%.0f %.0f %.0f %.0f\" role=\"img\" font-size=\"12.5\""
                " font-family=\"Helvetica, Arial, sans-serif\">\n<title>",
                0 - padding, 0 - padding, full_width, full_height);
    markup_string(output, title);
    mine_write_string(output, "</title>\n<desc>");
    markup_string(output, description);
    mine_write_string(output, "</desc>\n");
    if (svg->standalone)
        svg_box(svg, -padding, -padding, full_width, full_height, COLOUR_PAPER);
    mine_write_string(output, "<g font-size=\"14.5\" font-weight=\"bold\">");
    svg_text(svg, 0, 17, "start", COLOUR_TEXT, title, SVG_WIDTH * 0.86);
    mine_write_string(output, "</g>\n");
    if (svg->footnote)
        svg_text(svg, 0, height + SVG_LINE - 4, "start", COLOUR_MUTED, svg->footnote, SVG_WIDTH);
}

void svg_end(const svg_canvas *svg)
{
    mine_write_string(svg->output, "</svg>\n");
}

void svg_text(const svg_canvas *svg, double x, double y, const char *anchor, uint32_t colour,
              const char *text, double room)
{
    mine_writef(svg->output, "<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"%s\"", x, y, anchor);
    svg_paint(svg, "fill", colour);
    mine_write_char(svg->output, '>');
    markup_shortened(svg->output, mine_text_of(text), (size_t)(room / SVG_CHARACTER));
    mine_write_string(svg->output, "</text>\n");
}

void svg_line(const svg_canvas *svg, double x1, double y1, double x2, double y2, uint32_t colour)
{
    mine_writef(svg->output, "<path d=\"M%.1f %.1fL%.1f %.1f\"", x1, y1, x2, y2);
    svg_paint(svg, "stroke", colour);
    mine_write_string(svg->output, "/>\n");
}

void svg_box(const svg_canvas *svg, double x, double y, double width, double height,
             uint32_t colour)
{
    mine_writef(svg->output, "<rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\"", x, y,
                width, height);
    svg_paint(svg, "fill", colour);
    mine_write_string(svg->output, "/>\n");
}

uint32_t svg_style_colour(uint32_t style)
{
    return COLOUR_SERIES + style % SERIES_COLOURS;
}

void svg_style_stroke(const svg_canvas *svg, uint32_t style)
{
    static const char *const dashes[] = {NULL, "7 3", "9 3 2 3", "3 3"};
    const char *dash = dashes[style / (SERIES_COLOURS / 2) % COUNT_OF(dashes)];
    svg_paint(svg, "stroke", svg_style_colour(style));
    mine_writef(svg->output, " stroke-width=\"%s\"", dash ? "1.4" : "1.9");
    if (dash)
        mine_writef(svg->output, " stroke-dasharray=\"%s\"", dash);
}

void svg_marker(const svg_canvas *svg, uint32_t style, double x, double y, const char *tip)
{
    const size_t shape = style % COUNT_OF(markers);
    mine_writef(svg->output, "<path d=\"M%.1f %.1f%s\" stroke-width=\"1.3\"", x, y,
                markers[shape].path);
    svg_paint(svg, "stroke", svg_style_colour(style));
    svg_paint(svg, "fill", markers[shape].filled ? svg_style_colour(style) : COLOUR_PAPER);
    if (!tip) {
        mine_write_string(svg->output, "/>\n");
        return;
    }
    mine_write_string(svg->output, "><title>");
    markup_string(svg->output, tip);
    mine_write_string(svg->output, "</title></path>\n");
}
