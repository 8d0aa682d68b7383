/* The picture of `curves`: the true and the found labels of each curve, as bands of colour. */
#include "export/plot/plot.h"

#include "base/memory.h"
#include "base/random.h"
#include "export/plot/canvas.h"

#include <math.h>
#include <string.h>

#define PAGE_WIDTH 1280
#define MARGIN 24
#define ROW_PITCH 36
#define BAND_HEIGHT 28
#define AXIS_HEIGHT 44
#define KEY_PITCH 22
#define TEXT_SIZE 12.0
#define TEXT(anchor) ((struct dc_font){TEXT_SIZE, DC_INK, (anchor), false})

static uint32_t label_rgb(const struct dc_bands *bands, size_t label)
{
    /* Paul Tol's "muted" scheme and three of his "vibrant" one, made for colour-blind readers. */
    static const uint32_t palette[] = {0x332288, 0x88CCEE, 0x117733, 0xDDCC77, 0xCC6677, 0x44AA99,
                                       0x882255, 0x999933, 0xAA4499, 0xEE7733, 0x0077BB, 0xCC3311};
    if (strcmp(bands->label_names[label], "transition") == 0)
        return 0xDDDDDD;
    return label < DC_COUNT(palette) ? palette[label] : (uint32_t)dc_hash(0, label) & 0xDFDFDFU;
}

static void draw_band(struct dc_canvas *canvas, const struct dc_bands *bands,
                      const struct dc_band *band, struct dc_xy at, double point_width)
{
    dc_canvas_print(canvas, (struct dc_xy){at.x - 10, at.y + 18}, TEXT(DC_ANCHOR_END), "%s",
                    band->title);
    size_t start = 0;
    for (size_t end = 1; end <= band->point_count; end++) {
        uint32_t label = band->labels[start];
        if (end < band->point_count && band->labels[end] == label)
            continue;
        struct dc_box box = {at.x + (double)start * point_width, at.y,
                             (double)(end - start) * point_width, BAND_HEIGHT};
        if (label < bands->label_count)
            dc_canvas_box(canvas, box, DC_FILL(label_rgb(bands, label)));
        start = end;
    }
    dc_canvas_box(canvas,
                  (struct dc_box){at.x, at.y, (double)band->point_count * point_width, BAND_HEIGHT},
                  DC_STROKE(DC_SOFT_INK, 0.6));
}

static void draw_axis(struct dc_canvas *canvas, struct dc_xy at, double points, double point_width)
{
    double step = dc_round_step(fmax(points / 12, 1));
    dc_canvas_print(canvas, (struct dc_xy){at.x - 14, at.y + 17}, TEXT(DC_ANCHOR_END), "point");
    for (int i = 0; i * step <= points; i++) {
        double x = at.x + i * step * point_width;
        dc_canvas_line(canvas, (struct dc_xy){x, at.y - 3}, (struct dc_xy){x, at.y + 3},
                       DC_STROKE(DC_SOFT_INK, 0.8));
        dc_canvas_print(canvas, (struct dc_xy){x, at.y + 17}, TEXT(DC_ANCHOR_MIDDLE), "%.0f",
                        i * step);
    }
}

/* Returns where the key ends. Without a canvas it only measures. */
static double lay_out_key(struct dc_canvas *canvas, const struct dc_bands *bands,
                          struct dc_xy start)
{
    struct dc_xy at = start;
    for (size_t label = 0; label < bands->label_count; label++) {
        const char *name = bands->label_names[label];
        double width = 40 + dc_text_width(name, TEXT_SIZE);
        if (at.x > start.x && at.x + width > PAGE_WIDTH - MARGIN)
            at = (struct dc_xy){start.x, at.y + KEY_PITCH};
        if (canvas) {
            dc_canvas_box(canvas, (struct dc_box){at.x, at.y, 14, 14},
                          DC_FILL(label_rgb(bands, label)));
            dc_canvas_print(canvas, (struct dc_xy){at.x + 20, at.y + 11.5}, TEXT(DC_ANCHOR_START),
                            "%s", name);
        }
        at.x += width;
    }
    return at.y + KEY_PITCH;
}

enum dc_status dc_bands_write(const struct dc_bands *bands, const char *path,
                              struct dc_staging *staging, struct dc_error *error)
{
    double title_width = dc_text_width("point", TEXT_SIZE), points = 1;
    for (size_t i = 0; i < bands->row_count; i++) {
        title_width = fmax(title_width, dc_text_width(bands->rows[i].title, TEXT_SIZE));
        points = fmax(points, (double)bands->rows[i].point_count);
    }
    struct dc_xy at = {MARGIN + fmin(title_width, PAGE_WIDTH / 3.0) + 10, MARGIN};
    double point_width = (PAGE_WIDTH - 2 * MARGIN - at.x) / points;
    struct dc_xy key = {at.x, MARGIN + (double)bands->row_count * ROW_PITCH + AXIS_HEIGHT};
    struct dc_xy page = {PAGE_WIDTH, lay_out_key(NULL, bands, key) + MARGIN / 2.0};

    struct dc_canvas *canvas = NULL;
    DC_TRY(dc_canvas_create(path, page, &canvas, error));
    for (size_t i = 0; i < bands->row_count; i++) {
        draw_band(canvas, bands, &bands->rows[i], at, point_width);
        at.y += ROW_PITCH;
    }
    draw_axis(canvas, at, points, point_width);
    (void)lay_out_key(canvas, bands, key);
    return dc_canvas_finish(canvas, DC_OK, path, staging, error);
}
