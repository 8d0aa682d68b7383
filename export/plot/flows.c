/* The lines of a map: centers, currents, and the marks on those that differ between groups. */
#include "export/plot/parts.h"

#include "base/memory.h"
#include "export/lines.h"

#include <math.h>

/* These are in pixels, and were chosen by eye. */
#define FULL_WIDTH 3.4
#define ARROW_SPACING 75

double dc_path_width(const struct dc_symbology *symbology, double share_of_full)
{
    return FULL_WIDTH * dc_symbology_weight(symbology) * share_of_full;
}

void dc_draw_patch(struct dc_canvas *canvas, const struct dc_symbology *symbology, struct dc_xy at)
{
    dc_canvas_dot(canvas, at, symbology->patch_count > 200 ? 2 : 3.2,
                  (struct dc_paint){DC_PATCH_RGB, DC_WHITE, 0.5, 0});
}

static void paint_patch(struct dc_canvas *canvas, struct dc_xy *points, size_t count,
                        const void *symbology)
{
    struct dc_xy before = points[(count - 1) / 2], after = points[count / 2];
    dc_draw_patch(canvas, symbology,
                  (struct dc_xy){(before.x + after.x) / 2, (before.y + after.y) / 2});
}

static void draw_head(struct dc_canvas *canvas, struct dc_xy tip, double angle, double length,
                      struct dc_paint paint)
{
    double dx = length * cos(angle), dy = length * sin(angle);
    struct dc_xy head[] = {tip,
                           {tip.x - dx - 0.42 * dy, tip.y - dy + 0.42 * dx},
                           {tip.x - 0.78 * dx, tip.y - 0.78 * dy},
                           {tip.x - dx + 0.42 * dy, tip.y - dy - 0.42 * dx}};
    canvas->format->path(canvas, head, DC_COUNT(head), paint);
}

static double head_length(struct dc_paint paint)
{
    return 3.6 + 2.1 * paint.width;
}

void dc_paint_arrow(struct dc_canvas *canvas, struct dc_xy *points, size_t count,
                    const void *context)
{
    const struct dc_paint *paint = context;
    if (count < 2)
        return;
    struct dc_xy tip = points[count - 1];
    double length = head_length(*paint);
    while (count > 2 && hypot(tip.x - points[count - 2].x, tip.y - points[count - 2].y) < length)
        count--;
    double angle = atan2(tip.y - points[count - 2].y, tip.x - points[count - 2].x);
    /* The line ends under the head. A white rim keeps paths apart where they cross. */
    points[count - 1] =
        (struct dc_xy){tip.x - 0.7 * length * cos(angle), tip.y - 0.7 * length * sin(angle)};
    double rim = 0.7 + 0.2 * paint->width;
    canvas->format->path(canvas, points, count, DC_STROKE(DC_WHITE, paint->width + rim));
    draw_head(canvas, tip, angle, length, (struct dc_paint){DC_WHITE, DC_WHITE, rim, 0});
    (void)dc_canvas_stroke(canvas, points, count, *paint, 0);
    draw_head(canvas, tip, angle, length, DC_FILL(paint->stroke_rgb));
}

static void paint_backwards(struct dc_canvas *canvas, struct dc_xy *points, size_t count,
                            const void *paint)
{
    for (size_t i = 0; i < count / 2; i++) {
        struct dc_xy first = points[i];
        points[i] = points[count - 1 - i];
        points[count - 1 - i] = first;
    }
    dc_paint_arrow(canvas, points, count, paint);
}

static struct dc_paint paint_of(const struct dc_symbology *symbology, double value,
                                int64_t drifters, int64_t untested)
{
    struct dc_paint paint =
        DC_STROKE(dc_symbology_rgb(symbology, value),
                  dc_path_width(symbology, dc_symbology_width(symbology, value, drifters)));
    paint.dash = untested == 1 ? DC_UNTESTED_DASH : 0;
    return paint;
}

struct pen {
    struct dc_frame_tracer *tracer;
    const struct dc_map_content *content;
    const struct dc_symbology *symbology;
    struct dc_drawing drawing;
};

static void trace(struct pen *pen, dc_path_painter *painter, const void *context)
{
    dc_trace(pen->tracer, dc_polyline_view(&pen->drawing.vertices), false, painter, context);
}

/* Center 1 goes last, and so on top. */
static enum dc_status draw_centers(struct pen *pen, size_t group, struct dc_error *error)
{
    const struct dc_currents *currents = pen->content->currents;
    for (size_t i = pen->content->center_count; i-- > 0;) {
        const struct dc_center_row *center = &pen->content->centers[i];
        DC_TRY(dc_draw_center(&pen->drawing, center, error));
        double value = dc_symbology_value(pen->symbology, center);
        if (group != DC_ALL_GROUPS)
            value = currents->group_flows[i * currents->group_count + group].flow.flow_ms;
        bool is_turned = group != DC_ALL_GROUPS && value < 0;
        struct dc_paint paint = paint_of(pen->symbology, is_turned ? -value : value,
                                         center->n_drifters, center->flow.untested);
        if (center->is_patch)
            trace(pen, paint_patch, pen->symbology);
        else
            trace(pen, is_turned ? paint_backwards : dc_paint_arrow, &paint);
    }
    return DC_OK;
}

/* A piece of a current. `*run` is how many pixels of it have gone since its last arrowhead. */
struct stroke {
    struct dc_paint paint;
    double *run;
    bool must_point;
};

static void paint_piece(struct dc_canvas *canvas, struct dc_xy *points, size_t count,
                        const void *context)
{
    const struct stroke *stroke = context;
    *stroke->run = dc_canvas_stroke(canvas, points, count, stroke->paint, *stroke->run);
    if (*stroke->run < ARROW_SPACING && !stroke->must_point)
        return;
    struct dc_xy end = points[count - 1];
    double angle = atan2(end.y - points[0].y, end.x - points[0].x);
    double length = 1.5 + head_length(stroke->paint);
    draw_head(canvas,
              (struct dc_xy){end.x + length / 2 * cos(angle), end.y + length / 2 * sin(angle)},
              angle, length, DC_FILL(stroke->paint.stroke_rgb));
    *stroke->run = 0;
}

/* The strongest current goes last, and so on top. */
static enum dc_status draw_currents(struct pen *pen, size_t group, struct dc_error *error)
{
    const struct dc_currents *currents = pen->content->currents;
    const char *name = group == DC_ALL_GROUPS ? NULL : currents->group_names[group];
    for (size_t end = currents->piece_count, first = end; end > 0; end = first) {
        while (first > 0 &&
               currents->pieces[first - 1].current_id == currents->pieces[end - 1].current_id)
            first--;
        double run = ARROW_SPACING / 2.0;
        for (size_t i = first; i < end && currents->pieces[i].group_name == name; i++) {
            const struct dc_current_piece *piece = &currents->pieces[i];
            DC_TRY(dc_draw_piece(&pen->drawing, piece, error));
            trace(
                pen, paint_piece,
                &(struct stroke){paint_of(pen->symbology, piece->flow.flow_ms, 0, piece->untested),
                                 &run, i + 1 == end && run > ARROW_SPACING / 2.0});
        }
    }
    return DC_OK;
}

enum dc_status dc_draw_flows(struct dc_frame_tracer *tracer, const struct dc_map_content *content,
                             size_t group, const struct dc_symbology *symbology,
                             struct dc_error *error)
{
    struct pen pen = {.tracer = tracer, .content = content, .symbology = symbology};
    enum dc_status status = dc_drawing_init(&pen.drawing, content->crs, content->radius_km, error);
    for (size_t i = 0; i < content->center_count && status == DC_OK; i++) {
        if (content->centers[i].flow.differs != 1)
            continue;
        status = dc_draw_center(&pen.drawing, &content->centers[i], error);
        if (status == DC_OK)
            trace(&pen, dc_paint_plainly, &DC_DIFFERS_PAINT);
    }
    DC_THEN(status, dc_map_has_currents(content) ? draw_currents(&pen, group, error)
                                                 : draw_centers(&pen, group, error));
    dc_drawing_free(&pen.drawing);
    return status;
}
