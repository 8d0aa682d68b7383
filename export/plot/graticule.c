#include "export/plot/graticule.h"

#include "base/memory.h"

#include <cpl_string.h>
#include <math.h>

#define LEAST_SPACING 90 /* pixels between lines */
#define LABEL_SIZE 11.0
#define LINE_PAINT DC_STROKE(DC_RULE_RGB, 0.6)

static double step_deg(double pixels_per_degree)
{
    static const double steps_deg[] = {10, 15, 30};
    double least_deg = LEAST_SPACING / pixels_per_degree;
    if (least_deg <= 5)
        return dc_round_step(least_deg);
    size_t i = 0;
    while (i + 1 < DC_COUNT(steps_deg) && steps_deg[i] < least_deg)
        i++;
    return steps_deg[i];
}

static void print_angle(struct dc_canvas *canvas, struct dc_xy centre, enum dc_anchor anchor,
                        double angle_deg, const char *positive, const char *negative)
{
    double size_deg = round(fabs(angle_deg) * 1e6) / 1e6;
    const char *side = angle_deg > 0 ? positive : negative;
    dc_canvas_print(canvas, (struct dc_xy){centre.x, centre.y + 0.36 * LABEL_SIZE},
                    (struct dc_font){LABEL_SIZE, DC_SOFT_INK, anchor, false}, "%.9g°%s", size_deg,
                    size_deg == 0 || size_deg == 180 ? "" : side);
}

/* Labels a meridian where it leaves the frame, going from `start` through `onward`. */
static void label_meridian(struct dc_canvas *canvas, struct dc_box box, struct dc_xy start,
                           struct dc_xy onward, double lon_deg)
{
    double dx = onward.x - start.x, dy = onward.y - start.y;
    double to_side = fabs(((dx > 0 ? box.x + box.width : box.x) - start.x) / dx);
    double to_end = fabs(((dy > 0 ? box.y + box.height : box.y) - start.y) / dy);
    struct dc_xy exit = {start.x + dx * fmin(to_side, to_end),
                         start.y + dy * fmin(to_side, to_end)};
    if (exit.y < box.y - 1 || exit.y > box.y + box.height + 1)
        return;
    enum dc_anchor anchor = DC_ANCHOR_MIDDLE;
    if (to_side < to_end) {
        anchor = dx > 0 ? DC_ANCHOR_START : DC_ANCHOR_END;
        exit.x += copysign(5, dx);
    } else {
        exit.y += copysign(11, dy);
    }
    print_angle(canvas, exit, anchor, remainder(lon_deg, 360), "E", "W");
}

static void draw_meridians(struct dc_canvas *canvas, const struct dc_frame *frame,
                           enum dc_graticule_part part)
{
    struct dc_view view = dc_frame_view(frame);
    double width_deg = view.east_deg - view.west_deg;
    double step = step_deg(frame->box.width / width_deg);
    long first = lround(ceil(view.west_deg / step)), last = lround(floor(view.east_deg / step));
    if (frame->pole && (double)(last - first) * step >= 360)
        last--;
    for (long i = first; i <= last; i++) {
        double lon_deg = (double)i * step;
        struct dc_xy north = dc_frame_place(frame, (struct dc_position){lon_deg, view.north_deg});
        struct dc_xy south = dc_frame_place(frame, (struct dc_position){lon_deg, view.south_deg});
        if (part == DC_GRATICULE_LINES)
            dc_canvas_line(canvas, north, south, LINE_PAINT);
        else if (!frame->pole)
            print_angle(canvas, (struct dc_xy){south.x, frame->box.y + frame->box.height + 11},
                        DC_ANCHOR_MIDDLE, remainder(lon_deg, 360), "E", "W");
        else
            label_meridian(canvas, frame->box, frame->pole > 0 ? north : south,
                           frame->pole > 0 ? south : north, lon_deg);
    }
}

static void draw_parallel(struct dc_canvas *canvas, const struct dc_frame *frame,
                          struct dc_view view, double lat_deg)
{
    struct dc_xy points[181];
    size_t count = frame->pole ? DC_COUNT(points) : 2;
    for (size_t i = 0; i < count; i++) {
        double east_deg = (view.east_deg - view.west_deg) * (double)i / (double)(count - 1);
        points[i] = dc_frame_place(frame, (struct dc_position){view.west_deg + east_deg, lat_deg});
    }
    canvas->format->path(canvas, points, count, LINE_PAINT);
}

static void label_parallel(struct dc_canvas *canvas, const struct dc_frame *frame, double lat_deg)
{
    struct dc_box box = frame->box;
    struct dc_xy at = dc_frame_place(frame, (struct dc_position){frame->middle_lon_deg, lat_deg});
    if (!frame->pole)
        print_angle(canvas, (struct dc_xy){box.x - 5, at.y}, DC_ANCHOR_END, lat_deg, "N", "S");
    else if (fabs(lat_deg) < 90 && at.y > box.y + 2 * LABEL_SIZE && at.y < box.y + box.height)
        print_angle(canvas, (struct dc_xy){at.x + 4, at.y - 8}, DC_ANCHOR_START, lat_deg, "N", "S");
}

void dc_graticule_draw(struct dc_canvas *canvas, const struct dc_frame *frame,
                       enum dc_graticule_part part)
{
    draw_meridians(canvas, frame, part);
    struct dc_view view = dc_frame_view(frame);
    double step = step_deg(frame->lat_scale);
    for (long i = lround(ceil(view.south_deg / step)); (double)i * step <= view.north_deg; i++) {
        if (part == DC_GRATICULE_LINES)
            draw_parallel(canvas, frame, view, (double)i * step);
        else
            label_parallel(canvas, frame, (double)i * step);
    }
}
