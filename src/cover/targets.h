/* The *targets* are the simplified curves that centers must cover. Each belongs to a *drifter*,
 * which here is only a number: the curves of one count once towards options->min_drifters, and are
 * stored together. */
#ifndef DC_COVER_TARGETS_H
#define DC_COVER_TARGETS_H

#include "base/monitor.h"
#include "cover/geometry/curves.h"
#include "cover/options.h"

#include <stdint.h>

enum {
    DC_ONE_DRIFTER = 16 /* the unit of `stands_for`, fine enough for an estimate */
};

struct dc_target_vertex {
    union {
        uint32_t point; /* its number in the original curve */
        /* A sample has no way back to the original. It holds instead how many drifters this one
         * stands for here, in units of DC_ONE_DRIFTER. */
        uint32_t stands_for;
    };
    uint32_t drifter;
    /* The original length that the edge from here stands for; 0 at a last vertex. A start or an
     * end that the simplification dropped counts with the first or last edge. */
    double weight;
};

/* Start from {.curves.dim = D}. Every curve has two or more vertices; a point is two equal ones. */
struct dc_targets {
    struct dc_curves curves;
    struct dc_target_vertex *vertices;
    size_t vertex_capacity;
};

/* Simplifies a curve of one or more finite points within options->delta_simp, and adds it. The
 * curves of one drifter must be added one after another. */
DC_MUST_CHECK enum dc_status dc_targets_add(struct dc_targets *targets, const double *points,
                                            size_t count, uint32_t drifter,
                                            const struct dc_cover_options *options,
                                            struct dc_error *error);

/* Adds a curve that is already simplified. */
DC_MUST_CHECK enum dc_status dc_targets_add_simplified(struct dc_targets *targets,
                                                       const double *points,
                                                       const struct dc_target_vertex *vertices,
                                                       size_t count);

void dc_targets_free(struct dc_targets *targets);

/* These are whole numbers, so that their sums are the same in any order. */
struct dc_store_size {
    uint64_t drifters, vertices;
    uint64_t weight; /* in a small unit, and rounded up for each drifter */
};

/* Targets that need not fit in memory. There is a record for each drifter, on the rank that owns
 * it. A drifter has the same number however many ranks there are, so they have no effect on a
 * result. All zeros is an empty store. */
struct dc_target_store {
    size_t dim;
    double weight_unit;
    struct dc_records records;
    struct dc_store_size size;   /* of all ranks, once it is sealed */
    struct dc_store_size *added; /* by each thread */
};

/* Free `store` whatever the status. */
DC_MUST_CHECK enum dc_status dc_target_store_create(struct dc_target_store *store, size_t dim,
                                                    size_t drifter_count,
                                                    const struct dc_cover_options *options);
void dc_target_store_free(struct dc_target_store *store);

/* Stores all the curves of one drifter. Threads may put different records at once. */
DC_MUST_CHECK enum dc_status dc_target_store_put(const struct dc_target_store *store, size_t record,
                                                 int thread, const struct dc_targets *drifter,
                                                 struct dc_error *error);

/* Finds the size of the store, after the last put. Collective. */
DC_MUST_CHECK enum dc_status dc_target_store_seal(struct dc_target_store *store,
                                                  struct dc_comm *comm, struct dc_error *error);

/* `drifter` is a view, which lasts until that thread gets another. It may have no curves. */
DC_MUST_CHECK enum dc_status dc_target_store_get(const struct dc_target_store *store, size_t record,
                                                 int thread, struct dc_targets *drifter,
                                                 struct dc_error *error);

struct dc_selector {
    /* Each edge has a factor, which is negative at first. To take the edge, this sets the factor to
     * the number by which its weight is to be multiplied. */
    enum dc_status (*choose)(void *context, const struct dc_targets *drifter, int thread,
                             double *factors);
    void *context;
    const struct dc_cover_options *options;
    const struct dc_monitor *monitor;
    const char *stage;
};

/* Shows each drifter to the selector, and replaces `chosen` by the runs of edges that it takes.
 * `chosen` may be `store`, or NULL. Collective. */
DC_MUST_CHECK enum dc_status dc_target_store_select(const struct dc_target_store *store,
                                                    struct dc_selector selector,
                                                    struct dc_target_store *chosen,
                                                    struct dc_error *error);

/* Adds the targets of all ranks to `targets`, in the order of the drifters. Collective. */
DC_MUST_CHECK enum dc_status dc_target_store_gather(const struct dc_target_store *store,
                                                    struct dc_comm *comm,
                                                    struct dc_targets *targets,
                                                    struct dc_error *error);

#endif
