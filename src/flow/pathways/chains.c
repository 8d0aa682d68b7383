#include "flow/pathways/chains.h"

#include "base/memory.h"
#include "base/radix_sort.h"

/* For steps that follow one another along a track. */
static enum dc_status add_chain(struct dc_chains *chains, const struct dc_steps *sample,
                                const struct dc_keyed *steps, size_t count)
{
    struct dc_targets *targets = &chains->targets;
    size_t dim = targets->curves.dim, first = dc_curves_vertex_count(&targets->curves);
    double *points = dc_curves_add_blank(&targets->curves, count + 1);
    DC_TRY(DC_ALLOCATED(points));
    DC_TRY(DC_RESERVE(targets->vertices, targets->vertex_capacity, first + count + 1));
    for (size_t i = 0; i <= count; i++) {
        const struct dc_step *step = dc_steps_at(sample, steps[DC_MIN(i, count - 1)].value);
        dc_vector_store(dc_plus(step->start, i == count, dc_widen(step->move)), dim,
                        points + i * dim);
        targets->vertices[first + i] = (struct dc_target_vertex){
            .drifter = (uint32_t)step->units[DC_DRIFTER], .weight = i < count ? step->track_km : 0};
        chains->stands_for[first + i] = step->stands_for;
    }
    return DC_OK;
}

enum dc_status dc_chains_make(struct dc_chains *chains, const struct dc_steps *sample,
                              enum dc_kernel_kind kernel, struct dc_error *error)
{
    size_t room = 2 * dc_steps_count(sample), count = 0;
    *chains = (struct dc_chains){.targets.curves.dim = sample->rule.dim,
                                 .stands_for = dc_alloc(room, sizeof *chains->stands_for),
                                 .radius = sample->rule.radius_km,
                                 .length = DC_STEP_RADII * sample->rule.radius_km};
    struct dc_keyed *order = dc_alloc(room, sizeof *order);
    enum dc_status status = DC_ALLOCATED(order && chains->stands_for);
    for (size_t i = 0; status == DC_OK && i < dc_steps_count(sample); i++)
        if (dc_steps_at(sample, i)->is_whole)
            order[count++] = (struct dc_keyed){dc_step_order(dc_steps_at(sample, i)), i};
    if (status == DC_OK)
        dc_sort_keyed(order, order + count, count);
    for (size_t first = 0, end = 1; status == DC_OK && first < count; first = end++) {
        while (end < count && order[end].key == order[end - 1].key + 1)
            end++;
        status = add_chain(chains, sample, order + first, end - first);
    }
    free(order);
    return status == DC_OK
               ? dc_box_tree_build(&chains->tree, &chains->targets.curves, kernel, error)
               : DC_ERROR_MEMORY;
}

void dc_chains_free(struct dc_chains *chains)
{
    free(chains->stands_for);
    dc_box_tree_free(&chains->tree);
    dc_targets_free(&chains->targets);
}

/* Sets the distance and the displacement of a step that starts at `from`. */
static void measure(struct dc_nearby_step *step, const double *from, const double *points,
                    size_t count, size_t dim)
{
    double least = INFINITY, best_along = 0, best_squared = 0;
    for (size_t edge = 0; edge < DC_MAX(count - 1, 1); edge++) {
        const double *a = points + edge * dim, *b = count > 1 ? a + dim : a;
        double squared = 0, foot = 0, offset = 0, along = 0;
        for (size_t axis = 0; axis < dim; axis++) {
            double side = b[axis] - a[axis], off = from[axis] - a[axis];
            squared += side * side;
            foot += side * off;
            offset += off * off;
            along += side * (from[dim + axis] - from[axis]);
        }
        if (foot > 0)
            offset -= foot < squared ? foot * foot / squared : 2 * foot - squared;
        if (offset < least) {
            least = offset;
            best_along = along;
            best_squared = squared;
            step->is_beyond = (edge == 0 && foot < 0) || (edge + 2 == count && foot > squared);
        }
    }
    step->distance = sqrt(fmax(least, 0));
    step->along = best_squared > 0 ? best_along / sqrt(best_squared) : 0;
}

/* A bit for each edge of a block that may start within reach. */
static unsigned starts_near(const struct dc_box_tree *tree, struct dc_keyed block,
                            const double *points, size_t count, double reach)
{
    size_t dim = tree->curves->dim;
    unsigned near = 0;
    for (size_t edge = 0; edge < DC_MAX(count - 1, 1); edge++) {
        struct dc_intervals free;
        near |= tree->kernel->points_on_edge(
            points + edge * dim, points + DC_MIN(edge + 1, count - 1) * dim, &tree->lanes,
            block.key, block.value, 1.001 * reach * reach, &free);
    }
    return near;
}

enum dc_status dc_edges_near(const struct dc_box_tree *tree,
                             const struct dc_target_vertex *vertices, const double *points,
                             size_t count, double reach, struct dc_nearby *nearby)
{
    const struct dc_curves *curves = tree->curves;
    size_t dim = curves->dim;
    nearby->count = 0;
    DC_TRY(DC_RESERVE(nearby->box, nearby->box_capacity, 2 * dim));
    dc_box_enclose(nearby->box, points, count, dim);
    DC_TRY(dc_box_tree_near(tree, nearby->box, nearby->box + dim, reach, &nearby->hits));
    DC_TRY(DC_RESERVE(nearby->items, nearby->capacity, nearby->hits.count * DC_LANES));
    struct dc_keyed *blocks = nearby->hits.blocks;
    for (size_t i = 0; i < nearby->hits.count; i++)
        blocks[i].value = starts_near(tree, blocks[i], points, count, reach);
    for (size_t i = 0; i < nearby->hits.count; i++) {
        for (uint64_t near = blocks[i].value; near != 0; near &= near - 1) {
            size_t step = blocks[i].key + (size_t)__builtin_ctzll(near);
            struct dc_nearby_step *found = &nearby->items[nearby->count];
            *found = (struct dc_nearby_step){.step = (uint32_t)step,
                                             .group = vertices ? vertices[step].drifter : 0};
            measure(found, dc_curves_vertex(curves, step), points, count, dim);
            nearby->count += found->distance < reach;
        }
    }
    return DC_OK;
}

void dc_nearby_free(struct dc_nearby *nearby)
{
    free(nearby->items);
    free(nearby->hits.blocks);
    free(nearby->box);
    *nearby = (struct dc_nearby){0};
}
