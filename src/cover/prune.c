/* The ends of the centers' spans cut a curve into pieces. A center that is alone on one is needed,
 * which settles nearly all. Only the pieces that have no such center are kept for the choice. */
#include "cover/prune.h"

#include "base/memory.h"
#include "base/random.h"
#include "cover/sets/set_system.h"
#include "cover/sweep.h"
#include "ranks/comm.h"

#include <math.h>
#include <string.h>

/* The slots of the table that finds repeated pieces. A repeat that it misses only costs memory. */
enum {
    RECENT_PIECES = 1 << 14
};

struct worker {
    struct dc_curve_sweep sweep;
    struct dc_keyed *ends; /* a position, and twice the center, plus 1 for a start */
    size_t *active;        /* the centers on the present piece, in order */
    size_t end_count, end_capacity, active_count, active_capacity;
    bool *needed; /* of each center, as far as this thread knows */
    /* For each piece, the number of its centers and those, all as size_t. */
    struct dc_byte_buffer findings;
    size_t *recent;  /* by a hash of a piece's centers: where they are in the findings */
    char apart[128]; /* keeps the next thread off these cache lines */
};

struct pruning {
    const struct dc_curves *centers;
    const struct dc_cover_options *options;
    size_t section_edges;
    struct dc_received *findings; /* of all ranks; NULL if only the holes are wanted */
    struct dc_center_starts starts;
    struct worker *workers;
};

/* Lists the ends of all the centers' spans on a curve, in order. */
static enum dc_status list_ends(const struct pruning *pruning, struct worker *worker,
                                const struct dc_curves *curves, size_t curve)
{
    const struct dc_curves *centers = pruning->centers;
    struct dc_sweep *sweep = &worker->sweep.sweep;
    DC_TRY(dc_curve_sweep_load(&worker->sweep, dc_curves_points(curves, curve),
                               dc_curves_size(curves, curve), &pruning->starts,
                               dc_match_radius(pruning->options)));
    DC_TRY(dc_curve_sweep_find(&worker->sweep, &pruning->starts));
    size_t count = 0;
    for (size_t center; dc_curve_sweep_next(&worker->sweep, &center);) {
        DC_TRY(dc_sweep_curve(sweep, dc_curves_points(centers, center),
                              dc_curves_size(centers, center)));
        DC_TRY(DC_RESERVE(worker->ends, worker->end_capacity, 2 * (count + 2 * sweep->count)));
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

/* Adds the present piece to the findings, unless a needed center covers it. Many tracks have pieces
 * with the same centers, and the findings must not grow with them. */
static enum dc_status report_piece(struct worker *worker)
{
    size_t count = worker->active_count, bytes = count * sizeof *worker->active;
    for (size_t i = 0; i < count; i++)
        if (worker->needed[worker->active[i]])
            return DC_OK;
    worker->needed[worker->active[0]] = count == 1;
    struct dc_byte_buffer *findings = &worker->findings;
    size_t *recent =
        &worker->recent[dc_hash_text(0, (const char *)worker->active, bytes) % RECENT_PIECES];
    if (*recent < findings->size) {
        struct dc_byte_view rest = {findings->bytes + *recent, findings->size - *recent};
        if (dc_unpack_size(&rest) == count && memcmp(rest.bytes, worker->active, bytes) == 0)
            return DC_OK;
    }
    *recent = findings->size;
    DC_TRY(dc_pack_size(findings, count));
    return dc_pack(findings, worker->active, bytes);
}

/* Takes the edges from position `from` to `to`, and with no weight the rest of their sections. */
static void mark_hole(const struct pruning *pruning, double from, double to, size_t edge_count,
                      double *factors)
{
    size_t first = (size_t)from, end = (size_t)ceil(to), section_edges = pruning->section_edges;
    size_t section_end =
        DC_MIN((end + section_edges - 1) / section_edges * section_edges, edge_count);
    for (size_t edge = first / section_edges * section_edges; edge < section_end; edge++)
        factors[edge] = edge >= first && edge < end ? 1 : DC_MAX(factors[edge], 0);
}

/* Adds a center to the active ones, or removes it. */
static void toggle(struct worker *worker, size_t center, bool starts)
{
    size_t place = 0, *active = worker->active;
    while (place < worker->active_count && active[place] < center)
        place++;
    worker->active_count -= !starts;
    memmove(active + place + starts, active + place + !starts,
            (worker->active_count - place) * sizeof *active);
    if (starts)
        active[place] = center;
    worker->active_count += starts;
}

static enum dc_status visit_curve(const struct pruning *pruning, struct worker *worker,
                                  const struct dc_curves *curves, size_t curve, double *factors)
{
    enum dc_status status = list_ends(pruning, worker, curves, curve);
    bool is_news = true;
    size_t edge_count = dc_curves_size(curves, curve) - 1;
    double from = 0;
    /* A piece tells something new only after a center has ended or after a hole. Otherwise it has
     * all the centers of the piece before. */
    for (size_t i = 0; status == DC_OK && i <= worker->end_count; i++) {
        double to = i < worker->end_count ? dc_number_of(worker->ends[i].key) : (double)edge_count;
        if (to > from && is_news) {
            is_news = worker->active_count == 0;
            if (is_news)
                mark_hole(pruning, from, to, edge_count, factors);
            else if (pruning->findings)
                status = report_piece(worker);
        }
        from = to;
        if (i == worker->end_count)
            break;
        bool starts = worker->ends[i].value % 2 == 1;
        toggle(worker, worker->ends[i].value / 2, starts);
        is_news |= !starts;
    }
    return status;
}

static enum dc_status visit_drifter(void *context, const struct dc_targets *drifter, int thread,
                                    double *factors)
{
    const struct pruning *pruning = context;
    enum dc_status status = DC_OK;
    for (size_t curve = 0; status == DC_OK && curve < drifter->curves.count; curve++)
        status = visit_curve(pruning, &pruning->workers[thread], &drifter->curves, curve,
                             factors + drifter->curves.first[curve]);
    return status;
}

/* Lists each pair of a center and a piece that it covers. */
static enum dc_status read_findings(struct dc_byte_view rest, struct dc_hits *covers,
                                    size_t *piece_count)
{
    while (rest.size > 0) {
        size_t count = dc_unpack_size(&rest);
        const size_t *numbers = dc_unpack(&rest, count * sizeof *numbers);
        DC_TRY(DC_RESERVE(covers->blocks, covers->capacity, 2 * (covers->count + count)));
        for (size_t i = 0; i < count; i++)
            covers->blocks[covers->count++] = (struct dc_keyed){numbers[i], *piece_count};
        ++*piece_count;
    }
    return DC_ALLOCATED(*piece_count < UINT32_MAX);
}

static enum dc_status keep_needed(struct dc_byte_view findings, size_t given_count,
                                  struct dc_curves *centers)
{
    struct dc_hits covers = {0};
    struct dc_set_system pieces = {0};
    struct dc_ranges ranges = {0};
    struct dc_curves kept = {.dim = centers->dim};
    size_t piece_count = 0;
    bool *needed = dc_alloc(centers->count, sizeof *needed);
    enum dc_status status = DC_ALLOCATED(needed);
    DC_THEN(status, read_findings(findings, &covers, &piece_count));
    DC_THEN(status, DC_RESERVE(ranges.items, ranges.capacity, piece_count));
    if (status == DC_OK && covers.count > 0)
        dc_sort_keyed(covers.blocks, covers.blocks + covers.count, covers.count);
    for (size_t center = 0, i = 0; status == DC_OK && center < centers->count; center++) {
        for (ranges.count = 0; i < covers.count && covers.blocks[i].key == center; i++)
            dc_ranges_push(&ranges, (uint32_t)covers.blocks[i].value,
                           (uint32_t)covers.blocks[i].value + 1);
        status = dc_sets_add(&pieces, dc_ranges_set(&ranges));
    }
    DC_THEN(status, dc_sets_prune(&pieces, given_count, piece_count, needed));
    for (size_t center = 0; status == DC_OK && center < centers->count; center++)
        if (needed[center])
            status = dc_curves_add_from(&kept, centers, center);
    free(needed);
    free(covers.blocks);
    free(ranges.items);
    dc_sets_free(&pieces);
    dc_curves_free(centers);
    *centers = kept;
    return status;
}

static enum dc_status visit_drifters(struct pruning *pruning, const struct dc_target_store *store,
                                     const struct dc_monitor *monitor,
                                     struct dc_target_store *holes, struct dc_error *error)
{
    const struct dc_cover_options *options = pruning->options;
    struct worker *workers = pruning->workers;
    DC_TRY(dc_center_starts_make(&pruning->starts, pruning->centers, options->kernel, error));
    for (int i = 0; i < options->threads; i++) {
        workers[i].needed = dc_alloc_zero(pruning->centers->count, sizeof(bool));
        workers[i].recent = dc_alloc_zero(RECENT_PIECES, sizeof(size_t));
        DC_TRY(DC_ALLOCATED(workers[i].needed && workers[i].recent));
        memset(workers[i].needed, true, dc_given_count(options));
    }
    struct dc_selector selector = {visit_drifter, pruning, options, monitor, "pruning"};
    DC_TRY(dc_target_store_select(store, selector, holes, error));
    if (!pruning->findings)
        return DC_OK;
    for (int i = 1; i < options->threads; i++)
        DC_TRY(dc_pack(&workers->findings, workers[i].findings.bytes, workers[i].findings.size));
    return dc_comm_all_gather(options->comm, dc_byte_buffer_view(&workers->findings),
                              pruning->findings, error);
}

static enum dc_status sweep_store(struct pruning pruning, const struct dc_target_store *store,
                                  const struct dc_monitor *monitor, struct dc_target_store *holes,
                                  struct dc_error *error)
{
    int threads = pruning.options->threads;
    pruning.workers = dc_alloc_zero((size_t)threads, sizeof *pruning.workers);
    DC_TRY(DC_ALLOCATED(pruning.workers));
    enum dc_status status = visit_drifters(&pruning, store, monitor, holes, error);
    for (struct worker *worker = pruning.workers; worker < pruning.workers + threads; worker++) {
        dc_curve_sweep_free(&worker->sweep);
        free(worker->ends);
        free(worker->active);
        free(worker->needed);
        free(worker->recent);
        free(worker->findings.bytes);
    }
    free(pruning.workers);
    dc_center_starts_free(&pruning.starts);
    return status;
}

enum dc_status dc_drop_redundant(const struct dc_target_store *store,
                                 const struct dc_cover_options *options,
                                 const struct dc_monitor *monitor, struct dc_curves *centers,
                                 struct dc_error *error)
{
    size_t given_count = dc_given_count(options);
    if (centers->count == given_count)
        return DC_OK;
    struct dc_received findings = {0};
    struct pruning pruning = {centers, options, .section_edges = 1, .findings = &findings};
    enum dc_status status = sweep_store(pruning, store, monitor, NULL, error);
    DC_THEN(status, keep_needed(dc_received_all(&findings, options->comm), given_count, centers));
    dc_received_free(&findings);
    return status;
}

enum dc_status dc_holes_find(const struct dc_target_store *store,
                             const struct dc_cover_options *options,
                             const struct dc_monitor *monitor, const struct dc_curves *centers,
                             size_t section_edges, struct dc_target_store *holes,
                             struct dc_error *error)
{
    struct pruning pruning = {centers, options, .section_edges = section_edges};
    return sweep_store(pruning, store, monitor, holes, error);
}
