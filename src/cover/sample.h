/* Samples of the targets, thinned by place, so that memory and work follow the area and not the
 * density. All of these are collective, and replace `sample`, which may be `store`. */
#ifndef DC_COVER_SAMPLE_H
#define DC_COVER_SAMPLE_H

#include "base/memory.h"
#include "base/radix_sort.h"
#include "base/random.h"
#include "cover/targets.h"

/* A sample that is thinned by place: all drifters where few pass, and a seeded choice of them where
 * many do. A drifter that is kept in a crowded cell is kept in every emptier one, so its curves
 * stay in long pieces. */

/* Free `drifters`. */
struct dc_thinning {
    size_t dim;
    double cell_size, quota; /* the drifters to keep in a cell, on average */
    uint64_t seed;
    uint64_t *drifters; /* by a hash of the cell; those that share one are only thinned more */
    size_t slots;
};

static inline size_t dc_thinning_slot(const struct dc_thinning *thinning, const double *point)
{
    return dc_hash(0, dc_cell_key(point, thinning->dim, thinning->cell_size)) % thinning->slots;
}

/* How many drifters a kept one stands for there. */
static inline double dc_thinning_factor(const struct dc_thinning *thinning, const double *point)
{
    double factor = (double)thinning->drifters[dc_thinning_slot(thinning, point)] / thinning->quota;
    return DC_MAX(1, factor);
}

static inline bool dc_thinning_keeps(const struct dc_thinning *thinning, double factor,
                                     uint32_t drifter)
{
    struct dc_random random = {dc_hash(thinning->seed, drifter)};
    return dc_random_between(&random, 0, factor) < 1;
}

/* A sample takes or leaves blocks of edges. */
enum {
    DC_SHORT_BLOCK = 4, /* about as many as cross a cell */
    DC_LONG_BLOCK = 256 /* enough for a long center to match within one */
};

/* Counts the drifters in each cell, and leaves the quota to the caller. It replaces `thinning`,
 * which starts from {0}; free its `drifters` whatever the status. */
DC_MUST_CHECK enum dc_status dc_sample_count(const struct dc_target_store *store,
                                             const struct dc_cover_options *options,
                                             const struct dc_monitor *monitor,
                                             struct dc_thinning *thinning, struct dc_error *error);

/* Takes the blocks that any of their cells keeps. Their weights make up for those left out. */
DC_MUST_CHECK enum dc_status dc_sample_thin(const struct dc_target_store *store,
                                            const struct dc_cover_options *options,
                                            const struct dc_monitor *monitor,
                                            const struct dc_thinning *thinning, size_t together,
                                            struct dc_target_store *sample, struct dc_error *error);

/* Takes long blocks at random, with about that many edges together. */
DC_MUST_CHECK enum dc_status dc_sample_evenly(const struct dc_target_store *store,
                                              const struct dc_cover_options *options,
                                              const struct dc_monitor *monitor, uint64_t seed,
                                              size_t edge_count, struct dc_target_store *sample,
                                              struct dc_error *error);

/* Adds to `targets` the long blocks of about `quota` drifters in each cell, or all if they are few.
 */
DC_MUST_CHECK enum dc_status dc_sample_gather(const struct dc_target_store *store,
                                              const struct dc_cover_options *options,
                                              const struct dc_monitor *monitor, double quota,
                                              struct dc_targets *targets, struct dc_error *error);

#endif
