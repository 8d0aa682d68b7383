#include "config.h"

#include "export/plot/canvas.h"

#ifdef HAVE_CAIRO

#include "base/memory.h"
#include "gdal/text_buffer.h"

#include <cairo.h>
#include <math.h>
#include <string.h>

struct png_canvas {
    struct dc_canvas canvas;
    cairo_t *cairo; /* after a failure it does nothing, and remembers why */
};

static cairo_t *cairo_of(struct dc_canvas *canvas)
{
    return ((struct png_canvas *)canvas)->cairo;
}

static void set_colour(cairo_t *cairo, uint32_t rgb)
{
    cairo_set_source_rgb(cairo, (rgb >> 16) / 255.0, (rgb >> 8 & 255) / 255.0, (rgb & 255) / 255.0);
}

static void draw_path(struct dc_canvas *canvas, const struct dc_xy *points, size_t count,
                      struct dc_paint paint)
{
    cairo_t *cairo = cairo_of(canvas);
    cairo_new_path(cairo);
    for (size_t i = 0; i < count; i++)
        cairo_line_to(cairo, points[i].x, points[i].y);
    if (paint.fill_rgb != DC_NO_PAINT) {
        cairo_close_path(cairo);
        set_colour(cairo, paint.fill_rgb);
        cairo_fill_preserve(cairo);
    }
    if (paint.stroke_rgb != DC_NO_PAINT) {
        set_colour(cairo, paint.stroke_rgb);
        cairo_set_line_width(cairo, paint.width);
        cairo_stroke(cairo);
    }
}

static void draw_text(struct dc_canvas *canvas, struct dc_xy baseline, struct dc_font font,
                      const char *text)
{
    cairo_t *cairo = cairo_of(canvas);
    cairo_select_font_face(cairo, "sans-serif", CAIRO_FONT_SLANT_NORMAL,
                           font.bold ? CAIRO_FONT_WEIGHT_BOLD : CAIRO_FONT_WEIGHT_NORMAL);
    cairo_set_font_size(cairo, font.size);
    cairo_text_extents_t extents;
    cairo_text_extents(cairo, text, &extents);
    cairo_move_to(cairo, baseline.x - extents.x_advance * (int)font.anchor / 2, baseline.y);
    set_colour(cairo, font.rgb);
    cairo_show_text(cairo, text);
}

static void draw_stencil(struct dc_canvas *canvas, struct dc_box box,
                         const struct dc_stencil *stencil)
{
    cairo_t *cairo = cairo_of(canvas);
    cairo_surface_t *mask =
        cairo_image_surface_create(CAIRO_FORMAT_A8, stencil->columns, stencil->rows);
    unsigned char *pixels = cairo_image_surface_get_data(mask);
    size_t stride = (size_t)cairo_image_surface_get_stride(mask), width = (size_t)stencil->columns;
    for (size_t row = 0; pixels && row < (size_t)stencil->rows; row++)
        memcpy(pixels + row * stride, stencil->opacity + row * width, width);
    cairo_surface_mark_dirty(mask);
    cairo_save(cairo);
    /* Whole pixels, since resampling would blur the tracks. */
    cairo_identity_matrix(cairo);
    cairo_translate(cairo, round(box.x * DC_PNG_SCALE), round(box.y * DC_PNG_SCALE));
    cairo_scale(cairo, round(box.width * DC_PNG_SCALE) / stencil->columns,
                round(box.height * DC_PNG_SCALE) / stencil->rows);
    set_colour(cairo, stencil->rgb);
    cairo_mask_surface(cairo, mask, 0, 0);
    cairo_restore(cairo);
    cairo_surface_destroy(mask);
}

static void clip(struct dc_canvas *canvas, struct dc_box box)
{
    cairo_t *cairo = cairo_of(canvas);
    cairo_new_path(cairo);
    cairo_rectangle(cairo, box.x, box.y, box.width, box.height);
    cairo_clip(cairo);
}

static void unclip(struct dc_canvas *canvas)
{
    cairo_reset_clip(cairo_of(canvas));
}

static cairo_status_t keep_bytes(void *buffer, const unsigned char *bytes, unsigned size)
{
    dc_buffer_add(buffer, bytes, size);
    return CAIRO_STATUS_SUCCESS;
}

static enum dc_status save(struct dc_canvas *canvas, const char *temporary, const char *path,
                           struct dc_error *error)
{
    cairo_t *cairo = cairo_of(canvas);
    struct dc_text_buffer png = {0};
    cairo_status_t drawn = cairo_status(cairo);
    if (drawn == CAIRO_STATUS_SUCCESS)
        drawn = cairo_surface_write_to_png_stream(cairo_get_target(cairo), keep_bytes, &png);
    enum dc_status status =
        drawn == CAIRO_STATUS_SUCCESS
            ? dc_buffer_save(&png, temporary, path, error)
            : DC_FAIL(error, DC_ERROR_OUTPUT, "%s: Cairo cannot draw it: %s. End the name in .svg",
                      path, cairo_status_to_string(drawn));
    free(png.text);
    return status;
}

static void release(struct dc_canvas *canvas)
{
    cairo_destroy(cairo_of(canvas));
    free(canvas);
}

struct dc_canvas *dc_png_canvas_create(struct dc_xy size)
{
    static const struct dc_canvas_format format = {draw_path, draw_text, draw_stencil, clip,
                                                   unclip,    save,      release};
    struct png_canvas *page = dc_alloc_zero(1, sizeof *page);
    if (!page)
        return NULL;
    page->canvas.format = &format;
    cairo_surface_t *surface = cairo_image_surface_create(
        CAIRO_FORMAT_RGB24, (int)(size.x * DC_PNG_SCALE), (int)(size.y * DC_PNG_SCALE));
    page->cairo = cairo_create(surface);
    cairo_surface_destroy(surface);
    cairo_scale(page->cairo, DC_PNG_SCALE, DC_PNG_SCALE);
    cairo_set_line_cap(page->cairo, CAIRO_LINE_CAP_ROUND);
    cairo_set_line_join(page->cairo, CAIRO_LINE_JOIN_ROUND);
    cairo_font_options_t *options = cairo_font_options_create();
    cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
    cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
    cairo_set_font_options(page->cairo, options);
    cairo_font_options_destroy(options);
    return &page->canvas;
}

#endif
