#include "cover/curve_sweep.h"

#include "base/memory.h"

enum dc_status dc_center_starts_make(struct dc_center_starts *starts,
                                     const struct dc_curves *centers, enum dc_kernel_kind kernel,
                                     struct dc_error *error)
{
    *starts = (struct dc_center_starts){.points.dim = centers->dim};
    for (size_t center = 0; center < centers->count; center++)
        DC_TRY(dc_curves_add_piece(&starts->points, dc_curves_points(centers, center), 0, 0));
    return dc_box_tree_build(&starts->tree, &starts->points, kernel, error);
}

void dc_center_starts_free(struct dc_center_starts *starts)
{
    dc_box_tree_free(&starts->tree);
    dc_curves_free(&starts->points);
}

enum dc_status dc_curve_sweep_load(struct dc_curve_sweep *sweep, const double *points, size_t count,
                                   const struct dc_center_starts *starts, double radius)
{
    struct dc_box_tree *index = &sweep->index;
    size_t dim = starts->points.dim;
    sweep->curve.dim = dim;
    sweep->curve.count = 0;
    free(index->ends_curve);
    index->ends_curve = dc_alloc_zero(count, sizeof *index->ends_curve);
    DC_TRY(DC_ALLOCATED(index->ends_curve));
    DC_TRY(dc_curves_add(&sweep->curve, points, count));
    DC_TRY(dc_lanes_load(&index->lanes, sweep->curve.coords, count, dim));
    DC_TRY(DC_RESERVE(sweep->sweep.hits.blocks, sweep->sweep.hits.capacity, count));
    index->ends_curve[count - 1] = true;
    index->curves = &sweep->curve;
    index->kernel = starts->tree.kernel;
    sweep->sweep.index = index;
    sweep->sweep.radius = radius;
    sweep->sweep.hits_given = true;
    return DC_OK;
}

static size_t block_size(const struct dc_curve_sweep *sweep, size_t first)
{
    return DC_MIN(DC_LANES, dc_curves_vertex_count(&sweep->curve) - 1 - first);
}

enum dc_status dc_curve_sweep_find(struct dc_curve_sweep *sweep,
                                   const struct dc_center_starts *starts)
{
    size_t dim = sweep->curve.dim, count = 0;
    DC_TRY(DC_RESERVE(sweep->box, sweep->box_capacity, 2 * dim));
    for (size_t first = 0; first + 1 < dc_curves_vertex_count(&sweep->curve); first += DC_LANES) {
        dc_box_enclose(sweep->box, dc_curves_vertex(&sweep->curve, first),
                       block_size(sweep, first) + 1, dim);
        DC_TRY(dc_box_tree_near(&starts->tree, sweep->box, sweep->box + dim, sweep->sweep.radius,
                                &sweep->near));
        DC_TRY(DC_RESERVE(sweep->pairs, sweep->pair_capacity, 2 * (count + sweep->near.count)));
        for (size_t i = 0; i < sweep->near.count; i++)
            sweep->pairs[count++] = (struct dc_keyed){sweep->near.blocks[i].key / 2, first};
    }
    dc_sort_keyed(sweep->pairs, sweep->pairs + count, count);
    sweep->pair_count = count;
    sweep->next_pair = 0;
    return DC_OK;
}

bool dc_curve_sweep_next(struct dc_curve_sweep *sweep, size_t *center)
{
    struct dc_hits *hits = &sweep->sweep.hits;
    if (sweep->next_pair == sweep->pair_count)
        return false;
    *center = sweep->pairs[sweep->next_pair].key;
    for (hits->count = 0;
         sweep->next_pair < sweep->pair_count && sweep->pairs[sweep->next_pair].key == *center;) {
        size_t first = sweep->pairs[sweep->next_pair++].value;
        hits->blocks[hits->count++] = (struct dc_keyed){first, block_size(sweep, first)};
    }
    return true;
}

void dc_curve_sweep_free(struct dc_curve_sweep *sweep)
{
    dc_sweep_free(&sweep->sweep);
    dc_curves_free(&sweep->curve);
    dc_box_tree_free(&sweep->index);
    free(sweep->near.blocks);
    free(sweep->pairs);
    free(sweep->box);
}
