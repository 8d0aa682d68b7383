/* The ends of the centers' spans cut a curve into pieces. A center that is alone on one is needed,
 * which settles nearly all. Only the pieces that have no such center are kept for the choice. */
#include "cover/prune.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "cover/curve_sweep.h"
#include "cover/sets/set_system.h"
#include "ranks/comm.h"

#include <math.h>
#include <string.h>

/* A finding is one of these, a count, and as many numbers, all as size_t. */
enum finding {
    HOLE,  /* its first edge, and the one after its last */
    PIECE, /* the centers that cover it */
};

struct worker {
    struct dc_curve_sweep sweep;
    struct dc_keyed *ends; /* a position, and twice the center, plus 1 for a start */
    size_t *active;        /* the centers on the present piece */
    size_t end_count, end_capacity, active_count, active_capacity;
    bool *needed; /* of each center, as far as this thread knows */
    struct dc_byte_buffer findings;
    char apart[128]; /* keeps the next thread off these cache lines */
};

struct pruning {
    const struct dc_curves *curves, *centers;
    const struct dc_cover_options *options;
    struct dc_center_starts starts;
    struct worker *workers;
};

static bool list_ends(const struct pruning *pruning, struct worker *worker, size_t curve)
{
    const struct dc_curves *centers = pruning->centers;
    struct dc_sweep *sweep = &worker->sweep.sweep;
    if (!dc_curve_sweep_load(&worker->sweep, dc_curves_points(pruning->curves, curve),
                             dc_curves_size(pruning->curves, curve), &pruning->starts,
                             dc_match_radius(pruning->options)) ||
        !dc_curve_sweep_find(&worker->sweep, &pruning->starts))
        return false;
    size_t count = 0;
    for (size_t center; dc_curve_sweep_next(&worker->sweep, &center);) {
        if (!dc_sweep_curve(sweep, dc_curves_points(centers, center),
                            dc_curves_size(centers, center)) ||
            !DC_RESERVE(worker->ends, worker->end_capacity, 2 * (count + 2 * sweep->count)))
            return false;
        struct dc_span span;
        for (size_t cursor = 0; dc_sweep_next_span(sweep, &cursor, &span);) {
            worker->ends[count++] =
                (struct dc_keyed){dc_key_of(span.from.edge + span.from.share), 2 * center + 1};
            worker->ends[count++] =
                (struct dc_keyed){dc_key_of(span.to.edge + span.to.share), 2 * center};
        }
    }
    if (count > 0)
        dc_sort_keyed(worker->ends, worker->ends + count, count);
    worker->end_count = count;
    return DC_RESERVE(worker->active, worker->active_capacity, count);
}

static bool report(struct worker *worker, enum finding kind, const size_t *numbers, size_t count)
{
    return dc_pack_size(&worker->findings, kind) && dc_pack_size(&worker->findings, count) &&
           dc_pack(&worker->findings, numbers, count * sizeof *numbers);
}

static bool report_piece(struct worker *worker, size_t first_edge, double from, double to)
{
    if (worker->active_count == 0)
        return report(worker, HOLE,
                      (size_t[]){first_edge + (size_t)from, first_edge + (size_t)ceil(to)}, 2);
    for (size_t i = 0; i < worker->active_count; i++)
        if (worker->needed[worker->active[i]])
            return true;
    worker->needed[worker->active[0]] = worker->active_count == 1;
    return report(worker, PIECE, worker->active, worker->active_count);
}

static enum dc_status visit_curve(void *context, size_t index, int thread, struct dc_error *error)
{
    const struct pruning *pruning = context;
    const struct dc_comm *comm = pruning->options->comm;
    struct worker *worker = &pruning->workers[thread];
    size_t curve = index * (size_t)dc_comm_size(comm) + (size_t)dc_comm_rank(comm);
    if (curve >= pruning->curves->count)
        return DC_OK;
    bool ok = list_ends(pruning, worker, curve), is_news = true;
    size_t first_edge = pruning->curves->first[curve];
    double from = 0, last = (double)(dc_curves_size(pruning->curves, curve) - 1);
    /* A piece that has all the centers of the one before, unless that is a hole, tells nothing new.
     */
    for (size_t i = 0; ok && i <= worker->end_count; i++) {
        double to = i < worker->end_count ? dc_number_of(worker->ends[i].key) : last;
        if (to > from && is_news) {
            ok = report_piece(worker, first_edge, from, to);
            is_news = worker->active_count == 0;
        }
        from = to;
        if (i == worker->end_count)
            break;
        size_t center = worker->ends[i].value / 2, place = 0;
        if (worker->ends[i].value % 2 == 1) {
            worker->active[worker->active_count++] = center;
            continue;
        }
        while (worker->active[place] != center)
            place++;
        worker->active[place] = worker->active[--worker->active_count];
        is_news = true;
    }
    return ok ? DC_OK : DC_FAIL_MEMORY(error);
}

/* Marks the holes, and lists a center and a piece for each time that one covers the other. */
static bool read_findings(struct dc_byte_view rest, bool *has_hole, struct dc_hits *covers,
                          size_t *piece_count)
{
    while (rest.size > 0) {
        size_t kind = dc_unpack_size(&rest), count = dc_unpack_size(&rest);
        const size_t *numbers = dc_unpack(&rest, count * sizeof *numbers);
        if (kind == HOLE && has_hole)
            memset(has_hole + numbers[0], true, numbers[1] - numbers[0]);
        if (kind == HOLE)
            continue;
        if (!DC_RESERVE(covers->blocks, covers->capacity, 2 * (covers->count + count)))
            return false;
        for (size_t i = 0; i < count; i++)
            covers->blocks[covers->count++] = (struct dc_keyed){numbers[i], *piece_count};
        ++*piece_count;
    }
    return *piece_count < UINT32_MAX;
}

static bool keep_needed(struct dc_byte_view findings, size_t given_count, struct dc_curves *centers,
                        bool *has_hole)
{
    struct dc_hits covers = {0};
    struct dc_set_system pieces = {0};
    struct dc_ranges ranges = {0};
    struct dc_curves kept = {.dim = centers->dim};
    size_t piece_count = 0;
    bool *needed = dc_alloc(centers->count, sizeof *needed);
    bool ok = needed && read_findings(findings, has_hole, &covers, &piece_count) &&
              DC_RESERVE(ranges.items, ranges.capacity, piece_count);
    if (ok && covers.count > 0)
        dc_sort_keyed(covers.blocks, covers.blocks + covers.count, covers.count);
    for (size_t center = 0, i = 0; ok && center < centers->count; center++) {
        for (ranges.count = 0; i < covers.count && covers.blocks[i].key == center; i++)
            dc_ranges_push(&ranges, (uint32_t)covers.blocks[i].value,
                           (uint32_t)covers.blocks[i].value + 1);
        ok = dc_sets_add(&pieces, dc_ranges_set(&ranges));
    }
    ok = ok && dc_sets_prune(&pieces, given_count, piece_count, needed);
    for (size_t center = 0; ok && center < centers->count; center++)
        ok = !needed[center] || dc_curves_add_from(&kept, centers, center);
    free(needed);
    free(covers.blocks);
    free(ranges.items);
    dc_sets_free(&pieces);
    dc_curves_free(centers);
    *centers = kept;
    return ok;
}

static enum dc_status visit_curves(struct pruning *pruning, const struct dc_monitor *monitor,
                                   struct dc_received *findings, struct dc_error *error)
{
    const struct dc_cover_options *options = pruning->options;
    struct worker *workers = pruning->workers;
    DC_TRY(dc_center_starts_make(&pruning->starts, pruning->centers, options->kernel, error));
    for (int i = 0; i < options->threads; i++)
        if (!(workers[i].needed = dc_alloc_zero(pruning->centers->count, sizeof(bool))))
            return DC_FAIL_MEMORY(error);
    DC_TRY(dc_parallel_for((struct dc_loop){options->threads, monitor, "pruning"},
                           pruning->curves->count / (size_t)dc_comm_size(options->comm) + 1,
                           visit_curve, pruning, error));
    for (int i = 1; i < options->threads; i++)
        if (!dc_pack(&workers->findings, workers[i].findings.bytes, workers[i].findings.size))
            return DC_FAIL_MEMORY(error);
    return dc_comm_all_gather(options->comm, dc_byte_buffer_view(&workers->findings), findings,
                              error);
}

enum dc_status dc_drop_redundant(const struct dc_curves *curves,
                                 const struct dc_cover_options *options,
                                 const struct dc_monitor *monitor, struct dc_curves *centers,
                                 bool *has_hole, struct dc_error *error)
{
    size_t given_count = options->given ? options->given->count : 0;
    if (has_hole)
        memset(has_hole, false, dc_curves_vertex_count(curves));
    else if (centers->count == given_count)
        return DC_OK;
    struct pruning pruning = {curves, centers, options,
                              .workers =
                                  dc_alloc_zero((size_t)options->threads, sizeof *pruning.workers)};
    if (!pruning.workers)
        return DC_FAIL_MEMORY(error);
    struct dc_received findings = {0};
    enum dc_status status = visit_curves(&pruning, monitor, &findings, error);
    for (struct worker *worker = pruning.workers; worker < pruning.workers + options->threads;
         worker++) {
        dc_curve_sweep_free(&worker->sweep);
        free(worker->ends);
        free(worker->active);
        free(worker->needed);
        free(worker->findings.bytes);
    }
    free(pruning.workers);
    dc_center_starts_free(&pruning.starts);
    if (status == DC_OK &&
        !keep_needed(dc_received_all(&findings, options->comm), given_count, centers, has_hole))
        status = DC_FAIL_MEMORY(error);
    dc_received_free(&findings);
    return status;
}
