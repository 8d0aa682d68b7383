#include "jobs/verify/audit.h"

#include "base/memory.h"
#include "cover/geometry/box_tree.h"
#include "cover/geometry/frechet.h"

#include <inttypes.h>
#include <stdatomic.h>

/* Matching leans inward by a millionth, so a drifter this near to the radius may count or not. */
static const double RADIUS_SHARES[] = {1 - 1e-5, 1 + 1e-5};

enum count {
    PASSING,
    AGAINST,
    COUNT_KINDS
};

enum {
    CHUNK_EDGES = 64
};

/* The drifters found for one count of one center, at the smaller and at the larger radius. */
struct probe {
    atomic_size_t found[2];
};

struct pass {
    struct dc_audit *audit;
    struct dc_curves
        lines; /* of each probe: a center's first point twice, or all of it backwards */
    struct probe *probes;
};

/* For one drifter. */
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
        if (status == DC_OK)
            status = probe_track(pass, worker->points_km, drifter->tracks[i].fix_count, &visit);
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

/* Either all centers have their counts or none does, and then the lines are empty. */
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
    bool ok = pass.probes != NULL, are_stored = false;
    for (size_t probe = 0; probe < count; probe++)
        are_stored |= stored_count(audit, probe) != -1;
    for (size_t probe = 0; probe < count && ok; probe++)
        ok = add_line(&pass, probe, are_stored) == DC_OK;
    enum dc_status status = ok ? DC_OK : DC_ERROR_MEMORY;
    if (ok && dc_curves_vertex_count(&pass.lines) > 0)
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
