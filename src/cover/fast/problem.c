#include "cover/fast/problem.h"

#include "base/memory.h"
#include "base/sort.h"

#include <math.h>

enum {
    /* Finer atoms lose less to rounding and cost more. This was chosen on the real drifters. */
    ATOMS_PER_RADIUS = 6,
    /* Memory must follow the vertices, so atoms grow where the edges are very long for the radius.
     */
    ATOMS_PER_VERTEX = 12,
    FREE_ATOMS = 1 << 20
};

static enum dc_status cut_atoms(struct dc_atoms *atoms, double radius)
{
    const struct dc_curves *curves = atoms->index.curves;
    size_t vertex_count = dc_curves_vertex_count(curves);
    atoms->first = dc_alloc(vertex_count + 1, sizeof *atoms->first);
    DC_TRY(DC_ALLOCATED(atoms->first));
    for (size_t curve = 0; curve < curves->count; curve++)
        atoms->length += dc_curve_length(dc_curves_points(curves, curve),
                                         dc_curves_size(curves, curve), curves->dim);
    /* Rounding up adds at most one atom an edge, so the count stays under 2^32. */
    double allowed = fmin((double)vertex_count * ATOMS_PER_VERTEX + FREE_ATOMS, 0x1p30);
    double longest = fmax(radius / ATOMS_PER_RADIUS, atoms->length / allowed);
    for (size_t edge = 0; edge < vertex_count; edge++) {
        atoms->first[edge] = atoms->count;
        if (!atoms->index.ends_curve[edge]) {
            double edge_length = dc_curve_length(dc_curves_vertex(curves, edge), 2, curves->dim);
            atoms->count += (uint32_t)fmax(1, ceil(edge_length / longest));
        }
    }
    atoms->first[vertex_count] = atoms->count;
    return DC_OK;
}

/* Adds the atoms that lie wholly in a span. */
static inline void push_span(const struct dc_atoms *atoms, struct dc_span span,
                             struct dc_ranges *ranges)
{
    const uint32_t *from = atoms->first + span.from.edge, *to = atoms->first + span.to.edge;
    double skipped = span.from.share * (from[1] - from[0]);
    uint32_t begin = (uint32_t)skipped;
    begin += begin < skipped;
    dc_ranges_push(ranges, *from + begin, *to + (uint32_t)(span.to.share * (to[1] - to[0])));
}

enum dc_status dc_atoms_covered(const struct dc_atoms *atoms, const struct dc_sweep *sweep,
                                struct dc_ranges *ranges)
{
    DC_TRY(DC_RESERVE(ranges->items, ranges->capacity, sweep->count));
    ranges->count = 0;
    struct dc_span span;
    for (size_t cursor = 0; dc_sweep_next_span(sweep, &cursor, &span);)
        push_span(atoms, span, ranges);
    return DC_OK;
}

uint32_t dc_atoms_edge(const struct dc_atoms *atoms, uint32_t atom)
{
    size_t edge;
    DC_BISECT(edge, dc_curves_vertex_count(atoms->index.curves), atoms->first[edge + 1] <= atom);
    return (uint32_t)edge;
}

void dc_atoms_point(const struct dc_atoms *atoms, uint32_t atom, double share, double *point)
{
    const struct dc_curves *curves = atoms->index.curves;
    uint32_t edge = dc_atoms_edge(atoms, atom);
    const uint32_t *first = atoms->first + edge;
    dc_curve_point_at(dc_curves_vertex(curves, edge), curves->dim,
                      (atom - first[0] + share) / (first[1] - first[0]), point);
}

enum dc_status dc_candidate_curve(const struct dc_guide_pieces *candidates, size_t candidate,
                                  struct dc_curves *curves)
{
    struct dc_piece piece = candidates->pieces[candidate];
    return dc_curves_add_piece(curves, dc_curves_vertex(&candidates->guides, piece.vertex),
                               piece.from, piece.to);
}

enum dc_status dc_selection_add(struct dc_selection *selection, const struct dc_curves *centers,
                                size_t center, struct dc_set atoms)
{
    DC_TRY(dc_curves_add_from(&selection->centers, centers, center));
    return dc_sets_add(&selection->coverage, atoms);
}

void dc_selection_free(struct dc_selection *selection)
{
    dc_curves_free(&selection->centers);
    dc_sets_free(&selection->coverage);
}

/* The spans are found as the final matching will find them, and joined before they are rounded to
 * atoms. So centers that already cover everything get none added. */
static enum dc_status mark_fixed(struct dc_problem *problem, const struct dc_curves *fixed)
{
    struct dc_sweep sweep = dc_problem_sweep(problem);
    sweep.radius = dc_match_radius(problem->options);
    struct dc_span *spans = NULL;
    size_t count = 0, capacity = 0;
    enum dc_status status = DC_OK;
    for (size_t center = 0; center < fixed->count && status == DC_OK; center++) {
        status =
            dc_sweep_curve(&sweep, dc_curves_points(fixed, center), dc_curves_size(fixed, center));
        DC_THEN(status, DC_RESERVE(spans, capacity, count + sweep.count + 1));
        for (size_t cursor = 0;
             status == DC_OK && dc_sweep_next_span(&sweep, &cursor, &spans[count]);)
            count++;
    }
    struct dc_ranges *ranges = &problem->fixed_ranges;
    DC_THEN(status, DC_RESERVE(ranges->items, ranges->capacity, count));
    if (status == DC_OK && count > 0)
        qsort(spans, count, sizeof *spans, dc_compare_places);
    for (size_t i = 0; i < count && status == DC_OK;) {
        struct dc_span joined = spans[i++];
        for (; i < count && !dc_place_before(joined.to, spans[i].from); i++)
            if (dc_place_before(joined.to, spans[i].to))
                joined.to = spans[i].to;
        push_span(&problem->atoms, joined, ranges);
    }
    free(spans);
    dc_sweep_free(&sweep);
    return status;
}

static enum dc_status select_from(struct dc_problem *problem, const struct dc_curves *centers,
                                  size_t first)
{
    struct dc_sweep sweep = dc_problem_sweep(problem);
    struct dc_ranges ranges = {0};
    enum dc_status status = DC_OK;
    for (size_t center = first; center < centers->count && status == DC_OK; center++) {
        status = dc_sweep_curve(&sweep, dc_curves_points(centers, center),
                                dc_curves_size(centers, center));
        DC_THEN(status, dc_atoms_covered(&problem->atoms, &sweep, &ranges));
        DC_THEN(status,
                dc_selection_add(&problem->selection, centers, center, dc_ranges_set(&ranges)));
    }
    free(ranges.items);
    dc_sweep_free(&sweep);
    return status;
}

enum dc_status dc_problem_prepare(struct dc_problem *problem, const struct dc_curves *fixed,
                                  struct dc_error *error)
{
    const struct dc_cover_options *options = problem->options;
    problem->candidates.guides.dim = problem->selection.centers.dim = fixed->dim;
    DC_TRY(dc_box_tree_build(&problem->atoms.index, &problem->targets->curves, options->kernel,
                             error));
    DC_TRY(cut_atoms(&problem->atoms, options->delta_free));
    DC_TRY(mark_fixed(problem, fixed));
    return options->warm_start ? select_from(problem, options->warm_start, fixed->count) : DC_OK;
}

void dc_problem_free(struct dc_problem *problem)
{
    dc_selection_free(&problem->selection);
    dc_curves_free(&problem->candidates.guides);
    dc_sets_free(&problem->candidates.sets);
    free(problem->candidates.pieces);
    free(problem->fixed_ranges.items);
    free(problem->atoms.first);
    dc_box_tree_free(&problem->atoms.index);
}
