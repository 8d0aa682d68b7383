/* Samples of the targets, thinned by place, so that memory and work follow the area and not the
 * density. The functions that draw one are collective, and replace `sample`, which may be `store`.
 */
#ifndef DC_COVER_SAMPLE_H
#define DC_COVER_SAMPLE_H

#include "cover/targets.h"

/* Keeps all the drifters where few pass, and a seeded choice of them where many do. A drifter that
 * is kept in a crowded cell is kept in every emptier one, so its curves stay in long pieces. */
struct dc_thinning {
    size_t dim;
    double cell_size;
    double quota; /* the drifters to keep in a cell, on average */
    uint64_t seed;
    uint64_t *drifters; /* counted by a hash of the cell; cells that share one are thinned more */
    size_t slots;
};

/* How many drifters a kept one stands for at a point: 1 or more. */
double dc_thinning_factor(const struct dc_thinning *thinning, const double *point);

/* A sample takes or leaves whole *sections* of a curve, of so many edges. */
enum {
    DC_SHORT_SECTION = 4, /* about as many as cross a cell */
    DC_LONG_SECTION = 256 /* enough for a long center to match within one */
};

/* Counts the drifters in each cell, and leaves the quota to the caller. It replaces `thinning`,
 * which starts from {0}; free its `drifters` whatever the status. */
DC_MUST_CHECK enum dc_status dc_sample_count(const struct dc_target_store *store,
                                             const struct dc_cover_options *options,
                                             const struct dc_monitor *monitor,
                                             struct dc_thinning *thinning, struct dc_error *error);

/* Takes the sections that any of their cells keeps. Their weights make up for those left out. */
DC_MUST_CHECK enum dc_status
dc_sample_thin(const struct dc_target_store *store, const struct dc_cover_options *options,
               const struct dc_monitor *monitor, const struct dc_thinning *thinning,
               size_t section_edges, struct dc_target_store *sample, struct dc_error *error);

/* Takes long sections at random, with about `edge_count` edges in all. */
DC_MUST_CHECK enum dc_status dc_sample_evenly(const struct dc_target_store *store,
                                              const struct dc_cover_options *options,
                                              const struct dc_monitor *monitor, uint64_t seed,
                                              size_t edge_count, struct dc_target_store *sample,
                                              struct dc_error *error);

/* Adds to `targets` the long sections of about `quota` drifters in each cell, or all the targets if
 * they are few. */
DC_MUST_CHECK enum dc_status dc_sample_gather(const struct dc_target_store *store,
                                              const struct dc_cover_options *options,
                                              const struct dc_monitor *monitor, double quota,
                                              struct dc_targets *targets, struct dc_error *error);

#endif
