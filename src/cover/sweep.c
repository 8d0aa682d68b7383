#include "cover/sweep.h"

#include "base/memory.h"

#include <string.h>

/* Near edges lie far apart in memory, and waiting for them would cost more than the arithmetic. */
enum {
    BLOCKS_AHEAD = 6,
    REACHES_AHEAD = 12
};

static inline void fetch_block(const struct dc_lanes *lanes, size_t first)
{
    for (size_t axis = 0; axis < lanes->dim && lanes->point_step == 1; axis++) {
        __builtin_prefetch(lanes->coords + axis * lanes->axis_step + first);
        __builtin_prefetch(lanes->coords + axis * lanes->axis_step + first + DC_LANES);
    }
}

bool dc_sweep_begin(struct dc_sweep *sweep, const double *point)
{
    const struct dc_box_tree *index = sweep->index;
    if (!(sweep->hits_given ||
          dc_box_tree_near(index, point, point, sweep->radius, &sweep->hits)) ||
        !DC_RESERVE(sweep->reaches, sweep->capacity, sweep->hits.count * DC_LANES + 1))
        return false;
    struct dc_reach *reaches = sweep->reaches;
    size_t count = 0;
    for (size_t i = 0; i < sweep->hits.count; i++) {
        struct dc_keyed block = sweep->hits.blocks[i];
        if (i + BLOCKS_AHEAD < sweep->hits.count)
            fetch_block(&index->lanes, sweep->hits.blocks[i + BLOCKS_AHEAD].key);
        struct dc_intervals free;
        index->kernel->point_on_edges(point, &index->lanes, block.key, block.value,
                                      sweep->radius * sweep->radius, &free);
        for (size_t lane = 0; lane < block.value; lane++) {
            uint32_t edge = (uint32_t)(block.key + lane);
            reaches[count] =
                (struct dc_reach){edge, edge, free.low[lane], free.low[lane], free.high[lane]};
            count += free.low[lane] <= free.high[lane];
        }
    }
    for (size_t i = 1; i < count; i++) {
        const struct dc_reach *before = &reaches[i - 1];
        if (before->edge + 1 == reaches[i].edge && before->high == 1 && reaches[i].low == 0) {
            reaches[i].origin_edge = before->origin_edge;
            reaches[i].origin_share = before->origin_share;
        }
    }
    sweep->count = count;
    sweep->has_begun = count > 0;
    sweep->work += sweep->hits.count + 1;
    return true;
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
    size_t count; /* of the reaches that this row has made */
};

/* Returns the first edge after the block. */
static uint32_t sweep_block(struct dc_sweep *sweep, struct row *row, uint32_t first,
                            const double *from, const double *to)
{
    const struct dc_box_tree *index = sweep->index;
    size_t count = DC_MIN(DC_LANES, dc_curves_vertex_count(index->curves) - 1 - first);
    /* Along the dimension each cell costs as much as the first, so few are done on a guess. */
    if (index->lanes.dim >= DC_WIDE_DIM)
        count = DC_MIN(count, 2);
    double radius_squared = sweep->radius * sweep->radius;
    struct dc_intervals tops, sides;
    index->kernel->point_on_edges(to, &index->lanes, first, count, radius_squared, &tops);
    index->kernel->points_on_edge(from, to, &index->lanes, first + 1, count, radius_squared,
                                  &sides);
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
        double low = from_left ? tops.low[lane] : DC_MAX(tops.low[lane], bottom->low);
        sweep->next[at.count] =
            (struct dc_reach){edge, way->origin_edge, way->origin_share, low, tops.high[lane]};
        at.count += low <= tops.high[lane];
        if (sides.low[lane] > sides.high[lane] || index->ends_curve[edge + 1])
            at.side = (struct side){sweep->side, sweep->side};
        else
            cross_cell(&at.side, bottom, sides.low[lane], sides.high[lane]);
    }
    *row = at;
    return first + (uint32_t)count;
}

bool dc_sweep_advance(struct dc_sweep *sweep, const double *from, const double *to)
{
    if (!DC_RESERVE(sweep->side, sweep->side_capacity, sweep->count + 1))
        return false;
    struct row row = {sweep->reaches, sweep->reaches + sweep->count, {sweep->side, sweep->side}, 0};
    uint32_t edge = 0;
    do {
        if (!DC_RESERVE(sweep->next, sweep->next_capacity, row.count + DC_LANES + 1))
            return false;
        if (row.side.first == row.side.end) {
            if (row.bottom == row.bottom_end)
                break;
            edge = row.bottom->edge;
        }
        if (row.bottom_end - row.bottom > REACHES_AHEAD)
            fetch_block(&sweep->index->lanes, row.bottom[REACHES_AHEAD].edge);
        edge = sweep_block(sweep, &row, edge, from, to);
        sweep->work++;
    } while (true);
    struct dc_reach *done = sweep->reaches;
    size_t done_capacity = sweep->capacity;
    sweep->reaches = sweep->next;
    sweep->capacity = sweep->next_capacity;
    sweep->count = row.count;
    sweep->next = done;
    sweep->next_capacity = done_capacity;
    return true;
}

bool dc_sweep_curve(struct dc_sweep *sweep, const double *points, size_t count)
{
    size_t dim = sweep->index->curves->dim;
    if (!dc_sweep_begin(sweep, points))
        return false;
    for (size_t i = 1; i < count && sweep->count > 0; i++) {
        const double *from = points + (i - 1) * dim, *to = from + dim;
        if (memcmp(from, to, dim * sizeof *from) != 0 && !dc_sweep_advance(sweep, from, to))
            return false;
    }
    return true;
}

bool dc_sweep_next_span(const struct dc_sweep *sweep, size_t *cursor, struct dc_span *span)
{
    if (*cursor >= sweep->count)
        return false;
    *span = dc_reach_span(&sweep->reaches[(*cursor)++]);
    for (; *cursor < sweep->count; ++*cursor) {
        struct dc_span next = dc_reach_span(&sweep->reaches[*cursor]);
        if (dc_place_before(span->to, next.from))
            break;
        span->to = next.to;
    }
    return true;
}

bool dc_sweep_has_groups(const struct dc_sweep *sweep, const struct dc_targets *targets,
                         size_t needed)
{
    const struct dc_target_vertex *vertices = targets->vertices;
    size_t groups = 1;
    for (size_t i = 1; i < sweep->count && groups < needed; i++)
        groups +=
            vertices[sweep->reaches[i].edge].group != vertices[sweep->reaches[i - 1].edge].group;
    return sweep->count > 0 && groups >= needed;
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
