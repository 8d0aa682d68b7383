/* Cuts the streamlines into candidates for pathways, and finds the steps that follow each. */
#include "flow/streamlines.h"

#include "base/memory.h"

/* Chosen on 5 million real fixes at 300 km. */
static const double BESIDE_RADII = 0.7;
static const double GROWTH = 1.4;      /* from one length to the next */
static const double MOST_DETOUR = 1.6; /* length over span: about a half circle */

enum {
    START_SPACING = 2, /* in steps, so a candidate starts every radius */
    /* The steps may be a sample, so the whole number of drifters is checked only on being chosen.
     */
    DRIFTERS_IN_SAMPLE = 3,
};

struct finder {
    const struct dc_chains *steps;
    struct dc_probe *probes;
    const struct dc_cover_options *options;
    struct dc_pathway_candidates *candidates;
};

struct line_task {
    const struct finder *finder;
    struct dc_probe *probe;
    struct dc_byte_buffer *packed;
    struct dc_sweep sweep;
    struct dc_curves curve;
    struct dc_ranges ranges;
    struct dc_nearby nearby;
};

static enum dc_status measure_flow(struct line_task *task, size_t edge)
{
    const struct dc_chains *steps = task->finder->steps;
    struct dc_pathway_candidates *candidates = task->finder->candidates;
    DC_TRY(dc_edges_near(&steps->tree, NULL, dc_curves_vertex(&candidates->lines, edge), 2,
                         BESIDE_RADII * steps->radius, &task->nearby));
    struct dc_local_flow *flow = &candidates->flows[edge];
    double net = 0;
    flow->steps = 1;
    for (size_t i = 0; i < task->nearby.count; i++) {
        net += task->nearby.items[i].along / steps->length;
        flow->steps += steps->stands_for[task->nearby.items[i].step];
    }
    /* A few steps agree by chance, so the coherence leans towards none. */
    flow->coherence = fmax(net / (double)(task->nearby.count + 3), 0.01);
    struct dc_path line = {dc_curves_vertex(&candidates->lines, edge), 2, candidates->lines.dim};
    struct dc_bearing bearing = dc_path_bearing(line, 0);
    bearing.point = dc_between(bearing.point, dc_path_vertex(line, 1), 0.5);
    return dc_evidence_at(task->probe, &bearing, &flow->evidence);
}

static enum dc_status pack_candidate(struct line_task *task, struct dc_line_piece piece)
{
    struct dc_ranges *ranges = &task->ranges;
    DC_TRY(DC_RESERVE(ranges->items, ranges->capacity, task->sweep.count));
    ranges->count = 0;
    struct dc_span span;
    for (size_t cursor = 0; dc_sweep_next_span(&task->sweep, &cursor, &span);) {
        struct dc_range steps = dc_steps_in_span(span);
        dc_ranges_push(ranges, steps.begin, steps.end);
    }
    DC_TRY(dc_pack(task->packed, &piece, sizeof piece));
    DC_TRY(dc_curves_pack(&task->curve, 0, task->packed));
    return dc_set_pack(dc_ranges_set(ranges), task->packed);
}

/* Adds ever longer pieces, of which the first has just the least span, for as long as drifters
 * follow them. */
static enum dc_status add_pieces_from(struct line_task *task, size_t first, size_t edges_left)
{
    const struct dc_cover_options *options = task->finder->options;
    const struct dc_chains *steps = task->finder->steps;
    const double *line = dc_curves_vertex(&task->finder->candidates->lines, first);
    size_t dim = task->curve.dim;
    for (double extent = 1; extent <= (double)edges_left;) {
        size_t count = (size_t)ceil(extent), edges = DC_MIN(count, options->max_edges);
        task->curve.count = 0;
        double *points = dc_curves_add_blank(&task->curve, edges + 1);
        DC_TRY(DC_ALLOCATED(points));
        for (size_t i = 0; i <= edges; i++)
            dc_curve_point_at(line, dim, extent * ((double)i / (double)edges), points + i * dim);
        double span = dc_curve_span(points, edges + 1, dim),
               length = dc_curve_length(points, edges + 1, dim);
        if (length > MOST_DETOUR * span)
            break;
        if (span < options->min_span) {
            extent += fmax(0.1, 0.8 * (options->min_span - span) / steps->length);
            continue;
        }
        DC_TRY(dc_sweep_curve(&task->sweep, points, edges + 1));
        if (!dc_sweep_has_drifters(&task->sweep, &steps->targets,
                                   DC_MIN(options->min_drifters, DRIFTERS_IN_SAMPLE)))
            break;
        DC_TRY(pack_candidate(task, (struct dc_line_piece){first, count, length}));
        extent = count < edges_left ? fmin(extent * GROWTH, (double)edges_left) : INFINITY;
    }
    return DC_OK;
}

static enum dc_status search_line(void *context, size_t line, int worker,
                                  struct dc_byte_buffer *packed, struct dc_error *error)
{
    (void)error;
    const struct finder *finder = context;
    const struct dc_curves *lines = &finder->candidates->lines;
    struct line_task task = {finder,
                             &finder->probes[worker],
                             packed,
                             {.index = &finder->steps->tree, .radius = finder->options->delta_free},
                             .curve.dim = lines->dim};
    size_t first = lines->first[line], last = lines->first[line + 1] - 1;
    enum dc_status status = DC_OK;
    for (size_t edge = first; edge < last && status == DC_OK; edge++) {
        status = measure_flow(&task, edge);
        if ((edge - first) % START_SPACING == 0)
            DC_THEN(status, add_pieces_from(&task, edge, last - edge));
    }
    dc_sweep_free(&task.sweep);
    dc_curves_free(&task.curve);
    free(task.ranges.items);
    dc_nearby_free(&task.nearby);
    return status;
}

static enum dc_status take_candidates(void *context, size_t line, struct dc_byte_view rest,
                                      struct dc_error *error)
{
    (void)line, (void)error;
    struct dc_pathway_candidates *candidates = ((struct finder *)context)->candidates;
    for (size_t count = candidates->curves.count; rest.size > 0; count++) {
        DC_TRY(DC_RESERVE(candidates->pieces, candidates->piece_capacity, count + 1));
        const struct dc_line_piece *piece = dc_unpack(&rest, sizeof *piece);
        candidates->pieces[count] = *piece;
        DC_TRY(dc_curves_unpack(&candidates->curves, &rest));
        DC_TRY(dc_sets_add(&candidates->followed, dc_set_unpack(&rest)));
    }
    return DC_OK;
}

enum dc_status dc_pathway_candidates_find(const struct dc_chains *steps, struct dc_probe *probes,
                                          const struct dc_cover_options *options,
                                          const struct dc_monitor *monitor,
                                          struct dc_pathway_candidates *candidates,
                                          struct dc_error *error)
{
    const struct dc_curves *lines = &candidates->lines;
    DC_TRY(dc_streamlines_trace(steps, monitor, &candidates->lines, error));
    candidates->flows = dc_alloc_zero(dc_curves_vertex_count(lines), sizeof *candidates->flows);
    DC_TRY(DC_ALLOCATED(candidates->flows));
    return dc_parallel_map((struct dc_loop){options->threads, monitor, "sweeping"}, lines->count,
                           search_line, take_candidates,
                           &(struct finder){steps, probes, options, candidates}, error);
}

void dc_pathway_candidates_free(struct dc_pathway_candidates *candidates)
{
    dc_curves_free(&candidates->lines);
    dc_curves_free(&candidates->curves);
    dc_sets_free(&candidates->followed);
    free(candidates->flows);
    free(candidates->pieces);
}
