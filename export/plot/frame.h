/* Which part of the Earth a map shows, and where a position falls on the page. */
#ifndef DC_EXPORT_PLOT_FRAME_H
#define DC_EXPORT_PLOT_FRAME_H

#include "export/lines.h"
#include "export/plot/canvas.h"

/* The projection is equidistant: cylindrical, or azimuthal round a pole. */
struct dc_frame {
    struct dc_box box;  /* on the page */
    int pole;           /* 1 north, -1 south, 0 if cylindrical */
    bool is_whole_turn; /* cylindrical, and its two sides are one meridian */
    double middle_lon_deg;
    double origin_y;  /* of the equator, or of the pole */
    double lat_scale; /* pixels a degree */
    double lon_scale; /* if cylindrical */
};

/* `bbox_deg` is as for dc_map_create. The frame has the width of `area`, and at most its height. */
struct dc_frame dc_frame_fit(const double bbox_deg[4], struct dc_box area);

/* Zooms a polar frame that was fitted to `area` in on some points, and turns it to suit them. */
struct dc_frame dc_frame_tighten(struct dc_frame frame, struct dc_box area, struct dc_line points);

/* Each further turn of longitude is another dc_frame_period to the right. */
struct dc_xy dc_frame_place(const struct dc_frame *frame, struct dc_position position);

/* How far apart the copies of a cylindrical map lie; 0 round a pole. */
static inline double dc_frame_period(const struct dc_frame *frame)
{
    return frame->pole ? 0 : 360 * frame->lon_scale;
}

/* What is in view. Longitudes may pass ±180. */
struct dc_view {
    double west_deg, south_deg, east_deg, north_deg;
};

struct dc_view dc_frame_view(const struct dc_frame *frame);

/* Draws lines in a frame. Set the canvas and the frame, and zero the rest. */
struct dc_frame_tracer {
    struct dc_canvas *canvas;
    const struct dc_frame *frame;
    struct dc_xy *points;
    size_t capacity;
};

typedef void dc_path_painter(struct dc_canvas *canvas, struct dc_xy *points, size_t count,
                             const void *context);

/* Its context is a struct dc_paint. */
dc_path_painter dc_paint_plainly;

/* Calls `paint` for each copy of the line that is in view; it may change the points. A ring that
 * goes round a pole is closed through it. */
void dc_trace(struct dc_frame_tracer *tracer, struct dc_line line, bool is_ring,
              dc_path_painter *paint, const void *context);

#endif
