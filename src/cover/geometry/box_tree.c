#include "cover/geometry/box_tree.h"

#include "base/memory.h"

#include <math.h>

enum {
    FAN = 4
};

static double *box_of(const struct dc_box_tree *index, size_t level, size_t node)
{
    return index->boxes + (index->level_first[level] + node) * 2 * index->curves->dim;
}

static size_t level_size(const struct dc_box_tree *index, size_t level)
{
    return index->level_first[level + 1] - index->level_first[level];
}

void dc_box_enclose(double *box, const double *points, size_t count, size_t dim)
{
    for (size_t axis = 0; axis < dim; axis++) {
        box[axis] = box[dim + axis] = points[axis];
        for (size_t i = 1; i < count; i++) {
            box[axis] = DC_MIN(box[axis], points[i * dim + axis]);
            box[dim + axis] = DC_MAX(box[dim + axis], points[i * dim + axis]);
        }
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

static bool cut_into_blocks(struct dc_box_tree *index, size_t count)
{
    const struct dc_curves *curves = index->curves;
    struct dc_keyed *order = dc_alloc(2 * count, sizeof *order);
    if (!order)
        return false;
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
        dc_box_enclose(box_of(index, 0, i), dc_curves_vertex(curves, edge), edges + 1, curves->dim);
    }
    free(order);
    return true;
}

static void plan_levels(struct dc_box_tree *index, size_t block_count)
{
    for (size_t size = block_count;; size = (size + FAN - 1) / FAN) {
        index->level_first[index->level_count + 1] = index->level_first[index->level_count] + size;
        index->level_count++;
        if (size <= FAN)
            return;
    }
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
    plan_levels(index, block_count);
    index->ends_curve = dc_alloc_zero(vertex_count, sizeof *index->ends_curve);
    index->blocks = dc_alloc(block_count, sizeof *index->blocks);
    index->boxes =
        dc_alloc(index->level_first[index->level_count], 2 * curves->dim * sizeof(double));
    if (!index->ends_curve || !index->blocks || !index->boxes ||
        !dc_lanes_load(&index->lanes, curves->coords, vertex_count, curves->dim) ||
        !cut_into_blocks(index, block_count))
        return DC_FAIL_MEMORY(error);
    for (size_t level = 1; level < index->level_count; level++)
        for (size_t node = 0; node < level_size(index, level); node++) {
            size_t children = DC_MIN(FAN, level_size(index, level - 1) - node * FAN);
            dc_box_enclose(box_of(index, level, node), box_of(index, level - 1, node * FAN),
                           2 * children, curves->dim);
        }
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

static inline double squared_gap(const double *box, const double *low, const double *high,
                                 size_t dim)
{
    double squared = 0;
    for (size_t axis = 0; axis < dim; axis++) {
        double gap = DC_MAX(box[axis] - high[axis], low[axis] - box[dim + axis]);
        /* Twice the positive part, without a branch that the processor could not foresee. */
        gap += fabs(gap);
        squared += gap * gap;
    }
    return squared / 4;
}

/* A level at a time: `hits` holds the near nodes of one level, and after them their children. */
bool dc_box_tree_near(const struct dc_box_tree *index, const double *low, const double *high,
                      double radius, struct dc_hits *hits)
{
    size_t dim = index->curves->dim, first = 0, end = 1;
    if (!DC_RESERVE(hits->blocks, hits->capacity, 1))
        return false;
    hits->blocks[0].value = 0;
    for (size_t level = index->level_count; level-- > 0;) {
        if (!DC_RESERVE(hits->blocks, hits->capacity, 2 * (end + (end - first) * FAN)))
            return false;
        size_t found = end, size = level_size(index, level);
        const double *boxes = box_of(index, level, 0);
        for (size_t i = first; i < end; i++) {
            size_t child = hits->blocks[i].value * FAN, last = DC_MIN(child + FAN, size);
            for (; child < last; child++) {
                const double *box = boxes + child * 2 * dim;
                double gap =
                    dim == 3 ? squared_gap(box, low, high, 3) : squared_gap(box, low, high, dim);
                hits->blocks[found].value = child;
                found += gap <= radius * radius;
            }
        }
        first = end;
        end = found;
    }
    hits->count = end - first;
    for (size_t i = 0; i < hits->count; i++)
        hits->blocks[i] = index->blocks[hits->blocks[first + i].value];
    dc_sort_keyed(hits->blocks, hits->blocks + hits->count, hits->count);
    return true;
}
