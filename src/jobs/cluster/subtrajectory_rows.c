#include "jobs/cluster/subtrajectory_rows.h"

#include "base/binary_search.h"
#include "base/memory.h"

#include <math.h>

/* The vertices that lie strictly between a piece's ends: fixes, or those of any `targets`. */
struct interior {
    const struct dc_target_vertex *kept; /* NULL: every fix */
    size_t first, count;
};

static struct interior interior_of(const struct dc_targets *targets,
                                   const struct dc_subtrajectory *piece)
{
    struct interior interior = {.first = (size_t)piece->from + 1};
    size_t end = (size_t)ceil(piece->to);
    if (targets->curves.count > 0) {
        size_t size = dc_curves_size(&targets->curves, piece->curve);
        interior.kept = targets->vertices + targets->curves.first[piece->curve];
        DC_BISECT(interior.first, size, interior.kept[interior.first].point <= piece->from);
        DC_BISECT(end, size, interior.kept[end].point < piece->to);
    }
    interior.count = end > interior.first ? end - interior.first : 0;
    return interior;
}

/* Between two fixes, a position lies on the straight line on which distances were measured. */
static enum dc_status locate(struct dc_worker *worker, const struct dc_drifter *drifter,
                             double position, double *lon_deg, double *lat_deg,
                             struct dc_error *error)
{
    size_t fix = (size_t)position;
    if ((double)fix == position) {
        *lon_deg = drifter->lon_deg[fix];
        *lat_deg = drifter->lat_deg[fix];
        return DC_OK;
    }
    DC_TRY(dc_worker_project(worker, drifter, (struct dc_track){fix, 2}, error));
    double point_km[3];
    dc_curve_point_at(worker->points_km, dc_projection_dimension(worker->projection),
                      position - (double)fix, point_km);
    return dc_projection_inverse(worker->projection, 1, point_km, lon_deg, lat_deg, error);
}

static enum dc_status draw(struct dc_worker *worker, size_t first_fix, struct interior interior,
                           const struct dc_packed_row *row, double *lon_deg, struct dc_error *error)
{
    const struct dc_drifter *drifter = &worker->buffer.drifter;
    size_t last = interior.count + 1;
    double *lat_deg = lon_deg + last + 1;
    for (size_t i = 0; i < interior.count; i++) {
        size_t at = interior.first + i;
        size_t fix = first_fix + (interior.kept ? interior.kept[at].point : at);
        lon_deg[i + 1] = drifter->lon_deg[fix];
        lat_deg[i + 1] = drifter->lat_deg[fix];
    }
    DC_TRY(locate(worker, drifter, row->from_fix, lon_deg, lat_deg, error));
    return locate(worker, drifter, row->to_fix, lon_deg + last, lat_deg + last, error);
}

static enum dc_status pack_row(const struct dc_row_maker *maker, const struct dc_targets *targets,
                               const struct dc_subtrajectory *piece, bool is_gap,
                               struct dc_byte_buffer *packed, struct dc_error *error)
{
    const struct dc_drifter *drifter = &maker->worker->buffer.drifter;
    size_t first_fix = drifter->tracks[piece->curve].first_fix;
    struct interior interior = interior_of(targets, piece);
    size_t count = maker->geometry == DC_GEOMETRY_NONE ? 0 : interior.count + 2;
    struct dc_packed_row *row =
        dc_pack_blank(packed, sizeof *row + maker->carried_count * sizeof(struct dc_integral) +
                                  2 * count * sizeof(double));
    DC_TRY(DC_ALLOCATED(row));
    *row = (struct dc_packed_row){
        .center_id = is_gap ? 0 : piece->center + 1,
        .vertex_count = (uint32_t)count,
        .from_fix = (double)first_fix + piece->from,
        .to_fix = (double)first_fix + piece->to,
        .length_km = piece->to_length - piece->from_length,
        /* The two parts of the radius can add up to a last digit more than it. */
        .dist_km = DC_MIN(piece->distance, maker->solution->radius_km),
    };
    row->start_s = dc_drifter_date_at(drifter, row->from_fix);
    row->end_s = dc_drifter_date_at(drifter, row->to_fix);
    row->age_s = dc_drifter_age_at(drifter, row->from_fix);
    row->duration_s = dc_drifter_age_at(drifter, row->to_fix) - row->age_s;
    struct dc_integral *integrals = (void *)(row + 1);
    for (size_t k = 0; k < maker->carried_count; k++)
        integrals[k] = is_gap ? (struct dc_integral){0, 0}
                              : dc_integrate(drifter, k, row->from_fix, row->to_fix);
    return count > 0 ? draw(maker->worker, first_fix, interior, row,
                            (void *)(integrals + maker->carried_count), error)
                     : DC_OK;
}

enum dc_status dc_track_rows_pack(struct dc_row_maker *maker, size_t own, int thread,
                                  struct dc_byte_buffer *packed, struct dc_error *error)
{
    const struct dc_solution *solution = maker->solution;
    struct dc_curve_rows *rows = &maker->rows;
    struct dc_targets targets = {0};
    struct dc_byte_view rest;
    if (maker->geometry == DC_GEOMETRY_SIMPLIFIED)
        DC_TRY(dc_target_store_get(&solution->plan.passes->store, own, thread, &targets, error));
    DC_TRY(dc_records_get(&solution->matches.records, own, thread, &rest, error));
    for (uint32_t track = 0; rest.size > 0; track++) {
        DC_TRY(dc_curve_rows_next(rows, &solution->order, &rest));
        for (size_t i = 0; i < rows->subtrajectory_count + rows->gap_count; i++) {
            rows->items[i].curve = track;
            DC_TRY(pack_row(maker, &targets, &rows->items[i], i >= rows->subtrajectory_count,
                            packed, error));
        }
    }
    return DC_OK;
}

const struct dc_integral *dc_track_row_unpack(struct dc_byte_view *rest, size_t carried_count,
                                              struct dc_track_row *row)
{
    const struct dc_packed_row *packed = dc_unpack(rest, sizeof *packed);
    const struct dc_integral *integrals = dc_unpack(rest, carried_count * sizeof *integrals);
    size_t count = packed->vertex_count;
    const double *lon_deg = dc_unpack(rest, 2 * count * sizeof *lon_deg);
    row->layer = packed->center_id ? DC_SUBTRAJECTORIES : DC_UNCOVERED;
    row->center_id = packed->center_id;
    row->from_fix = packed->from_fix;
    row->to_fix = packed->to_fix;
    row->start_s = packed->start_s;
    row->end_s = packed->end_s;
    row->age_s = packed->age_s;
    row->duration_s = packed->duration_s;
    row->length_km = packed->length_km;
    row->dist_km = packed->dist_km;
    for (size_t k = 0; k < carried_count; k++)
        row->means[k] = dc_integral_mean(integrals[k]);
    row->line = (struct dc_line){count, lon_deg, lon_deg + count};
    return integrals;
}

void dc_track_rows_count(const struct dc_solution *solution, enum dc_geometry geometry,
                         struct dc_result_plan *plan)
{
    const struct dc_center_order *order = &solution->order;
    plan->rows[DC_SUBTRAJECTORIES] = order->subtrajectory_count;
    plan->rows[DC_UNCOVERED] = order->gap_count;
    const uint64_t points[] = {
        [DC_SUBTRAJECTORIES] = order->subtrajectory_points, [DC_UNCOVERED] = order->gap_points};
    double share = geometry == DC_GEOMETRY_FULL ? 1 : solution->kept_share;
    for (size_t layer = 0; geometry != DC_GEOMETRY_NONE && layer < DC_COUNT(points); layer++) {
        uint64_t ends = 2 * plan->rows[layer];
        plan->vertices[layer] =
            ends + (uint64_t)(share * (double)(points[layer] - DC_MIN(ends, points[layer])));
    }
}
