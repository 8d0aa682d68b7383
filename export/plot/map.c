#include "export/plot/plot.h"

#include "base/decimal.h"
#include "base/memory.h"
#include "export/plot/density.h"
#include "export/plot/flows.h"
#include "export/plot/graticule.h"
#include "export/plot/journeys.h"
#include "export/plot/legend.h"
#include "export/read/vector_lines.h"

#include <math.h>

/* The width is a multiple of 144, so that in a PNG each 10° of a whole turn is whole pixels. */
#define MAP_AREA ((struct dc_box){64, 76, 1152, 720})
#define LEGEND_GAP 36
#define PANEL_GAP 64 /* for the labels of the graticule, and a title */
#define LAND_RGB 0xEDE7D9U
#define COAST_PAINT DC_STROKE(0xA39A85, 0.6)
#define KM_PER_DEGREE (DC_EQUATOR_RADIUS_KM * DC_RADIANS_PER_DEGREE)

struct dc_map {
    struct dc_density density;
};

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

enum dc_status dc_basemap_check(const char *path, struct dc_error *error)
{
    return read_basemap(path, INFINITY, NULL, NULL, error);
}

enum dc_status dc_plot_check(const char *path, const char *basemap, bool overwrite,
                             struct dc_error *error)
{
    DC_TRY(dc_canvas_check_name(path, error));
    DC_TRY(dc_output_check(path, overwrite, error));
    return basemap ? dc_basemap_check(basemap, error) : DC_OK;
}

enum dc_status dc_map_create(const double bbox_deg[4], struct dc_line outline, struct dc_map **map)
{
    *map = dc_alloc(1, sizeof **map);
    if (*map && dc_density_init(&(*map)->density, dc_frame_tighten(dc_frame_fit(bbox_deg, MAP_AREA),
                                                                   MAP_AREA, outline)) == DC_OK)
        return DC_OK;
    free(*map);
    *map = NULL;
    return DC_ERROR_MEMORY;
}

void dc_map_free(struct dc_map *map)
{
    if (map)
        free(map->density.cells);
    free(map);
}

void dc_map_add_drifter(struct dc_map *map, const struct dc_drifter *drifter)
{
    for (size_t i = 0; i < drifter->track_count; i++) {
        struct dc_track track = drifter->tracks[i];
        dc_density_add(&map->density,
                       (struct dc_line){track.fix_count, drifter->lon_deg + track.first_fix,
                                        drifter->lat_deg + track.first_fix});
    }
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

enum dc_status dc_draw_ground(struct dc_frame_tracer *tracer, const char *basemap,
                              struct dc_error *error)
{
    double tolerance_km = fmax(0.2 * KM_PER_DEGREE / tracer->frame->lat_scale, 0.01);
    if (basemap)
        DC_TRY(read_basemap(basemap, tolerance_km, draw_coast, tracer, error));
    dc_graticule_draw(tracer->canvas, tracer->frame, DC_GRATICULE_LINES);
    return DC_OK;
}

static void draw_title(struct dc_canvas *canvas, const struct dc_map_content *content,
                       const struct dc_symbology *symbology)
{
    bool has_currents = dc_map_has_currents(content);
    size_t count = has_currents ? content->currents->count : content->center_count;
    bool is_untested = symbology->has_untested && !symbology->has_tested;
    double share =
        content->center_count > 0 ? content->centers[content->center_count - 1].cum_frac : 0;
    dc_canvas_print(canvas, (struct dc_xy){MAP_AREA.x, 32},
                    (struct dc_font){18, DC_INK, DC_ANCHOR_START, true},
                    "%.0f %s%s for the %s of %.0f drifter%s", (double)count,
                    is_untested    ? "untested line"
                    : has_currents ? "current"
                                   : "center",
                    count == 1 ? "" : "s", content->journeys ? "journeys" : "tracks",
                    (double)content->drifter_count, content->drifter_count == 1 ? "" : "s");
    dc_canvas_print(canvas, (struct dc_xy){MAP_AREA.x, 52},
                    (struct dc_font){12.5, DC_SOFT_INK, DC_ANCHOR_START, false},
                    "%.*f %% of the track length follows a center to within %.4g km. Arrows point "
                    "downstream.",
                    share < 1, dc_percent(share), content->radius_km);
}

/* The grey tracks are those of all groups together, so a group's panel goes without. */
static enum dc_status draw_inside(struct dc_frame_tracer *tracer, const struct dc_map *map,
                                  const struct dc_map_content *content, size_t group,
                                  const struct dc_symbology *symbology, struct dc_error *error)
{
    if (content->journeys)
        dc_draw_region_tints(tracer, content->journeys);
    DC_TRY(dc_draw_ground(tracer, content->basemap, error));
    if (group == DC_ALL_GROUPS)
        dc_density_draw(&map->density, tracer->frame, tracer->canvas);
    if (content->journeys)
        dc_draw_outlines_and_ends(tracer, content->journeys);
    return dc_draw_flows(tracer, content, group, symbology, error);
}

/* Where one of so many panels lies. The whole map is the only panel of one. */
static struct dc_frame panel_frame(struct dc_frame whole, size_t panel, size_t count)
{
    double flatness = whole.box.width / whole.box.height;
    size_t columns =
        (size_t)fmin(fmax(round(sqrt((double)count * 1.8 / flatness) + 0.15), 1), (double)count);
    size_t row = panel / columns;
    double width = (whole.box.width + PANEL_GAP) / (double)columns - PANEL_GAP;
    double scale = width / whole.box.width;
    struct dc_frame frame = whole;
    frame.box = (struct dc_box){whole.box.x + (double)(panel % columns) * (width + PANEL_GAP),
                                whole.box.y + (count > 1 ? 14 : 0) +
                                    (double)row * (scale * whole.box.height + PANEL_GAP),
                                width, scale * whole.box.height};
    frame.origin_y = frame.box.y + scale * (whole.origin_y - whole.box.y);
    frame.lat_scale *= scale;
    frame.lon_scale *= scale;
    return frame;
}

enum dc_status dc_map_write(const struct dc_map *map, const struct dc_map_content *content,
                            const char *path, struct dc_staging *staging, struct dc_error *error)
{
    struct dc_symbology symbology;
    DC_TRY(dc_symbology_fit(content->centers, content->center_count, content->currents,
                            content->journeys != NULL, &symbology));
    size_t groups = dc_map_group_count(content), panels = DC_MAX(groups, 1);
    struct dc_frame whole = dc_density_best_frame(&map->density);
    struct dc_box last = panel_frame(whole, panels - 1, panels).box;
    struct dc_box legend = {whole.box.x, last.y + last.height + LEGEND_GAP, whole.box.width,
                            dc_legend_height(content)};
    struct dc_xy page = {2 * legend.x + legend.width, legend.y + legend.height};
    struct dc_canvas *canvas = NULL;
    DC_TRY(dc_canvas_create(path, page, &canvas, error));

    enum dc_status status = DC_OK;
    for (size_t panel = 0; panel < panels && status == DC_OK; panel++) {
        struct dc_frame frame = panel_frame(whole, panel, panels);
        struct dc_frame_tracer tracer = {.canvas = canvas, .frame = &frame};
        canvas->format->clip(canvas, frame.box);
        status =
            draw_inside(&tracer, map, content, groups ? panel : DC_ALL_GROUPS, &symbology, error);
        canvas->format->unclip(canvas);
        free(tracer.points);
        dc_canvas_box(canvas, frame.box, DC_STROKE(DC_SOFT_INK, 0.8));
        dc_graticule_draw(canvas, &frame, DC_GRATICULE_LABELS);
        if (groups > 0)
            dc_canvas_print(canvas,
                            (struct dc_xy){frame.box.x, frame.box.y - (frame.pole ? 19 : 7)},
                            (struct dc_font){13, DC_INK, DC_ANCHOR_START, true}, "%s",
                            content->currents->group_names[panel]);
    }
    draw_title(canvas, content, &symbology);
    dc_legend_draw(canvas, legend, content, &symbology);
    return dc_canvas_finish(canvas, status, path, staging, error);
}
