#include "export/plot/frame.h"

#include "base/memory.h"

#include <math.h>

#define MARGIN 1.1          /* round the data */
#define LEAST_SPAN_DEG 0.01 /* for a buoy at rest */
#define LEAST_HEIGHT 336
#define WHOLE_TURN_FROM_DEG 320
#define FAR_OFF 5e4 /* pixels; Cairo's arithmetic overflows not far beyond a million */

/* A cylindrical map would badly stretch data that comes near a pole or goes far round it. Such data
 * gets a polar map, unless it also reaches the tropics. Returns the pole, or 0. */
static int choose_pole(double width_deg, double south_deg, double north_deg)
{
    int pole = north_deg + south_deg > 0 ? 1 : -1;
    double nearest_deg = pole > 0 ? north_deg : -south_deg;
    double farthest_deg = pole > 0 ? south_deg : -north_deg;
    bool is_distorted = nearest_deg > 85 || (nearest_deg > 70 && width_deg > 60) || width_deg > 240;
    return is_distorted && farthest_deg > 30 ? pole : 0;
}

/* The height is a multiple of four, so that it is whole pixels of a PNG too. */
static void set_height(struct dc_frame *frame, double wanted)
{
    frame->box.height = fmin(4 * ceil(fmax(wanted, LEAST_HEIGHT) / 4), frame->box.height);
}

static void fit_polar(struct dc_frame *frame, double width_deg, double south_deg, double north_deg)
{
    double inner_deg = frame->pole > 0 ? 90 - north_deg : 90 + south_deg;
    double outer_deg = frame->pole > 0 ? 90 - south_deg : 90 + north_deg;
    double half_angle = width_deg / 2 * DC_RADIANS_PER_DEGREE;
    double across_deg = 2 * outer_deg * (width_deg < 180 ? sin(half_angle) : 1);
    /* Measured from the pole along the middle meridian. */
    double start_deg = cos(half_angle) * (width_deg < 180 ? inner_deg : outer_deg);
    double along_deg = fmax(outer_deg - start_deg, LEAST_SPAN_DEG);
    frame->lat_scale =
        fmin(frame->box.width / fmax(across_deg, LEAST_SPAN_DEG), frame->box.height / along_deg) /
        MARGIN;
    set_height(frame, along_deg * MARGIN * frame->lat_scale);
    frame->origin_y = frame->box.y + frame->box.height / 2 -
                      frame->pole * (start_deg + outer_deg) / 2 * frame->lat_scale;
}

static void fit_cylindrical(struct dc_frame *frame, double width_deg, double south_deg,
                            double north_deg)
{
    double middle_deg = (south_deg + north_deg) / 2;
    double height_deg = fmin(fmax(north_deg - south_deg, LEAST_SPAN_DEG) * MARGIN, 180);
    double narrowing = cos(middle_deg * DC_RADIANS_PER_DEGREE);
    frame->lat_scale =
        fmin(frame->box.width / (fmax(width_deg, LEAST_SPAN_DEG) * MARGIN * narrowing),
             frame->box.height / height_deg);
    frame->lon_scale = frame->lat_scale * narrowing;
    if (frame->box.width / frame->lon_scale > WHOLE_TURN_FROM_DEG) {
        frame->is_whole_turn = true;
        frame->middle_lon_deg = 0;
        frame->lon_scale = frame->lat_scale = frame->box.width / 360;
    }
    set_height(frame, height_deg * frame->lat_scale);
    double slack_deg = fmax(90 - frame->box.height / 2 / frame->lat_scale, 0);
    middle_deg = fmax(-slack_deg, fmin(middle_deg, slack_deg));
    frame->origin_y = frame->box.y + frame->box.height / 2 + middle_deg * frame->lat_scale;
}

struct dc_frame dc_frame_fit(const double bbox_deg[4], struct dc_box area)
{
    double width_deg = bbox_deg[2] - bbox_deg[0] + (bbox_deg[0] > bbox_deg[2] ? 360 : 0);
    struct dc_frame frame = {.box = area, .pole = choose_pole(width_deg, bbox_deg[1], bbox_deg[3])};
    if (frame.pole && width_deg > 270)
        width_deg = 360; /* so that Greenwich is where people expect it */
    else
        frame.middle_lon_deg = remainder(bbox_deg[0] + width_deg / 2, 360);
    if (frame.pole)
        fit_polar(&frame, width_deg, bbox_deg[1], bbox_deg[3]);
    else
        fit_cylindrical(&frame, width_deg, bbox_deg[1], bbox_deg[3]);
    return frame;
}

struct dc_xy dc_frame_place(const struct dc_frame *frame, struct dc_position position)
{
    double east_deg = position.lon_deg - frame->middle_lon_deg;
    double middle_x = frame->box.x + frame->box.width / 2;
    if (!frame->pole)
        return (struct dc_xy){middle_x + east_deg * frame->lon_scale,
                              frame->origin_y - position.lat_deg * frame->lat_scale};
    double radius = (90 - frame->pole * position.lat_deg) * frame->lat_scale;
    double angle = east_deg * DC_RADIANS_PER_DEGREE;
    return (struct dc_xy){middle_x + radius * sin(angle),
                          frame->origin_y + frame->pole * radius * cos(angle)};
}

struct dc_frame dc_frame_tighten(struct dc_frame frame, struct dc_box area, struct dc_line points)
{
    struct dc_frame best = frame;
    /* The frame is turned by 0°, 5°, -5°, 10° and so on. An unusual view is only worth it if it
     * shows the points a tenth larger. */
    for (int turn = 0; frame.pole && points.count > 0 && turn < 72; turn++) {
        int turn_deg = (turn + 1) / 2 * (turn % 2 ? 5 : -5);
        struct dc_frame unit = {
            .pole = frame.pole, .middle_lon_deg = frame.middle_lon_deg + turn_deg, .lat_scale = 1};
        double half_width = LEAST_SPAN_DEG, top = INFINITY, bottom = -INFINITY;
        for (size_t i = 0; i < points.count; i++) {
            struct dc_xy at = dc_frame_place(&unit, dc_line_at(points, i));
            half_width = fmax(half_width, fabs(at.x));
            top = fmin(top, at.y);
            bottom = fmax(bottom, at.y + LEAST_SPAN_DEG);
        }
        unit.lat_scale = fmin(area.width / (2 * half_width), area.height / (bottom - top)) / MARGIN;
        if (unit.lat_scale <= best.lat_scale * (turn ? 1.1 : 1) || frame.pole * (top + bottom) < 0)
            continue;
        best = unit;
        best.box = area;
        set_height(&best, (bottom - top) * MARGIN * best.lat_scale);
        best.origin_y = area.y + best.box.height / 2 - (top + bottom) / 2 * best.lat_scale;
    }
    return best;
}

struct dc_view dc_frame_view(const struct dc_frame *frame)
{
    double top = frame->box.y - frame->origin_y, bottom = top + frame->box.height;
    double half_width = frame->box.width / 2, middle_deg = frame->middle_lon_deg;
    if (!frame->pole)
        return (struct dc_view){
            middle_deg - half_width / frame->lon_scale, fmax(-bottom / frame->lat_scale, -90),
            middle_deg + half_width / frame->lon_scale, fmin(-top / frame->lat_scale, 90)};
    double nearest = fmax(fmax(top, -bottom), 0);
    double farthest = hypot(half_width, fmax(-top, bottom));
    double half_deg = nearest > 0 ? atan2(half_width, nearest) / DC_RADIANS_PER_DEGREE : 180;
    double inner_deg = frame->pole * (90 - nearest / frame->lat_scale);
    double outer_deg = frame->pole * (90 - fmin(farthest / frame->lat_scale, 140));
    return (struct dc_view){middle_deg - half_deg, fmin(inner_deg, outer_deg),
                            middle_deg + half_deg, fmax(inner_deg, outer_deg)};
}

/* Gives a bit for each side of the frame that the point is well beyond. */
static unsigned sides_passed(struct dc_box box, struct dc_xy point)
{
    const double slack = 20; /* for wide lines and arrowheads */
    return (point.x < box.x - slack ? 1U : 0) | (point.x > box.x + box.width + slack ? 2U : 0) |
           (point.y < box.y - slack ? 4U : 0) | (point.y > box.y + box.height + slack ? 8U : 0);
}

/* Shifts the points and leaves out those that cannot be seen. Returns 0 if none can. */
static size_t copy_visible(struct dc_box box, const struct dc_xy *points, size_t count,
                           double shift, struct dc_xy *visible)
{
    size_t kept = 0;
    unsigned passed_by_all = ~0U;
    for (size_t i = 0; i < count; i++) {
        struct dc_xy point = {fmax(-FAR_OFF, fmin(points[i].x + shift, FAR_OFF)),
                              fmax(-FAR_OFF, fmin(points[i].y, FAR_OFF))};
        unsigned passed = sides_passed(box, point);
        passed_by_all &= passed;
        if (kept > 0 && i + 1 < count &&
            fabs(point.x - visible[kept - 1].x) + fabs(point.y - visible[kept - 1].y) < 0.4)
            continue;
        if (kept >= 2 &&
            (passed & sides_passed(box, visible[kept - 1]) & sides_passed(box, visible[kept - 2])))
            kept--;
        visible[kept++] = point;
    }
    return passed_by_all ? 0 : kept;
}

/* Places the line without a jump at 180°. `points` holds two more than the line has. */
static size_t place_line(const struct dc_frame *frame, struct dc_line line, bool is_ring,
                         struct dc_xy *points)
{
    struct dc_position at = dc_line_at(line, 0);
    double lat_sum_deg = 0;
    for (size_t i = 0; i < line.count; i++) {
        at.lon_deg += remainder(line.lon_deg[i] - at.lon_deg, 360);
        at.lat_deg = line.lat_deg[i];
        lat_sum_deg += at.lat_deg;
        points[i] = dc_frame_place(frame, at);
    }
    if (!is_ring || frame->pole || fabs(at.lon_deg - line.lon_deg[0]) < 180)
        return line.count;
    at.lat_deg = copysign(90, lat_sum_deg);
    points[line.count] = dc_frame_place(frame, at);
    points[line.count + 1] = (struct dc_xy){points[0].x, points[line.count].y};
    return line.count + 2;
}

/* Round a pole, land at the other pole would otherwise enclose the whole map. */
static bool is_beyond_view(const struct dc_frame *frame, struct dc_line line)
{
    struct dc_view view = dc_frame_view(frame);
    for (size_t i = 0; i < line.count; i++)
        if (frame->pole > 0 ? line.lat_deg[i] > view.south_deg : line.lat_deg[i] < view.north_deg)
            return false;
    return true;
}

void dc_paint_plainly(struct dc_canvas *canvas, struct dc_xy *points, size_t count,
                      const void *context)
{
    canvas->format->path(canvas, points, count, *(const struct dc_paint *)context);
}

void dc_trace(struct dc_frame_tracer *tracer, struct dc_line line, bool is_ring,
              dc_path_painter *paint, const void *context)
{
    const struct dc_frame *frame = tracer->frame;
    if (line.count == 0 || (frame->pole && is_beyond_view(frame, line)))
        return;
    if (DC_RESERVE(tracer->points, tracer->capacity, 2 * (line.count + 2)) != DC_OK) {
        tracer->canvas->failed = true;
        return;
    }
    size_t count = place_line(frame, line, is_ring, tracer->points);
    struct dc_xy *visible = tracer->points + count;
    double left = INFINITY, right = -INFINITY, period = dc_frame_period(frame);
    for (size_t i = 0; i < count; i++) {
        left = fmin(left, tracer->points[i].x);
        right = fmax(right, tracer->points[i].x);
    }
    long first = period > 0 ? lround(floor((frame->box.x - right) / period)) : 0;
    long last = period > 0 ? lround(ceil((frame->box.x + frame->box.width - left) / period)) : 0;
    for (long turn = first; turn <= last; turn++) {
        size_t kept =
            copy_visible(frame->box, tracer->points, count, (double)turn * period, visible);
        if (kept > 0)
            paint(tracer->canvas, visible, kept, context);
    }
}
