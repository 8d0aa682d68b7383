#include "jobs/verify/audit.h"

#include "base/memory.h"
#include "jobs/cluster/center_rows.h"
#include "time/date.h"

#include <inttypes.h>
#include <math.h>

struct reading_centers {
    struct dc_audit *audit;
    double greatest_cum_frac;
};

static bool has_usable_vertices(const struct dc_center_row *center, size_t dim)
{
    for (size_t i = 0; i < center->vertex_count * dim; i++)
        if (!isfinite(center->vertices_km[i]))
            return false;
    return center->vertex_count >= 2;
}

static void check_shape(struct dc_audit *audit, const struct dc_center_row *center, size_t place)
{
    const struct dc_recorded *recorded = &audit->recorded;
    struct dc_center_row shape = dc_center_row_of_shape(center->vertices_km, center->vertex_count,
                                                        audit->workers.dim, recorded->radius_km);
    bool was_given = recorded->has_given_centers && center->source_id;
    if (!was_given && center->vertex_count - 1 > recorded->max_edges)
        dc_faults_add(&audit->faults, DC_FAULT_EDGES, place,
                      "center %" PRId64 " has %" PRId64 " edges, and the limit is %zu",
                      center->center_id, shape.n_edges, recorded->max_edges);
    const char *field = center->n_edges != shape.n_edges                       ? "n_edges"
                        : !dc_nearly_equal(center->length_km, shape.length_km) ? "length_km"
                        : !dc_nearly_equal(center->span_km, shape.span_km)     ? "span_km"
                        : center->is_patch != shape.is_patch                   ? "kind"
                                                                               : NULL;
    /* In a result from before this field it is NaN. A Shapefile keeps nine decimals of each. */
    double day_km = DC_DAY_S / 1000, drifted_km = center->drift_ms * center->days * day_km;
    if (!field && fabs(drifted_km - shape.length_km) >
                      1e-6 * (shape.length_km + center->days + center->drift_ms + 1))
        field = "drift_ms";
    if (field)
        dc_faults_add(&audit->faults, DC_FAULT_FIELD, place,
                      "%s of center %" PRId64 " is not that of its vertices", field,
                      center->center_id);
}

static enum dc_status check_drawing(struct dc_audit *audit, const struct dc_center_row *center,
                                    struct dc_line drawn, size_t place, struct dc_error *error)
{
    struct dc_tracer *tracer = &audit->auditors[0].tracer;
    double tolerance_km = dc_drawing_tolerance_km(audit->recorded.radius_km);
    bool near;
    DC_TRY(dc_tracer_follow(tracer, drawn, error));
    DC_TRY(dc_tracer_compare(tracer, center->vertices_km, center->vertex_count, tolerance_km,
                             tolerance_km, &near));
    if (!near)
        dc_faults_add(&audit->faults, DC_FAULT_GEOMETRY, place,
                      "center %" PRId64 " is not drawn along its rows of `vertices`",
                      center->center_id);
    return DC_OK;
}

static enum dc_status take_center(void *context, const struct dc_center_row *center,
                                  struct dc_line drawn, struct dc_error *error)
{
    struct reading_centers *reading = context;
    struct dc_audit *audit = reading->audit;
    DC_TRY(dc_monitor_check(audit->workers.monitor, error));
    size_t place = audit->center_curves.count;
    bool usable = has_usable_vertices(center, audit->workers.dim);
    DC_TRY(DC_RESERVE(audit->centers, audit->center_capacity, place + 1));
    DC_TRY(dc_curves_add(&audit->center_curves, center->vertices_km,
                         usable ? center->vertex_count : 0));
    audit->centers[place] = (struct dc_audited_center){
        center->center_id, place, center->n_subtraj, 0, center->n_passing, center->n_against};
    reading->greatest_cum_frac = fmax(reading->greatest_cum_frac, center->cum_frac);
    if (!usable) {
        dc_faults_add(&audit->faults, DC_FAULT_CENTER, place,
                      "center %" PRId64 " lacks its rows of `vertices`", center->center_id);
        return DC_OK;
    }
    check_shape(audit, center, place);
    return check_drawing(audit, center, drawn, place, error);
}

static int compare_ids(const void *a, const void *b)
{
    return DC_ORDER(((const struct dc_audited_center *)a)->id,
                    ((const struct dc_audited_center *)b)->id);
}

enum dc_status dc_audit_centers(struct dc_audit *audit, struct dc_error *error)
{
    struct reading_centers reading = {.audit = audit};
    DC_TRY(dc_result_read_centers(audit->reader, take_center, &reading, error));
    size_t count = audit->center_curves.count;
    if (count == 0)
        return DC_OK;
    qsort(audit->centers, count, sizeof *audit->centers, compare_ids);
    for (size_t i = 1; i < count; i++)
        if (audit->centers[i].id == audit->centers[i - 1].id)
            dc_faults_add(&audit->faults, DC_FAULT_CENTER, count + i,
                          "two centers have the center_id %" PRId64, audit->centers[i].id);
    if (!dc_nearly_equal(reading.greatest_cum_frac, audit->recorded.covered_fraction))
        dc_faults_add(&audit->faults, DC_FAULT_SHARE, UINT64_MAX,
                      "cum_frac reaches %.6f, but the run table has a covered_fraction of %.6f",
                      reading.greatest_cum_frac, audit->recorded.covered_fraction);
    return DC_OK;
}

struct dc_audited_center *dc_audit_find_center(const struct dc_audit *audit, int64_t id)
{
    if (audit->center_curves.count == 0)
        return NULL;
    return bsearch(&(struct dc_audited_center){.id = id}, audit->centers,
                   audit->center_curves.count, sizeof *audit->centers, compare_ids);
}
