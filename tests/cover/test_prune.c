/* Pruning curve by curve, against a sweep of all the curves by one center after another. */
#include "tests/cover/fixtures.h"

#include "cover/prune.h"
#include "cover/sweep.h"
#include "cover/targets.h"

#include <string.h>

enum {
    MOST_EDGES = 1000,
    MOST_SPANS = 20000
};

/* The uncovered share of each edge. */
static void find_holes(const struct dc_box_tree *index, const struct dc_curves *centers,
                       size_t left_out, double radius, double holes[MOST_EDGES])
{
    static struct dc_span spans[MOST_SPANS];
    struct dc_sweep sweep = {.index = index, .radius = radius};
    size_t count = 0;
    for (size_t center = 0; center < centers->count; center++) {
        ck_assert(dc_sweep_curve(&sweep, dc_curves_points(centers, center),
                                 dc_curves_size(centers, center)) == DC_OK);
        for (size_t cursor = 0;
             center != left_out && dc_sweep_next_span(&sweep, &cursor, &spans[count]);)
            count++;
    }
    dc_sweep_free(&sweep);
    qsort(spans, count, sizeof *spans, dc_compare_places);
    memset(holes, 0, MOST_EDGES * sizeof *holes);
    const struct dc_curves *curves = index->curves;
    for (size_t curve = 0; curve < curves->count; curve++)
        for (size_t edge = curves->first[curve]; edge + 1 < curves->first[curve + 1]; edge++) {
            double reached = 0;
            for (const struct dc_span *span = spans; span < spans + count; span++) {
                if (span->from.edge > edge || span->to.edge < edge)
                    continue;
                holes[edge] += DC_MAX(0, (span->from.edge < edge ? 0 : span->from.share) - reached);
                reached = DC_MAX(reached, span->to.edge > edge ? 1 : span->to.share);
            }
            holes[edge] += 1 - reached;
        }
}

static double sum(const double holes[MOST_EDGES])
{
    double total = 0;
    for (size_t edge = 0; edge < MOST_EDGES; edge++)
        total += holes[edge];
    return total;
}

TEST_LOOP(pruning_finds_the_holes_keeps_the_coverage_and_leaves_no_needless_center, 0, 30)
{
    struct dc_random random = {(uint64_t)_i};
    size_t dim = 2 + (size_t)_i % 2;
    struct dc_curves walks = random_walks(&random, dim, 10, 40, 3), centers = {.dim = dim};
    struct dc_cover_options options = options_for(1.5, 3, DC_EFFORT_QUICK);
    options.threads = 1 + _i % 3;
    struct dc_targets targets = targets_of(&walks, &options);
    struct dc_error error;
    const struct dc_curves *curves = &targets.curves;
    ck_assert_ptr_nonnull(curves->first);
    for (int center = 0; center < 60; center++) {
        size_t curve = dc_random_below(&random, (uint32_t)curves->count);
        double last = (double)dc_curves_size(curves, curve) - 1;
        double from = dc_random_between(&random, 0, last), edges = dc_random_below(&random, 3);
        ck_assert(dc_curves_add_piece(&centers, dc_curves_points(curves, curve), from,
                                      DC_MIN(last, from + edges)) == DC_OK);
    }
    struct dc_box_tree index;
    ASSERT_OK(dc_box_tree_build(&index, curves, DC_KERNEL_PLAIN, &error));
    double radius = dc_match_radius(&options), before[MOST_EDGES], after[MOST_EDGES];
    find_holes(&index, &centers, SIZE_MAX, radius, before);

    struct dc_target_store store = store_of(&targets, &options), holes = {0};
    struct dc_targets pieces = {.curves.dim = dim};
    ASSERT_OK(dc_holes_find(&store, &options, NULL, &centers, 1, &holes, &error));
    ASSERT_OK(dc_target_store_gather(&holes, NULL, &pieces, &error));
    size_t listed = 0;
    for (size_t edge = 0; edge < dc_curves_vertex_count(curves); edge++) {
        if (before[edge] == 0)
            continue;
        ck_assert_uint_lt(listed + 1, dc_curves_vertex_count(&pieces.curves));
        ck_assert_mem_eq(dc_curves_vertex(&pieces.curves, listed), dc_curves_vertex(curves, edge),
                         2 * dim * sizeof(double));
        listed += before[edge + 1] > 0 ? 1 : 2;
    }
    ck_assert_uint_eq(listed, dc_curves_vertex_count(&pieces.curves));
    ASSERT_OK(dc_drop_redundant(&store, &options, NULL, &centers, &error));
    ck_assert_uint_lt(centers.count, 60);
    dc_targets_free(&pieces);
    dc_target_store_free(&holes);
    dc_target_store_free(&store);
    find_holes(&index, &centers, SIZE_MAX, radius, after);
    ck_assert_double_eq_tol(sum(after), sum(before), 1e-9);
    for (size_t center = 0; center < centers.count; center++) {
        find_holes(&index, &centers, center, radius, after);
        ck_assert_double_gt(sum(after), sum(before));
    }
    dc_box_tree_free(&index);
    dc_targets_free(&targets);
    dc_curves_free(&centers);
    dc_curves_free(&walks);
}
