/* A sample that is thinned by place: all groups where points are few, and a seeded choice of them
 * where points are many. A group that is kept in a dense cell is kept in every thinner one, so its
 * curves stay in long pieces. */
#ifndef DC_COVER_GEOMETRY_THINNING_H
#define DC_COVER_GEOMETRY_THINNING_H

#include "base/memory.h"
#include "base/radix_sort.h"
#include "base/random.h"

/* Set the first four members; free `counts`. */
struct dc_thinning {
    size_t dim;
    double cell_size, quota; /* the points to keep in a cell, on average */
    uint64_t seed;
    uint32_t *counts; /* by a hash of the cell; cells that share one are only thinned more */
    size_t slots;
};

/* False: no memory. */
DC_MUST_CHECK static inline bool dc_thinning_start(struct dc_thinning *thinning, size_t point_count)
{
    thinning->slots = DC_MIN(point_count, (size_t)1 << 22) + 1;
    thinning->counts = dc_alloc_zero(thinning->slots, sizeof *thinning->counts);
    return thinning->counts != NULL;
}

static inline uint32_t *dc_thinning_slot(const struct dc_thinning *thinning, const double *point)
{
    return thinning->counts +
           dc_hash(0, dc_cell_key(point, thinning->dim, thinning->cell_size)) % thinning->slots;
}

static inline void dc_thinning_count(struct dc_thinning *thinning, const double *point)
{
    ++*dc_thinning_slot(thinning, point);
}

/* Once all points are counted. */
static inline bool dc_thinning_keeps(const struct dc_thinning *thinning, const double *point,
                                     uint32_t group)
{
    struct dc_random random = {dc_hash(thinning->seed, group)};
    return dc_random_between(&random, 0, *dc_thinning_slot(thinning, point)) < thinning->quota;
}

#endif
