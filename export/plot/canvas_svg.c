#include "export/plot/canvas.h"

#include "base/memory.h"
#include "gdal/scope.h"
#include "gdal/text_buffer.h"

#include <cpl_string.h>
#include <cpl_vsi.h>
#include <stdio.h>

struct svg_canvas {
    struct dc_canvas canvas;
    struct dc_text_buffer svg;
    int clip_count;
};

static struct dc_text_buffer *svg_of(struct dc_canvas *canvas)
{
    return &((struct svg_canvas *)canvas)->svg;
}

static void add_colour(struct dc_text_buffer *svg, const char *attribute, uint32_t rgb)
{
    if (rgb != DC_NO_PAINT)
        dc_buffer_print(svg, " %s=\"#%06x\"", attribute, (unsigned)rgb);
}

static void add_box(struct dc_text_buffer *svg, struct dc_box box)
{
    dc_buffer_print(svg, " x=\"%.2f\" y=\"%.2f\" width=\"%.2f\" height=\"%.2f\"", box.x, box.y,
                    box.width, box.height);
}

static void draw_path(struct dc_canvas *canvas, const struct dc_xy *points, size_t count,
                      struct dc_paint paint)
{
    struct dc_text_buffer *svg = svg_of(canvas);
    dc_buffer_print(svg, "<path d=\"M");
    for (size_t i = 0; i < count; i++)
        dc_buffer_print(svg, " %.1f,%.1f", points[i].x, points[i].y);
    dc_buffer_print(svg, "%s\"", paint.fill_rgb == DC_NO_PAINT ? "" : "z");
    add_colour(svg, "fill", paint.fill_rgb);
    add_colour(svg, "stroke", paint.stroke_rgb);
    if (paint.stroke_rgb != DC_NO_PAINT)
        dc_buffer_print(svg, " stroke-width=\"%.2f\"", paint.width);
    dc_buffer_print(svg, "/>\n");
}

static void draw_text(struct dc_canvas *canvas, struct dc_xy baseline, struct dc_font font,
                      const char *text)
{
    static const char *const anchors[] = {"start", "middle", "end"};
    struct dc_text_buffer *svg = svg_of(canvas);
    dc_buffer_print(svg, "<text x=\"%.1f\" y=\"%.1f\" font-size=\"%g\" text-anchor=\"%s\"%s",
                    baseline.x, baseline.y, font.size, anchors[font.anchor],
                    font.bold ? " font-weight=\"bold\"" : "");
    add_colour(svg, "fill", font.rgb);
    dc_buffer_print(svg, ">");
    dc_buffer_add_xml(svg, text);
    dc_buffer_print(svg, "</text>\n");
}

/* A picture with a palette of one colour at every opacity, so its pixels are the stencil's. */
static GDALDatasetH stencil_picture(const struct dc_stencil *stencil)
{
    GDALDatasetH picture = GDALCreate(GDALGetDriverByName("MEM"), "", stencil->columns,
                                      stencil->rows, 1, GDT_Byte, NULL);
    if (!picture)
        return NULL;
    GDALRasterBandH band = GDALGetRasterBand(picture, 1);
    GDALColorTableH palette = GDALCreateColorTable(GPI_RGB);
    GDALColorEntry colour = {(short)(stencil->rgb >> 16), (short)(stencil->rgb >> 8 & 255),
                             (short)(stencil->rgb & 255), 0};
    for (; colour.c4 < 256; colour.c4++)
        GDALSetColorEntry(palette, colour.c4, &colour);
    if (GDALSetRasterColorTable(band, palette) != CE_None ||
        GDALRasterIO(band, GF_Write, 0, 0, stencil->columns, stencil->rows, stencil->opacity,
                     stencil->columns, stencil->rows, GDT_Byte, 0, 0) != CE_None)
        dc_gdal_close(&picture);
    GDALDestroyColorTable(palette);
    return picture;
}

/* The stencil as a PNG in base 64, to release with CPLFree; or NULL. */
static char *encode_stencil(const struct dc_stencil *stencil)
{
    char name[64];
    (void)snprintf(name, sizeof name, "/vsimem/driftcover-%p.png", (const void *)stencil);
    GDALDriverH driver = GDALGetDriverByName("PNG");
    GDALDatasetH picture = driver ? stencil_picture(stencil) : NULL;
    GDALDatasetH png =
        picture ? GDALCreateCopy(driver, name, picture, FALSE, NULL, NULL, NULL) : NULL;
    dc_gdal_close(&png);
    dc_gdal_close(&picture);
    vsi_l_offset size = 0;
    GByte *bytes = VSIGetMemFileBuffer(name, &size, TRUE);
    char *text = bytes ? CPLBase64Encode((int)size, bytes) : NULL;
    CPLFree(bytes);
    return text;
}

static void draw_stencil(struct dc_canvas *canvas, struct dc_box box,
                         const struct dc_stencil *stencil)
{
    struct dc_text_buffer *svg = svg_of(canvas);
    struct dc_gdal_scope scope;
    struct dc_error ignored;
    dc_gdal_enter(&scope, DC_GDAL_WRITE, "");
    char *text = encode_stencil(stencil);
    if (dc_gdal_leave(&scope, DC_OK, &ignored) != DC_OK || !text)
        canvas->failed = true;
    dc_buffer_print(svg, "<image preserveAspectRatio=\"none\"");
    add_box(svg, box);
    dc_buffer_print(svg, " xlink:href=\"data:image/png;base64,");
    dc_buffer_add_xml(svg, text ? text : "");
    dc_buffer_print(svg, "\"/>\n");
    CPLFree(text);
}

static void clip(struct dc_canvas *canvas, struct dc_box box)
{
    struct dc_text_buffer *svg = svg_of(canvas);
    int number = ++((struct svg_canvas *)canvas)->clip_count;
    dc_buffer_print(svg, "<clipPath id=\"clip%d\"><rect", number);
    add_box(svg, box);
    dc_buffer_print(svg, "/></clipPath>\n<g clip-path=\"url(#clip%d)\">\n", number);
}

static void unclip(struct dc_canvas *canvas)
{
    dc_buffer_print(svg_of(canvas), "</g>\n");
}

static enum dc_status save(struct dc_canvas *canvas, const char *temporary, const char *path,
                           struct dc_error *error)
{
    dc_buffer_print(svg_of(canvas), "</svg>\n");
    return dc_buffer_save(svg_of(canvas), temporary, path, error);
}

static void release(struct dc_canvas *canvas)
{
    free(svg_of(canvas)->text);
    free(canvas);
}

struct dc_canvas *dc_svg_canvas_create(struct dc_xy size)
{
    static const struct dc_canvas_format format = {draw_path, draw_text, draw_stencil, clip,
                                                   unclip,    save,      release};
    struct svg_canvas *page = dc_alloc_zero(1, sizeof *page);
    if (!page)
        return NULL;
    page->canvas.format = &format;
    dc_buffer_print(&page->svg,
                    "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
                    "<svg xmlns=\"http://www.w3.org/2000/svg\" "
                    "xmlns:xlink=\"http://www.w3.org/1999/xlink\" width=\"%.0f\" height=\"%.0f\" "
                    "viewBox=\"0 0 %.0f %.0f\" font-family=\"sans-serif\" fill=\"none\" "
                    "stroke-linecap=\"round\" stroke-linejoin=\"round\">\n",
                    size.x, size.y, size.x, size.y);
    return &page->canvas;
}
