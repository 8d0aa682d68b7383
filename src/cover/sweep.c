#include "cover/sweep.h"

#include "base/memory.h"

#include <string.h>

/* So many blocks have a bit for each edge in one word. */
enum {
    BLOCKS_AT_ONCE = 64 / DC_LANES
};

enum dc_status dc_sweep_begin(struct dc_sweep *sweep, const double *point)
{
    const struct dc_box_tree *index = sweep->index;
    if (!sweep->hits_given)
        DC_TRY(dc_box_tree_near(index, point, point, sweep->radius, &sweep->hits));
    DC_TRY(DC_RESERVE(sweep->reaches, sweep->capacity, sweep->hits.count * DC_LANES + 1));
    struct dc_reach *reaches = sweep->reaches, before = {0};
    size_t count = 0;
    for (size_t done = 0; done < sweep->hits.count; done += BLOCKS_AT_ONCE) {
        const struct dc_keyed *blocks = sweep->hits.blocks + done;
        size_t block_count = DC_MIN(BLOCKS_AT_ONCE, sweep->hits.count - done);
        struct dc_intervals free[BLOCKS_AT_ONCE];
        uint64_t found = 0;
        for (size_t i = 0; i < block_count; i++)
            found |= (uint64_t)index->kernel->point_on_edges(
                         point, &index->lanes, blocks[i].key, blocks[i].value,
                         sweep->radius * sweep->radius, &free[i])
                     << i * DC_LANES;
        for (; found != 0; found &= found - 1) {
            size_t bit = (size_t)__builtin_ctzll(found), i = bit / DC_LANES, lane = bit % DC_LANES;
            uint32_t edge = (uint32_t)(blocks[i].key + lane);
            double low = free[i].low[lane];
            /* Selecting from an array spares a branch that the processor could not foresee. */
            size_t goes_on = (size_t)((before.edge + 1 == edge) & (before.high == 1) & (low == 0));
            before = (struct dc_reach){edge, (uint32_t[]){edge, before.origin_edge}[goes_on],
                                       (double[]){low, before.origin_share}[goes_on], low,
                                       free[i].high[lane]};
            reaches[count++] = before;
        }
    }
    sweep->count = count;
    sweep->has_begun = count > 0;
    sweep->work += sweep->hits.count + 1;
    return DC_OK;
}

/* The side between two cells of a row. Higher places on it can be reached from earlier origins, so
 * it is a staircase: from `first` to `end` the origins get later and the lows get lower. */
struct side {
    struct dc_reach *first, *end;
};

/* Carries the staircase to the cell's right side, which is free from low to high. */
static inline void cross_cell(struct side *side, const struct dc_reach *bottom, double low,
                              double high)
{
    while (side->first < side->end && side->first->low > high)
        side->first++;
    while (side->end - side->first > 1 && side->end[-2].low <= low)
        side->end--;
    if (side->first < side->end && side->end[-1].low <= low) {
        side->end[-1].low = low;
    } else if (bottom) {
        *side->end = *bottom;
        (side->end++)->low = low;
    }
}

struct row {
    const struct dc_reach *bottom, *bottom_end; /* what the row before reached, and is left */
    struct side side;
    size_t count;       /* of the reaches that this row has made */
    uint32_t next_edge; /* that the side leads to */
};

/* The free intervals of some cells of a row. */
struct block {
    uint32_t first, count;
    struct dc_intervals tops, sides;
};

static void measure_block(const struct dc_sweep *sweep, const double *from, const double *to,
                          uint32_t first, uint32_t limit, struct block *block)
{
    const struct dc_box_tree *index = sweep->index;
    /* Along the dimension each cell costs as much as the first, so few are done on a guess. */
    uint32_t count = DC_MIN(index->lanes.dim >= DC_WIDE_DIM ? 2U : DC_LANES, limit - first);
    double radius_squared = sweep->radius * sweep->radius;
    block->first = first;
    block->count = count;
    (void)index->kernel->point_on_edges(to, &index->lanes, first, count, radius_squared,
                                        &block->tops);
    (void)index->kernel->points_on_edge(from, to, &index->lanes, first + 1, count, radius_squared,
                                        &block->sides);
}

static enum dc_status sweep_block(struct dc_sweep *sweep, struct row *row,
                                  const struct block *block)
{
    const struct dc_box_tree *index = sweep->index;
    const struct dc_intervals *tops = &block->tops, *sides = &block->sides;
    uint32_t first = block->first, count = block->count;
    DC_TRY(DC_RESERVE(sweep->next, sweep->next_capacity, row->count + DC_LANES + 1));
    sweep->work++;
    row->next_edge = first + count;
    struct row at = *row;
    for (uint32_t lane = 0; lane < count; lane++) {
        uint32_t edge = first + lane;
        const struct dc_reach *bottom =
            at.bottom < at.bottom_end && at.bottom->edge == edge ? at.bottom++ : NULL;
        bool from_left = at.side.first < at.side.end;
        if (!bottom && !from_left) {
            if (at.bottom == at.bottom_end || at.bottom->edge >= first + count)
                break;
            continue;
        }
        /* A path from the left has the earlier origin: one from a later origin would cross it. */
        const struct dc_reach *way = from_left ? at.side.first : bottom;
        double low = from_left ? tops->low[lane] : DC_MAX(tops->low[lane], bottom->low);
        sweep->next[at.count] =
            (struct dc_reach){edge, way->origin_edge, way->origin_share, low, tops->high[lane]};
        at.count += low <= tops->high[lane];
        if (sides->low[lane] > sides->high[lane] || index->ends_curve[edge + 1])
            at.side = (struct side){sweep->side, sweep->side};
        else
            cross_cell(&at.side, bottom, sides->low[lane], sides->high[lane]);
    }
    *row = at;
    return DC_OK;
}

/* Goes on for as long as the side is reachable, up to the edge `limit`. */
static enum dc_status follow_side(struct dc_sweep *sweep, struct row *row, const double *from,
                                  const double *to, uint32_t limit)
{
    while (row->side.first < row->side.end && row->next_edge < limit) {
        struct block block;
        measure_block(sweep, from, to, row->next_edge, limit, &block);
        DC_TRY(sweep_block(sweep, row, &block));
    }
    return DC_OK;
}

enum dc_status dc_sweep_advance(struct dc_sweep *sweep, const double *from, const double *to)
{
    DC_TRY(DC_RESERVE(sweep->side, sweep->side_capacity, sweep->count + 1));
    struct row row = {
        sweep->reaches, sweep->reaches + sweep->count, {sweep->side, sweep->side}, 0, 0};
    uint32_t edge_count = (uint32_t)dc_curves_vertex_count(sweep->index->curves) - 1;
    /* Several blocks are measured before any is crossed, so that their roots and loads overlap. */
    for (const struct dc_reach *ahead = row.bottom; ahead < row.bottom_end;) {
        struct block blocks[BLOCKS_AT_ONCE], *end = blocks;
        for (; end < blocks + BLOCKS_AT_ONCE && ahead < row.bottom_end; end++) {
            measure_block(sweep, from, to, ahead->edge, edge_count, end);
            while (ahead < row.bottom_end && ahead->edge < end->first + end->count)
                ahead++;
        }
        for (const struct block *block = blocks; block < end; block++) {
            DC_TRY(follow_side(sweep, &row, from, to, block->first));
            DC_TRY(sweep_block(sweep, &row, block));
        }
    }
    DC_TRY(follow_side(sweep, &row, from, to, edge_count));
    struct dc_reach *done = sweep->reaches;
    size_t done_capacity = sweep->capacity;
    sweep->reaches = sweep->next;
    sweep->capacity = sweep->next_capacity;
    sweep->count = row.count;
    sweep->next = done;
    sweep->next_capacity = done_capacity;
    return DC_OK;
}

enum dc_status dc_sweep_curve(struct dc_sweep *sweep, const double *points, size_t count)
{
    DC_TRY(dc_sweep_begin(sweep, points));
    return dc_sweep_onward(sweep, points, count);
}

enum dc_status dc_sweep_onward(struct dc_sweep *sweep, const double *points, size_t count)
{
    size_t dim = sweep->index->curves->dim;
    for (size_t i = 1; i < count && sweep->count > 0; i++) {
        const double *from = points + (i - 1) * dim, *to = from + dim;
        if (memcmp(from, to, dim * sizeof *from) != 0)
            DC_TRY(dc_sweep_advance(sweep, from, to));
    }
    return DC_OK;
}

bool dc_sweep_has_drifters(const struct dc_sweep *sweep, const struct dc_targets *targets,
                           size_t needed)
{
    const struct dc_target_vertex *vertices = targets->vertices;
    size_t drifters = 1;
    for (size_t i = 1; i < sweep->count && drifters < needed; i++)
        drifters += vertices[sweep->reaches[i].edge].drifter !=
                    vertices[sweep->reaches[i - 1].edge].drifter;
    return sweep->count > 0 && drifters >= needed;
}

int dc_compare_places(const void *left, const void *right)
{
    const struct dc_place *a = left, *b = right;
    return dc_place_before(*b, *a) - dc_place_before(*a, *b);
}

void dc_sweep_free(struct dc_sweep *sweep)
{
    free(sweep->reaches);
    free(sweep->next);
    free(sweep->side);
    free(sweep->hits.blocks);
    *sweep = (struct dc_sweep){.index = sweep->index, .radius = sweep->radius};
}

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
