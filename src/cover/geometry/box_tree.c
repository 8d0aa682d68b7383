#include "cover/geometry/box_tree.h"

#include "base/memory.h"

#include <math.h>

static double *boxes_of(const struct dc_box_tree *index, size_t level, size_t node)
{
    return index->boxes + (index->level_first[level] + node) * 2 * index->curves->dim * DC_LANES;
}

/* Widens the box of a block, if `level` is 0, or else of a node of the level below. */
static void widen(const struct dc_box_tree *index, size_t level, size_t child, size_t axis,
                  const double *values, size_t count, size_t step)
{
    double *low = boxes_of(index, level, child / DC_LANES) + 2 * axis * DC_LANES + child % DC_LANES;
    double least = low[0], most = low[DC_LANES];
    for (size_t i = 0; i < count; i++) {
        if (isinf(values[i * step]))
            continue;
        least = DC_MIN(least, values[i * step]);
        most = DC_MAX(most, values[i * step]);
    }
    low[0] = least;
    low[DC_LANES] = most;
}

void dc_box_enclose(double *box, const double *points, size_t count, size_t dim)
{
    for (size_t axis = 0; axis < dim; axis++) {
        double low = points[axis], high = low;
        for (size_t i = 1; i < count; i++) {
            low = DC_MIN(low, points[i * dim + axis]);
            high = DC_MAX(high, points[i * dim + axis]);
        }
        box[axis] = low;
        box[dim + axis] = high;
    }
}

/* In many dimensions the curves' own order keeps near things nearer than a grid would. */
static void order_in_space(const struct dc_curves *curves, struct dc_keyed *order, size_t count)
{
    if (curves->dim > 3 || count == 0)
        return;
    double box[6], extent = 0;
    dc_box_enclose(box, curves->coords, dc_curves_vertex_count(curves), curves->dim);
    for (size_t axis = 0; axis < curves->dim; axis++)
        extent = fmax(extent, box[curves->dim + axis] - box[axis]);
    for (size_t i = 0; i < count && extent > 0; i++)
        order[i].key =
            dc_cell_key(dc_curves_vertex(curves, order[i].key), curves->dim, extent / 0x4000);
    dc_sort_keyed(order, order + count, count);
}

static enum dc_status cut_into_blocks(struct dc_box_tree *index, size_t count)
{
    const struct dc_curves *curves = index->curves;
    struct dc_keyed *order = dc_alloc(2 * count, sizeof *order);
    DC_TRY(DC_ALLOCATED(order));
    size_t made = 0;
    for (size_t curve = 0; curve < curves->count; curve++) {
        size_t last = curves->first[curve + 1] - 1;
        index->ends_curve[last] = true;
        for (size_t edge = curves->first[curve]; edge < last; edge += DC_LANES)
            order[made++] = (struct dc_keyed){DC_MIN(edge + DC_LANES / 2, last), edge};
    }
    order_in_space(curves, order, made);
    for (size_t i = 0; i < made; i++) {
        size_t edge = order[i].value, edges = 1;
        while (edges < DC_LANES && !index->ends_curve[edge + edges])
            edges++;
        index->blocks[i] = (struct dc_keyed){edge, edges};
        for (size_t axis = 0; axis < curves->dim; axis++)
            widen(index, 0, i, axis, dc_curves_vertex(curves, edge) + axis, edges + 1, curves->dim);
    }
    free(order);
    return DC_OK;
}

/* All boxes start empty, and so far from everything. */
static enum dc_status make_levels(struct dc_box_tree *index, size_t block_count)
{
    size_t *first = index->level_first;
    for (size_t size = DC_MAX(block_count, 1); index->level_count == 0 || size > 1;
         index->level_count++) {
        size = (size + DC_LANES - 1) / DC_LANES;
        first[index->level_count + 1] = first[index->level_count] + size;
    }
    size_t count = first[index->level_count] * 2 * index->curves->dim * DC_LANES;
    index->boxes = dc_alloc(count, sizeof *index->boxes);
    for (size_t i = 0; index->boxes && i < count; i++)
        index->boxes[i] = i / DC_LANES % 2 == 0 ? INFINITY : -INFINITY;
    return DC_ALLOCATED(index->boxes);
}

enum dc_status dc_box_tree_build(struct dc_box_tree *index, const struct dc_curves *curves,
                                 enum dc_kernel_kind kernel, struct dc_error *error)
{
    *index = (struct dc_box_tree){.curves = curves, .kernel = dc_kernel_find(kernel, curves->dim)};
    size_t vertex_count = dc_curves_vertex_count(curves), block_count = 0;
    if (vertex_count > INT32_MAX)
        return DC_FAIL(error, DC_ERROR_INPUT,
                       "the simplified curves have %zu vertices, and the limit is %d. Use a larger "
                       "radius, or select less data",
                       vertex_count, INT32_MAX);
    for (size_t curve = 0; curve < curves->count; curve++)
        block_count += (dc_curves_size(curves, curve) - 1 + DC_LANES - 1) / DC_LANES;
    index->ends_curve = dc_alloc_zero(vertex_count, sizeof *index->ends_curve);
    index->blocks = dc_alloc(block_count, sizeof *index->blocks);
    DC_TRY(DC_ALLOCATED(index->ends_curve && index->blocks));
    DC_TRY(make_levels(index, block_count));
    DC_TRY(dc_lanes_load(&index->lanes, curves->coords, vertex_count, curves->dim));
    DC_TRY(cut_into_blocks(index, block_count));
    for (size_t level = 1; level < index->level_count; level++)
        for (size_t node = 0; node < index->level_first[level] - index->level_first[level - 1];
             node++)
            for (size_t axis = 0; axis < curves->dim; axis++)
                widen(index, level, node, axis,
                      boxes_of(index, level - 1, node) + 2 * axis * DC_LANES, (size_t)2 * DC_LANES,
                      1);
    return DC_OK;
}

void dc_box_tree_free(struct dc_box_tree *index)
{
    dc_lanes_free(&index->lanes);
    free(index->ends_curve);
    free(index->blocks);
    free(index->boxes);
    *index = (struct dc_box_tree){0};
}

/* Goes down a level at a time. `hits` holds the near nodes of one level, and after them their
 * children. */
enum dc_status dc_box_tree_near(const struct dc_box_tree *index, const double *low,
                                const double *high, double radius, struct dc_hits *hits)
{
    size_t dim = index->curves->dim, first = 0, end = 1;
    DC_TRY(DC_RESERVE(hits->blocks, hits->capacity, 1));
    hits->blocks[0].value = 0;
    for (size_t level = index->level_count; level-- > 0;) {
        DC_TRY(DC_RESERVE(hits->blocks, hits->capacity, 2 * (end + (end - first) * DC_LANES)));
        struct dc_keyed *nodes = hits->blocks;
        /* The tests come first, so that no branch on one holds up the next. */
        for (size_t i = first; i < end; i++)
            nodes[i].key = index->kernel->boxes_near(boxes_of(index, level, nodes[i].value), low,
                                                     high, dim, radius * radius);
        size_t found = end;
        for (size_t i = first; i < end; i++)
            for (uint64_t near = nodes[i].key; near != 0; near &= near - 1)
                nodes[found++].value = nodes[i].value * DC_LANES + (size_t)__builtin_ctzll(near);
        first = end;
        end = found;
    }
    hits->count = end - first;
    for (size_t i = 0; i < hits->count; i++)
        hits->blocks[i] = index->blocks[hits->blocks[first + i].value];
    dc_sort_keyed(hits->blocks, hits->blocks + hits->count, hits->count);
    return DC_OK;
}
