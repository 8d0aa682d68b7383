#include "export/read/given_centers.h"

#include "base/memory.h"
#include "export/lines/densify_and_split.h"
#include "export/read/result_reader.h"
#include "export/read/vector_lines.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* Of the radius; a guess. Closer would cost edges, and so matching time, for nothing that can be
 * seen. */
#define LINE_TOLERANCE 0.004
#define MIN_TOLERANCE_KM 1e-4

struct reading {
    const char *path;
    struct dc_projection *projection;
    dc_given_center_visitor *visit;
    void *context;
    double *points_km;
    size_t point_capacity;
    size_t center_count;
    /* For an earlier result: */
    struct dc_drawing redrawn;
    bool has_same_crs;
};

static enum dc_status give_line(void *context, const char *name, enum dc_line_role role,
                                struct dc_line line, struct dc_error *error)
{
    (void)role;
    struct reading *reading = context;
    size_t dim = dc_projection_dimension(reading->projection), count = DC_MAX(line.count, 2);
    DC_TRY(DC_RESERVE(reading->points_km, reading->point_capacity, count * dim));
    struct dc_error cause;
    if (dc_projection_forward(reading->projection, line.count, line.lon_deg, line.lat_deg,
                              reading->points_km, &cause) != DC_OK ||
        dc_projection_check_seams(reading->projection, line.count, line.lon_deg, line.lat_deg,
                                  reading->points_km, &cause) != DC_OK)
        return DC_FAIL(error, DC_ERROR_INPUT, "%s, center %s: %s", reading->path, name,
                       cause.message);
    if (line.count == 1)
        memcpy(reading->points_km + dim, reading->points_km, dim * sizeof(double));
    reading->center_count++;
    return reading->visit(reading->context, name, reading->points_km, count, error);
}

/* Whether the geometry still runs through the true vertices, from the first to the last. A user
 * may have moved, turned, shortened or added a center in a GIS, and then means what is drawn. */
static bool is_unedited(const struct dc_drawing *redrawn, struct dc_line drawn)
{
    struct dc_line corners = dc_polyline_view(&redrawn->corners);
    if (drawn.count == 0)
        return true;
    size_t matched = 0;
    for (size_t i = 0; i < drawn.count && (i == 0 || matched > 0); i++)
        while (matched < corners.count &&
               dc_same_position(dc_line_at(drawn, i), dc_line_at(corners, matched)))
            matched++;
    struct dc_line all = dc_polyline_view(&redrawn->vertices);
    return matched == corners.count &&
           dc_same_position(dc_line_at(drawn, drawn.count - 1), dc_line_at(all, all.count - 1));
}

static enum dc_status give_center(void *context, const struct dc_center_row *center,
                                  struct dc_line drawn, struct dc_error *error)
{
    struct reading *reading = context;
    char name[32];
    (void)snprintf(name, sizeof name, "%lld", (long long)center->center_id);
    if (reading->has_same_crs && center->vertex_count >= 2) {
        DC_TRY(dc_draw_center(&reading->redrawn, center, error));
        if (is_unedited(&reading->redrawn, drawn)) {
            reading->center_count++;
            return reading->visit(reading->context, name, center->vertices_km, center->vertex_count,
                                  error);
        }
    }
    return drawn.count > 0 ? give_line(reading, name, DC_OPEN_LINE, drawn, error) : DC_OK;
}

static enum dc_status read_result(struct reading *reading, const char *crs, double radius_km,
                                  struct dc_error *error)
{
    struct dc_result_reader *reader = NULL;
    DC_TRY(dc_result_open(reading->path, &reader, error));
    const char *its_crs = dc_result_crs(reader);
    reading->has_same_crs = crs && its_crs ? strcmp(crs, its_crs) == 0 : crs == its_crs;
    enum dc_status status = dc_drawing_init(&reading->redrawn, crs, radius_km, error);
    if (status == DC_OK)
        status = dc_result_read_centers(reader, give_center, reading, error);
    dc_drawing_free(&reading->redrawn);
    dc_result_close(reader);
    if (status == DC_OK && reading->center_count == 0)
        return DC_FAIL(error, DC_ERROR_INPUT, "%s has no centers. Give a result that has some",
                       reading->path);
    return status;
}

enum dc_status dc_given_centers_read(const char *path, const char *crs, double radius_km,
                                     dc_given_center_visitor *visit, void *context,
                                     struct dc_error *error)
{
    struct reading reading = {.path = path, .visit = visit, .context = context};
    DC_TRY(dc_projection_create(crs, &reading.projection, error));
    double tolerance_km = fmax(LINE_TOLERANCE * radius_km, MIN_TOLERANCE_KM);
    struct dc_line_request request = {
        .path = path,
        .preferred_layer = "centers",
        .straightness = dc_straightness_make(reading.projection, tolerance_km),
        .visit = give_line,
        .context = &reading,
    };
    enum dc_status status = dc_is_result(path) ? read_result(&reading, crs, radius_km, error)
                                               : dc_lines_read(&request, error);
    dc_projection_free(reading.projection);
    free(reading.points_km);
    return status;
}
