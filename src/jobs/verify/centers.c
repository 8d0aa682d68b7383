/* Checks the layer `centers`: each center's shape and drawing, and its counts of drifters. */
#include "jobs/verify/audit.h"

#include "base/memory.h"
#include "cover/geometry/box_tree.h"
#include "cover/geometry/frechet.h"
#include "jobs/cluster/job.h"
#include "time/date.h"

#include <inttypes.h>
#include <math.h>
#include <stdatomic.h>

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
    /* An older result has no drift_ms, which then reads as NaN and passes. The tolerance allows for
     * a Shapefile, which keeps nine decimals of each factor. */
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

/* Matching leans inward by a millionth, so a drifter this near to the radius may count or not. */
static const double RADIUS_SHARES[] = {1 - 1e-5, 1 + 1e-5};

enum count {
    PASSING,
    AGAINST,
    COUNT_KINDS
};

/* A track is boxed in pieces of this many edges, so that a center far from all of them is passed
 * over without a Fréchet test. The size has no effect on the counts. */
enum {
    CHUNK_EDGES = 64
};

/* A probe is one count of one center. It holds the drifters found at the smaller and at the larger
 * radius. */
struct probe {
    atomic_size_t found[2];
};

struct pass {
    struct dc_audit *audit;
    /* For each probe, its center's first point twice, or all of the center backwards. */
    struct dc_curves lines;
    struct probe *probes;
};

/* What is known so far of one drifter. */
struct visit {
    unsigned char *found; /* of each probe: a bit for each radius */
    double *boxes;        /* of the chunks of the present track */
    size_t box_capacity;
};

static bool is_near_a_box(const double *point, const double *boxes, size_t count, size_t dim,
                          double radius)
{
    for (const double *box = boxes; box < boxes + count * 2 * dim; box += 2 * dim) {
        size_t axis = 0;
        while (axis < dim && point[axis] > box[axis] - radius &&
               point[axis] < box[dim + axis] + radius)
            axis++;
        if (axis == dim)
            return true;
    }
    return false;
}

static enum dc_status probe_track(const struct pass *pass, const double *points, size_t count,
                                  struct visit *visit)
{
    const struct dc_curves *lines = &pass->lines;
    size_t dim = lines->dim, chunks = (count - 2) / CHUNK_EDGES + 1;
    DC_TRY(DC_RESERVE(visit->boxes, visit->box_capacity, chunks * 2 * dim));
    for (size_t i = 0; i < chunks; i++)
        dc_box_enclose(visit->boxes + i * 2 * dim, points + i * CHUNK_EDGES * dim,
                       DC_MIN(CHUNK_EDGES + 1, count - i * CHUNK_EDGES), dim);
    double radius = pass->audit->recorded.delta_simp_km + pass->audit->recorded.delta_free_km;
    for (size_t probe = 0; probe < lines->count; probe++) {
        const double *line = dc_curves_points(lines, probe);
        bool within = dc_curves_size(lines, probe) > 0 && visit->found[probe] != 3 &&
                      is_near_a_box(line, visit->boxes, chunks, dim, radius * RADIUS_SHARES[1]);
        for (size_t side = 2; within && side-- > 0;) {
            DC_TRY(dc_frechet_piece_within(points, count, line, dc_curves_size(lines, probe), dim,
                                           radius * RADIUS_SHARES[side], &within));
            visit->found[probe] |= (unsigned char)(within << side);
        }
    }
    return DC_OK;
}

static enum dc_status probe_drifter(void *context, size_t number, int thread,
                                    struct dc_error *error)
{
    const struct pass *pass = context;
    struct dc_worker *worker = &pass->audit->workers.each[thread];
    DC_TRY(dc_archive_load(pass->audit->reading.archive, number, &worker->buffer, NULL, error));
    const struct dc_drifter *drifter = &worker->buffer.drifter;
    struct visit visit = {.found = dc_alloc_zero(pass->lines.count, 1)};
    DC_TRY(DC_ALLOCATED(visit.found));
    enum dc_status status = DC_OK;
    for (size_t i = 0; i < drifter->track_count && status == DC_OK; i++) {
        status = dc_worker_project(worker, drifter, drifter->tracks[i], error);
        DC_THEN(status, probe_track(pass, worker->points_km, drifter->tracks[i].fix_count, &visit));
    }
    for (size_t probe = 0; probe < pass->lines.count; probe++)
        for (size_t side = 0; side < 2; side++)
            if (visit.found[probe] >> side & 1)
                atomic_fetch_add(&pass->probes[probe].found[side], 1);
    free(visit.found);
    free(visit.boxes);
    return status;
}

static int64_t stored_count(const struct dc_audit *audit, size_t probe)
{
    const struct dc_audited_center *center = &audit->centers[probe / COUNT_KINDS];
    return probe % COUNT_KINDS == PASSING ? center->n_passing : center->n_against;
}

/* Either all centers have their counts or none does. If none does, the lines are empty. */
static enum dc_status add_line(struct pass *pass, size_t probe, bool are_stored)
{
    const struct dc_curves *centers = &pass->audit->center_curves;
    size_t curve = pass->audit->centers[probe / COUNT_KINDS].curve,
           size = dc_curves_size(centers, curve);
    if (size == 0 || !are_stored)
        return dc_curves_add(&pass->lines, NULL, 0);
    return dc_curves_add_piece(&pass->lines, dc_curves_points(centers, curve),
                               probe % COUNT_KINDS == PASSING ? 0 : (double)(size - 1), 0);
}

enum dc_status dc_audit_counts(struct dc_audit *audit, struct dc_error *error)
{
    size_t count = audit->center_curves.count * COUNT_KINDS;
    struct pass pass = {
        audit, {.dim = audit->workers.dim}, dc_alloc_zero(count, sizeof *pass.probes)};
    enum dc_status status = DC_ALLOCATED(pass.probes);
    bool are_stored = false;
    for (size_t probe = 0; probe < count; probe++)
        are_stored |= stored_count(audit, probe) != -1;
    for (size_t probe = 0; probe < count; probe++)
        DC_THEN(status, add_line(&pass, probe, are_stored));
    if (status == DC_OK && dc_curves_vertex_count(&pass.lines) > 0)
        status = dc_parallel_for(dc_workers_loop(&audit->workers, "counting"),
                                 dc_archive_drifter_count(audit->reading.archive), probe_drifter,
                                 &pass, error);
    for (size_t probe = 0; probe < count && status == DC_OK; probe++) {
        size_t least = atomic_load(&pass.probes[probe].found[0]),
               most = atomic_load(&pass.probes[probe].found[1]);
        int64_t stored = stored_count(audit, probe);
        if (dc_curves_size(&pass.lines, probe) > 0 &&
            (stored < (int64_t)least || stored > (int64_t)most))
            dc_faults_add(&audit->faults, DC_FAULT_COUNT, probe + 1,
                          "center %" PRId64 " has an %s of %" PRId64 ", but the tracks give %zu",
                          audit->centers[probe / COUNT_KINDS].id,
                          probe % COUNT_KINDS == PASSING ? "n_passing" : "n_against", stored,
                          least);
    }
    dc_curves_free(&pass.lines);
    free(pass.probes);
    return status;
}
