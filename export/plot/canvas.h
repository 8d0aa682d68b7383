/* A page to draw on, which becomes an SVG or a PNG. Lengths are in the SVG's pixels, from the top
 * left. The layout's sizes change only the look of a picture. Running out of memory is remembered
 * and reported when the page is saved. */
#ifndef DC_EXPORT_PLOT_CANVAS_H
#define DC_EXPORT_PLOT_CANVAS_H

#include "base/atomic_files.h"

#include <stdint.h>

#define DC_PNG_SCALE 1.75 /* pixels of a PNG to one of the page */
#define DC_NO_PAINT UINT32_MAX
#define DC_WHITE 0xFFFFFFU
#define DC_INK 0x22272EU
#define DC_SOFT_INK 0x5F6975U
#define DC_RULE_RGB 0xD5DAE0U

struct dc_xy {
    double x, y;
};

struct dc_box {
    double x, y, width, height;
};

/* A filled path is closed. */
struct dc_paint {
    uint32_t fill_rgb, stroke_rgb;
    double width;
    double dash; /* the length of dc_canvas_stroke's dashes; 0: solid */
};

#define DC_FILL(rgb) ((struct dc_paint){(rgb), DC_NO_PAINT, 0, 0})
#define DC_STROKE(rgb, width) ((struct dc_paint){DC_NO_PAINT, (rgb), (width), 0})

enum dc_anchor {
    DC_ANCHOR_START,
    DC_ANCHOR_MIDDLE,
    DC_ANCHOR_END,
};

struct dc_font {
    double size;
    uint32_t rgb;
    enum dc_anchor anchor;
    bool bold;
};

#define DC_TITLE_FONT ((struct dc_font){18, DC_INK, DC_ANCHOR_START, true})
#define DC_SUBTITLE_FONT ((struct dc_font){12.5, DC_SOFT_INK, DC_ANCHOR_START, false})
#define DC_HEADING_FONT(anchor) ((struct dc_font){12, DC_INK, (anchor), true})
#define DC_LABEL_FONT(anchor) ((struct dc_font){11, DC_SOFT_INK, (anchor), false})
#define DC_CREDIT_FONT ((struct dc_font){9.5, DC_SOFT_INK, DC_ANCHOR_START, false})

/* One colour, with an opacity for each pixel, row after row. */
struct dc_stencil {
    uint8_t *opacity;
    int columns, rows;
    uint32_t rgb;
};

struct dc_canvas;

struct dc_canvas_format {
    void (*path)(struct dc_canvas *, const struct dc_xy *points, size_t count, struct dc_paint);
    void (*text)(struct dc_canvas *, struct dc_xy baseline, struct dc_font, const char *utf8);
    void (*stencil)(struct dc_canvas *, struct dc_box, const struct dc_stencil *);
    void (*clip)(struct dc_canvas *, struct dc_box); /* until unclip; not nested */
    void (*unclip)(struct dc_canvas *);
    enum dc_status (*save)(struct dc_canvas *, const char *temporary, const char *path,
                           struct dc_error *);
    void (*release)(struct dc_canvas *);
};

struct dc_canvas {
    const struct dc_canvas_format *format;
    bool failed;
};

/* These return NULL when there is no memory. */
struct dc_canvas *dc_svg_canvas_create(struct dc_xy size);
struct dc_canvas *dc_png_canvas_create(struct dc_xy size); /* only in a build with Cairo */

/* Whether this build can write a picture of that name. */
DC_MUST_CHECK enum dc_status dc_canvas_check_name(const char *path, struct dc_error *error);

/* Makes a white page of the format that the name tells. End it with dc_canvas_finish. */
DC_MUST_CHECK enum dc_status dc_canvas_create(const char *path, struct dc_xy size,
                                              struct dc_canvas **canvas, struct dc_error *error);

/* Saves the page if `status` is DC_OK, and frees it in any case. */
DC_MUST_CHECK enum dc_status dc_canvas_finish(struct dc_canvas *canvas, enum dc_status status,
                                              const char *path, struct dc_staging *staging,
                                              struct dc_error *error);

/* Draws a path with its dashes. If it continues a line of length `run`, so does their pattern.
 * Returns the length of the whole line. */
double dc_canvas_stroke(struct dc_canvas *canvas, const struct dc_xy *points, size_t count,
                        struct dc_paint paint, double run);
void dc_canvas_line(struct dc_canvas *canvas, struct dc_xy from, struct dc_xy to,
                    struct dc_paint paint);
void dc_canvas_box(struct dc_canvas *canvas, struct dc_box box, struct dc_paint paint);
void dc_canvas_dot(struct dc_canvas *canvas, struct dc_xy centre, double radius,
                   struct dc_paint paint);

/* Any bytes will do as text: what is not printable UTF-8 is replaced. */
void dc_canvas_print(struct dc_canvas *canvas, struct dc_xy baseline, struct dc_font font,
                     const char *format, ...) DC_PRINTF(4, 5);

/* It has room for more than a line of the page holds. */
struct dc_label {
    char text[1024];
};

/* Gives the text, or its first characters and then `ending` if it has more than so many. */
struct dc_label dc_shortened(const char *text, size_t characters, const char *ending);

/* This is a generous estimate, since an SVG's font is the viewer's choice. */
double dc_text_width(const char *text, double font_size);

/* The least of 1, 2 or 5 times a power of ten that is at least `least`. */
double dc_round_step(double least);

#endif
