/* Targets that need not fit in memory: a record for each group of curves, on the rank that owns the
 * group. Groups have the same numbers however many ranks share them, and so all results are. */
#ifndef DC_COVER_TARGET_STORE_H
#define DC_COVER_TARGET_STORE_H

#include "base/monitor.h"
#include "cover/targets.h"

/* Whole numbers add up alike in any order. */
struct dc_store_size {
    uint64_t groups, vertices;
    uint64_t weight; /* in a small unit, and rounded up for each group */
};

/* All zeros is empty. */
struct dc_target_store {
    size_t dim;
    double weight_unit;
    struct dc_records records;
    struct dc_store_size size;   /* of all ranks, once it is sealed */
    struct dc_store_size *added; /* by each thread */
};

/* Free `store` whatever the status. */
DC_MUST_CHECK enum dc_status dc_target_store_create(struct dc_target_store *store, size_t dim,
                                                    size_t group_count,
                                                    const struct dc_cover_options *options);
void dc_target_store_free(struct dc_target_store *store);

/* All the curves of one group. */
DC_MUST_CHECK enum dc_status dc_target_store_put(const struct dc_target_store *store, size_t record,
                                                 int thread, const struct dc_targets *group,
                                                 struct dc_error *error);

/* After the last put. Collective. */
DC_MUST_CHECK enum dc_status dc_target_store_seal(struct dc_target_store *store,
                                                  struct dc_comm *comm, struct dc_error *error);

/* `group` is a view, which lasts until that thread gets another. It may have no curves. */
DC_MUST_CHECK enum dc_status dc_target_store_get(const struct dc_target_store *store, size_t record,
                                                 int thread, struct dc_targets *group,
                                                 struct dc_error *error);

struct dc_selector {
    /* To take an edge, it sets its factor, which comes negative, to what multiplies its weight.
     * False: no memory. */
    enum dc_status (*choose)(void *context, const struct dc_targets *group, int thread,
                             double *factors);
    void *context;
    const struct dc_cover_options *options;
    const struct dc_monitor *monitor;
    const char *stage;
};

/* Shows each group to the selector, and replaces `chosen` by the runs of edges that it takes.
 * `chosen` may be `store`, or NULL. Collective. */
DC_MUST_CHECK enum dc_status dc_target_store_select(const struct dc_target_store *store,
                                                    struct dc_selector selector,
                                                    struct dc_target_store *chosen,
                                                    struct dc_error *error);

/* Adds the targets of all ranks to `targets`, in the order of the groups. Collective. */
DC_MUST_CHECK enum dc_status dc_target_store_gather(const struct dc_target_store *store,
                                                    struct dc_comm *comm,
                                                    struct dc_targets *targets,
                                                    struct dc_error *error);

#endif
