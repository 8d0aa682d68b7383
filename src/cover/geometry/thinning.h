/* A sample that is thinned by place: all groups where few pass, and a seeded choice of them where
 * many do. A group that is kept in a crowded cell is kept in every emptier one, so its curves stay
 * in long pieces. */
#ifndef DC_COVER_GEOMETRY_THINNING_H
#define DC_COVER_GEOMETRY_THINNING_H

#include "base/memory.h"
#include "base/radix_sort.h"
#include "base/random.h"

struct dc_cell_count {
    uint32_t groups, last_group;
};

/* Set the first four members; free `cells`. */
struct dc_thinning {
    size_t dim;
    double cell_size, quota; /* the groups to keep in a cell, on average */
    uint64_t seed;
    struct dc_cell_count
        *cells; /* by a hash of the cell; those that share one are only thinned more */
    size_t slots;
};

/* False: no memory. */
DC_MUST_CHECK static inline bool dc_thinning_start(struct dc_thinning *thinning, size_t point_count)
{
    thinning->slots = DC_MIN(point_count, (size_t)1 << 21) + 1;
    thinning->cells = dc_alloc_zero(thinning->slots, sizeof *thinning->cells);
    return thinning->cells != NULL;
}

static inline struct dc_cell_count *dc_thinning_cell(const struct dc_thinning *thinning,
                                                     const double *point)
{
    return thinning->cells +
           dc_hash(0, dc_cell_key(point, thinning->dim, thinning->cell_size)) % thinning->slots;
}

/* The points of a group come one after another. */
static inline void dc_thinning_count(struct dc_thinning *thinning, const double *point,
                                     uint32_t group)
{
    struct dc_cell_count *cell = dc_thinning_cell(thinning, point);
    cell->groups += cell->groups == 0 || cell->last_group != group;
    cell->last_group = group;
}

/* Once all points are counted: how many groups a kept one stands for there. */
static inline double dc_thinning_factor(const struct dc_thinning *thinning, const double *point)
{
    return DC_MAX(1, dc_thinning_cell(thinning, point)->groups / thinning->quota);
}

static inline bool dc_thinning_keeps(const struct dc_thinning *thinning, const double *point,
                                     uint32_t group)
{
    struct dc_random random = {dc_hash(thinning->seed, group)};
    return dc_random_between(&random, 0, dc_thinning_factor(thinning, point)) < 1;
}

#endif
