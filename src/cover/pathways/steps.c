#include "cover/pathways/steps.h"

#include "base/memory.h"

#include <math.h>
#include <string.h>

/* In radii. */
static const double STEP_LENGTH = 0.5;

/* Memory must follow the vertices even where the edges are very long for the radius. */
enum {
    STEPS_PER_VERTEX = 12,
    FREE_STEPS = 1 << 20
};

/* More groups than the most in a cell one radius wide cost time and change little. Inputs of many
 * steps have many crowded cells, and keep fewer in each. */
#define MOST_GROUPS_PER_CELL 100
#define LEAST_GROUPS_PER_CELL 30
#define GROUPS_TIMES_STEPS 2e7

/* The share of the edge from a to b at which its line leaves the ball round `center`. */
static double exit_share(const double *a, const double *b, const double *center, size_t dim,
                         double radius)
{
    double squared = 0, along = 0, offset = 0;
    for (size_t axis = 0; axis < dim; axis++) {
        squared += (b[axis] - a[axis]) * (b[axis] - a[axis]);
        along += (b[axis] - a[axis]) * (center[axis] - a[axis]);
        offset += (center[axis] - a[axis]) * (center[axis] - a[axis]);
    }
    if (squared == 0)
        return INFINITY;
    return (along + sqrt(fmax(0, along * along + squared * (radius * radius - offset)))) / squared;
}

struct chain {
    double *points;
    struct dc_target_vertex *vertices;
    size_t count, point_capacity, vertex_capacity;
};

static bool add_point(struct chain *chain, const double *edge, size_t dim, double share,
                      uint32_t group)
{
    if (!DC_RESERVE(chain->points, chain->point_capacity, (chain->count + 1) * dim) ||
        !DC_RESERVE(chain->vertices, chain->vertex_capacity, chain->count + 1))
        return false;
    dc_curve_point_at(edge, dim, share, chain->points + chain->count * dim);
    chain->vertices[chain->count++] = (struct dc_target_vertex){.group = group};
    return true;
}

static bool walk(const struct dc_steps *steps, const struct dc_targets *targets, size_t curve,
                 struct chain *chain)
{
    const struct dc_curves *curves = &targets->curves;
    size_t dim = curves->dim;
    uint32_t group = targets->vertices[curves->first[curve]].group;
    chain->count = 0;
    if (!add_point(chain, dc_curves_points(curves, curve), dim, 0, group))
        return false;
    for (size_t edge = curves->first[curve]; edge + 1 < curves->first[curve + 1]; edge++) {
        const double *from = dc_curves_vertex(curves, edge);
        for (double done = 0; done < 1;) {
            size_t last = chain->count - 1;
            double share = fmin(
                1, exit_share(from, from + dim, chain->points + last * dim, dim, steps->length));
            chain->vertices[last].weight += fmax(0, share - done) * targets->vertices[edge].weight;
            done = share;
            if (share < 1 && !add_point(chain, from, dim, fmax(share, 0), group))
                return false;
        }
    }
    return true;
}

static bool keep_steps(struct dc_steps *steps, struct chain *chain)
{
    size_t dim = steps->chains.curves.dim;
    for (size_t first = 0, last = 0; first + 1 < chain->count; first = last + 1) {
        for (last = first; last + 1 < chain->count &&
                           dc_thinning_keeps(&steps->thinning, chain->points + last * dim,
                                             chain->vertices->group);)
            last++;
        chain->vertices[last].weight = 0;
        if (last > first && !dc_targets_add_simplified(&steps->chains, chain->points + first * dim,
                                                       chain->vertices + first, last + 1 - first))
            return false;
    }
    return true;
}

enum dc_status dc_steps_make(struct dc_steps *steps, const struct dc_targets *targets,
                             const struct dc_cover_options *options, struct dc_error *error)
{
    const struct dc_curves *curves = &targets->curves;
    double radius = options->delta_simp + options->delta_free, length = 0;
    for (size_t curve = 0; curve < curves->count; curve++)
        length += dc_curve_length(dc_curves_points(curves, curve), dc_curves_size(curves, curve),
                                  curves->dim);
    double allowed = (double)dc_curves_vertex_count(curves) * STEPS_PER_VERTEX + FREE_STEPS;
    *steps = (struct dc_steps){.chains.curves.dim = curves->dim,
                               .radius = radius,
                               .length = fmax(STEP_LENGTH * radius, length / allowed)};
    struct chain chain = {0};
    double quota = fmin(MOST_GROUPS_PER_CELL, GROUPS_TIMES_STEPS * steps->length / length);
    steps->thinning = (struct dc_thinning){.dim = curves->dim,
                                           .cell_size = radius,
                                           .quota = fmax(LEAST_GROUPS_PER_CELL, quota),
                                           .seed = options->seed};
    bool ok = dc_thinning_start(&steps->thinning, (size_t)(length / steps->length));
    for (size_t curve = 0; curve < curves->count && ok; curve++) {
        ok = walk(steps, targets, curve, &chain);
        for (size_t step = 0; ok && step + 1 < chain.count; step++)
            dc_thinning_count(&steps->thinning, chain.points + step * curves->dim,
                              chain.vertices->group);
    }
    for (size_t curve = 0; curve < curves->count && ok; curve++)
        ok = walk(steps, targets, curve, &chain) && keep_steps(steps, &chain);
    free(chain.points);
    free(chain.vertices);
    return ok ? dc_box_tree_build(&steps->tree, &steps->chains.curves, options->kernel, error)
              : DC_FAIL_MEMORY(error);
}

void dc_steps_free(struct dc_steps *steps)
{
    free(steps->thinning.cells);
    dc_box_tree_free(&steps->tree);
    dc_targets_free(&steps->chains);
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

bool dc_edges_near(const struct dc_box_tree *tree, const struct dc_target_vertex *vertices,
                   const double *points, size_t count, double reach, struct dc_nearby *nearby)
{
    const struct dc_curves *curves = tree->curves;
    size_t dim = curves->dim;
    nearby->count = 0;
    if (!DC_RESERVE(nearby->box, nearby->box_capacity, 2 * dim))
        return false;
    dc_box_enclose(nearby->box, points, count, dim);
    if (!dc_box_tree_near(tree, nearby->box, nearby->box + dim, reach, &nearby->hits) ||
        !DC_RESERVE(nearby->items, nearby->capacity, nearby->hits.count * DC_LANES))
        return false;
    struct dc_keyed *blocks = nearby->hits.blocks;
    for (size_t i = 0; i < nearby->hits.count; i++)
        blocks[i].value = starts_near(tree, blocks[i], points, count, reach);
    for (size_t i = 0; i < nearby->hits.count; i++) {
        for (uint64_t near = blocks[i].value; near != 0; near &= near - 1) {
            size_t step = blocks[i].key + (size_t)__builtin_ctzll(near);
            struct dc_nearby_step *found = &nearby->items[nearby->count];
            *found = (struct dc_nearby_step){.step = (uint32_t)step,
                                             .group = vertices ? vertices[step].group : 0};
            measure(found, dc_curves_vertex(curves, step), points, count, dim);
            nearby->count += found->distance < reach;
        }
    }
    return true;
}

void dc_nearby_free(struct dc_nearby *nearby)
{
    free(nearby->items);
    free(nearby->hits.blocks);
    free(nearby->box);
    *nearby = (struct dc_nearby){0};
}
