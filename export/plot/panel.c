/* A panel of a map: the graticule, the land, where coastlines are found, and the border. */
#include "export/plot/parts.h"

#include "base/memory.h"
#include "export/read/vector_lines.h"

#include <math.h>
#include <unistd.h>

#define LEAST_SPACING 90 /* pixels between lines */
#define LABEL_SIZE (DC_LABEL_FONT(DC_ANCHOR_START).size)
#define LINE_PAINT DC_STROKE(DC_RULE_RGB, 0.6)
#define LAND_RGB 0xEDE7D9U
#define COAST_PAINT DC_STROKE(0xA39A85, 0.6)
#define KM_PER_DEGREE (DC_EQUATOR_RADIUS_KM * DC_RADIANS_PER_DEGREE)

enum graticule_part {
    LINES,  /* these need the frame as the clip */
    LABELS, /* most of these lie outside it */
};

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
                    DC_LABEL_FONT(anchor), "%.9g°%s", size_deg,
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
                           enum graticule_part part)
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
        if (part == LINES)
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

static void draw_graticule(struct dc_canvas *canvas, const struct dc_frame *frame,
                           enum graticule_part part)
{
    draw_meridians(canvas, frame, part);
    struct dc_view view = dc_frame_view(frame);
    double step = step_deg(frame->lat_scale);
    for (long i = lround(ceil(view.south_deg / step)); (double)i * step <= view.north_deg; i++) {
        if (part == LINES)
            draw_parallel(canvas, frame, view, (double)i * step);
        else
            label_parallel(canvas, frame, (double)i * step);
    }
}

static enum dc_status read_basemap(const char *path, double tolerance_km, dc_line_visitor *visit,
                                   void *context, struct dc_error *error)
{
    struct dc_projection *projection = NULL;
    DC_TRY(dc_projection_create(NULL, &projection, error));
    struct dc_line_request request = {
        .path = path,
        .preferred_layer = "countries", /* in the world map of QGIS */
        .with_polygons = true,
        .straightness = dc_straightness_make(projection, tolerance_km),
        .visit = visit,
        .context = context,
    };
    enum dc_status status = dc_lines_read(&request, error);
    dc_projection_free(projection);
    return status;
}

static enum dc_status check_basemap(const char *path, struct dc_error *error)
{
    return read_basemap(path, INFINITY, NULL, NULL, error);
}

enum dc_status dc_plot_check(const char *path, const char *basemap, bool overwrite,
                             struct dc_error *error)
{
    DC_TRY(dc_canvas_check_name(path, error));
    DC_TRY(dc_output_check(path, overwrite, error));
    return basemap ? check_basemap(basemap, error) : DC_OK;
}

/* Where a file cuts its polygons, along 180° and at the poles, there is no coast. */
static bool is_on_cut(struct dc_line ring, size_t vertex)
{
    return fabs(ring.lon_deg[vertex]) > 179.999 || fabs(ring.lat_deg[vertex]) > 89.999;
}

static enum dc_status draw_coast(void *tracer, const char *name, enum dc_line_role role,
                                 struct dc_line line, struct dc_error *error)
{
    (void)name, (void)error;
    if (role != DC_OPEN_LINE) {
        uint32_t rgb = role == DC_HOLE ? DC_WHITE : LAND_RGB;
        /* The outline hides the hairline between two polygons that meet. */
        dc_trace(tracer, line, true, dc_paint_plainly, &(struct dc_paint){rgb, rgb, 0.6, 0});
    }
    size_t start = 0;
    for (size_t end = 1; end <= line.count; end++) {
        if (end < line.count && !(is_on_cut(line, end - 1) && is_on_cut(line, end)))
            continue;
        if (end - start >= 2)
            dc_trace(tracer,
                     (struct dc_line){end - start, line.lon_deg + start, line.lat_deg + start},
                     false, dc_paint_plainly, &COAST_PAINT);
        start = end;
    }
    return DC_OK;
}

/* Folders of shared data: the value of a variable, if one is named, and a path from there. */
static const char *const FOLDERS[][2] = {
    {"CARTOPY_DATA_DIR", ""},
    {"XDG_DATA_HOME", ""},
    {"HOME", "/.local/share"},
    {"CONDA_PREFIX", "/share"},
    {"MAGPLUS_HOME", "/share"},
    {NULL, "/usr/local/share"},
    {NULL, "/usr/share"},
    {NULL, "/Applications/QGIS.app/Contents"},
    {NULL, "/Applications/QGIS-LTR.app/Contents"},
};

#define AT_SCALE(scale)                                                                            \
    "shapefiles/natural_earth/physical/ne_" scale "_land.shp",                                     \
        "cartopy/shapefiles/natural_earth/physical/ne_" scale "_land.shp",                         \
        "cartopy/shapefiles/natural_earth/physical/ne_" scale "_coastline.shp",                    \
        "magics/" scale "/ne_" scale "_land.shp"
#define OF_QGIS "qgis/resources/data/world_map.gpkg", "Resources/resources/data/world_map.gpkg"

static const char *const COARSE_FIRST[] = {AT_SCALE("50m"), AT_SCALE("10m"), OF_QGIS,
                                           AT_SCALE("110m")};
static const char *const FINE_FIRST[] = {AT_SCALE("10m"), OF_QGIS, AT_SCALE("50m"),
                                         AT_SCALE("110m")};

enum dc_status dc_coastlines_find(bool in_detail, char **path, struct dc_error *error)
{
    for (size_t file = 0; file < DC_COUNT(FINE_FIRST); file++)
        for (size_t i = 0; i < DC_COUNT(FOLDERS); i++) {
            const char *start = FOLDERS[i][0] ? getenv(FOLDERS[i][0]) : "";
            if (!start)
                continue;
            *path = dc_text_format("%s%s/%s", start, FOLDERS[i][1],
                                   (in_detail ? FINE_FIRST : COARSE_FIRST)[file]);
            DC_TRY(DC_ALLOCATED(*path));
            enum dc_status status =
                access(*path, R_OK) == 0 ? check_basemap(*path, error) : DC_ERROR_INPUT;
            if (status == DC_OK || status == DC_ERROR_MEMORY)
                return status;
            free(*path);
        }
    *path = NULL;
    return DC_OK;
}

enum dc_status dc_panel_begin(struct dc_frame_tracer *tracer,
                              const struct dc_journey_content *journeys, const char *basemap,
                              struct dc_error *error)
{
    tracer->canvas->format->clip(tracer->canvas, tracer->frame->box);
    if (journeys)
        dc_draw_region_tints(tracer, journeys);
    /* A coast keeps within a fifth of a pixel of its true course, or ten metres if that is more. */
    double tolerance_km = fmax(0.2 * KM_PER_DEGREE / tracer->frame->lat_scale, 0.01);
    if (basemap)
        DC_TRY(read_basemap(basemap, tolerance_km, draw_coast, tracer, error));
    draw_graticule(tracer->canvas, tracer->frame, LINES);
    return DC_OK;
}

void dc_panel_end(struct dc_frame_tracer *tracer)
{
    tracer->canvas->format->unclip(tracer->canvas);
    dc_canvas_box(tracer->canvas, tracer->frame->box, DC_STROKE(DC_SOFT_INK, 0.8));
    draw_graticule(tracer->canvas, tracer->frame, LABELS);
    free(tracer->points);
}
