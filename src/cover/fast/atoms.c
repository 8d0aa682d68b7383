#include "cover/fast/atoms.h"

#include "base/binary_search.h"
#include "base/memory.h"

#include <math.h>

/* Memory must follow the vertices even where the edges are very long for the radius. */
enum {
    ATOMS_PER_VERTEX = 12,
    FREE_ATOMS = 1 << 20
};

enum dc_status dc_atoms_cut(struct dc_atoms *atoms, const struct dc_box_tree *index, double longest)
{
    const struct dc_curves *curves = index->curves;
    size_t vertex_count = dc_curves_vertex_count(curves);
    *atoms = (struct dc_atoms){.index = index,
                               .first = dc_alloc(vertex_count + 1, sizeof *atoms->first)};
    DC_TRY(DC_ALLOCATED(atoms->first));
    for (size_t curve = 0; curve < curves->count; curve++)
        atoms->length += dc_curve_length(dc_curves_points(curves, curve),
                                         dc_curves_size(curves, curve), curves->dim);
    /* Rounding up adds at most one an edge, so the count stays under 2^32. */
    double allowed = fmin((double)vertex_count * ATOMS_PER_VERTEX + FREE_ATOMS, 0x1p30);
    longest = fmax(longest, atoms->length / allowed);
    for (size_t edge = 0; edge < vertex_count; edge++) {
        atoms->first[edge] = atoms->count;
        if (!index->ends_curve[edge]) {
            double edge_length = dc_curve_length(dc_curves_vertex(curves, edge), 2, curves->dim);
            atoms->count += (uint32_t)fmax(1, ceil(edge_length / longest));
        }
    }
    atoms->first[vertex_count] = atoms->count;
    return DC_OK;
}

enum dc_status dc_atoms_covered(const struct dc_atoms *atoms, const struct dc_sweep *sweep,
                                struct dc_ranges *ranges)
{
    DC_TRY(DC_RESERVE(ranges->items, ranges->capacity, sweep->count));
    ranges->count = 0;
    struct dc_span span;
    for (size_t cursor = 0; dc_sweep_next_span(sweep, &cursor, &span);) {
        struct dc_range range = dc_atoms_within(atoms, span);
        dc_ranges_push(ranges, range.begin, range.end);
    }
    return DC_OK;
}

uint32_t dc_atoms_edge(const struct dc_atoms *atoms, uint32_t atom)
{
    size_t edge;
    DC_BISECT(edge, dc_curves_vertex_count(atoms->index->curves), atoms->first[edge + 1] <= atom);
    return (uint32_t)edge;
}

void dc_atoms_point(const struct dc_atoms *atoms, uint32_t atom, double share, double *point)
{
    const struct dc_curves *curves = atoms->index->curves;
    uint32_t edge = dc_atoms_edge(atoms, atom);
    const uint32_t *first = atoms->first + edge;
    dc_curve_point_at(dc_curves_vertex(curves, edge), curves->dim,
                      (atom - first[0] + share) / (first[1] - first[0]), point);
}
