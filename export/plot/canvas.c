#include "config.h"

#include "export/plot/canvas.h"

#include "base/memory.h"
#include "base/utf8.h"
#include "gdal/scope.h"
#include "geo/projection.h"

#include <cpl_string.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum dc_status dc_canvas_check_name(const char *path, struct dc_error *error)
{
    if (dc_has_extension(path, "svg"))
        return DC_OK;
    if (!dc_has_extension(path, "png"))
        return DC_FAIL(error, DC_ERROR_USAGE,
                       "--plot %s: the name does not tell the format. End it in .png or .svg",
                       path);
#ifdef HAVE_CAIRO
    return DC_OK;
#else
    return DC_FAIL(error, DC_ERROR_USAGE,
                   "--plot %s: this driftcover was built without Cairo, so it cannot draw a PNG. "
                   "End the name in .svg, or build again with Cairo",
                   path);
#endif
}

enum dc_status dc_canvas_create(const char *path, struct dc_xy size, struct dc_canvas **canvas,
                                struct dc_error *error)
{
    DC_TRY(dc_canvas_check_name(path, error));
#ifdef HAVE_CAIRO
    *canvas =
        dc_has_extension(path, "png") ? dc_png_canvas_create(size) : dc_svg_canvas_create(size);
#else
    *canvas = dc_svg_canvas_create(size);
#endif
    DC_TRY(DC_ALLOCATED(*canvas));
    dc_canvas_box(*canvas, (struct dc_box){0, 0, size.x + 1, size.y + 1}, DC_FILL(DC_WHITE));
    return DC_OK;
}

enum dc_status dc_canvas_finish(struct dc_canvas *canvas, enum dc_status status, const char *path,
                                struct dc_staging *staging, struct dc_error *error)
{
    const char *temporary = NULL;
    if (status == DC_OK && canvas->failed)
        status = DC_ERROR_MEMORY;
    DC_THEN(status, dc_staging_add(staging, path, &temporary, error));
    DC_THEN(status, canvas->format->save(canvas, temporary, path, error));
    canvas->format->release(canvas);
    return status;
}

double dc_canvas_stroke(struct dc_canvas *canvas, const struct dc_xy *points, size_t count,
                        struct dc_paint paint, double run)
{
    if (paint.dash == 0)
        canvas->format->path(canvas, points, count, paint);
    double period = 2 * paint.dash + paint.width;
    for (const struct dc_xy *from = points; from + 1 < points + count; from++) {
        struct dc_xy move = {from[1].x - from->x, from[1].y - from->y};
        double length = hypot(move.x, move.y), first = -fmod(run, period);
        for (int dash = 0; paint.dash > 0 && first + dash * period < length; dash++) {
            double a = fmax(first + dash * period, 0) / length,
                   b = fmin(first + dash * period + paint.dash, length) / length;
            struct dc_xy ends[] = {{from->x + a * move.x, from->y + a * move.y},
                                   {from->x + b * move.x, from->y + b * move.y}};
            if (a < b)
                canvas->format->path(canvas, ends, 2, paint);
        }
        run += length;
    }
    return run;
}

void dc_canvas_line(struct dc_canvas *canvas, struct dc_xy from, struct dc_xy to,
                    struct dc_paint paint)
{
    (void)dc_canvas_stroke(canvas, (struct dc_xy[]){from, to}, 2, paint, 0);
}

void dc_canvas_box(struct dc_canvas *canvas, struct dc_box box, struct dc_paint paint)
{
    double right = box.x + box.width, bottom = box.y + box.height;
    struct dc_xy corners[] = {
        {box.x, box.y}, {right, box.y}, {right, bottom}, {box.x, bottom}, {box.x, box.y}};
    canvas->format->path(canvas, corners, DC_COUNT(corners), paint);
}

void dc_canvas_dot(struct dc_canvas *canvas, struct dc_xy centre, double radius,
                   struct dc_paint paint)
{
    struct dc_xy rim[12];
    for (size_t i = 0; i < DC_COUNT(rim); i++) {
        double angle = (double)i * 30 * DC_RADIANS_PER_DEGREE;
        rim[i] = (struct dc_xy){centre.x + radius * cos(angle), centre.y + radius * sin(angle)};
    }
    canvas->format->path(canvas, rim, DC_COUNT(rim), paint);
}

/* The bytes of the character that starts here, or 0 if XML or Cairo would refuse it. */
static size_t printable_bytes(const char *text)
{
    uint32_t code = 0;
    size_t length = dc_utf8_decode(text, SIZE_MAX, &code);
    bool is_reserved = (code & 0xFFFE) == 0xFFFE || (code >= 0xFDD0 && code <= 0xFDEF);
    return code < ' ' || code == 0x7F || is_reserved ? 0 : length;
}

void dc_canvas_print(struct dc_canvas *canvas, struct dc_xy baseline, struct dc_font font,
                     const char *format, ...)
{
    char text[sizeof(struct dc_label)];
    va_list arguments;
    va_start(arguments, format);
    (void)CPLvsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    for (char *at = text; *at;) {
        size_t length = printable_bytes(at);
        if (length == 0)
            *at = (unsigned char)*at < 0x80 ? ' ' : '?';
        at += DC_MAX(length, 1);
    }
    canvas->format->text(canvas, baseline, font, text);
}

struct dc_label dc_shortened(const char *text, size_t characters, const char *ending)
{
    int length = 0;
    while (text[length] && ((text[length] & 0xC0) == 0x80 || characters-- > 0))
        length++;
    struct dc_label label;
    (void)snprintf(label.text, sizeof label.text, "%.*s%s", length, text,
                   text[length] ? ending : "");
    return label;
}

double dc_text_width(const char *text, double font_size)
{
    double characters = 0;
    for (; *text; text++)
        characters += (*text & 0xC0) != 0x80; /* the others continue a character of UTF-8 */
    return 0.62 * font_size * characters;
}

double dc_round_step(double least)
{
    double power = pow(10, floor(log10(least)));
    if (least <= power)
        return power;
    if (least <= 2 * power)
        return 2 * power;
    return least <= 5 * power ? 5 * power : 10 * power;
}
