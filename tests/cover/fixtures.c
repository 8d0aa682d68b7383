#include "tests/cover/fixtures.h"

#include "cover/geometry/frechet.h"
#include "tests/support/failing_allocator.h"

#include <math.h>

struct dc_curves random_walks(struct dc_random *random, size_t dim, size_t count, size_t longest,
                              double spread)
{
    struct dc_curves curves = {.dim = dim};
    double scale = 1 / sqrt((double)dim);
    for (size_t curve = 0; curve < count; curve++) {
        size_t size = 1 + dc_random_below(random, (uint32_t)longest);
        double *points = dc_curves_add_blank(&curves, size);
        ck_assert_ptr_nonnull(points);
        for (size_t axis = 0; axis < dim; axis++) {
            double speed = 0;
            points[axis] = scale * dc_random_between(random, -spread, spread);
            for (size_t i = 1; i < size; i++) {
                speed = 0.7 * speed + scale * dc_random_between(random, -1, 1);
                bool rests = dc_hash(curve, i) % 9 == 0;
                points[i * dim + axis] = points[(i - 1) * dim + axis] + (rests ? 0 : speed);
            }
        }
    }
    return curves;
}

struct dc_cover_options options_for(double radius, size_t max_edges, enum dc_effort effort)
{
    struct dc_cover_options options = dc_cover_defaults();
    dc_cover_split(&options, radius);
    options.max_edges = max_edges;
    options.effort = effort;
    return options;
}

bool piece_is_within(const double *points, double from, double to, const double *center,
                     size_t center_size, size_t dim, double radius)
{
    struct dc_curves piece = {.dim = dim};
    bool within = false;
    bool ok = dc_curves_add_piece(&piece, points, from, to) == DC_OK &&
              dc_frechet_within(piece.coords, dc_curves_size(&piece, 0), center, center_size, dim,
                                radius, &within) == DC_OK;
    if (!ok)
        ck_abort_msg("out of memory");
    dc_curves_free(&piece);
    return within;
}

static void assert_promise(const struct dc_curves *curves, const struct dc_cover_options *options,
                           const struct dc_clustering *result)
{
    const struct dc_curves *centers = &result->centers;
    for (size_t center = 0; center < centers->count && !options->given; center++)
        ck_assert_uint_le(dc_curves_size(centers, center), options->max_edges + 1);
    for (size_t i = 0; i < result->subtrajectory_count; i++) {
        const struct dc_subtrajectory *subtrajectory = &result->subtrajectories[i];
        bool kept =
            subtrajectory->from >= 0 && subtrajectory->from <= subtrajectory->to &&
            subtrajectory->to <= (double)dc_curves_size(curves, subtrajectory->curve) - 1 &&
            subtrajectory->distance <= options->delta_simp + options->delta_free &&
            piece_is_within(dc_curves_points(curves, subtrajectory->curve), subtrajectory->from,
                            subtrajectory->to, dc_curves_points(centers, subtrajectory->center),
                            dc_curves_size(centers, subtrajectory->center), curves->dim,
                            subtrajectory->distance);
        ck_assert_msg(kept, "curve %u from %g to %g", subtrajectory->curve, subtrajectory->from,
                      subtrajectory->to);
    }
}

static void assert_gaps_are_the_rest(const struct dc_curves *curves,
                                     const struct dc_clustering *result)
{
    size_t next = 0, gaps = 0;
    for (size_t curve = 0; curve < curves->count; curve++) {
        double reached = 0, end = (double)dc_curves_size(curves, curve) - 1;
        size_t first = next;
        for (; next < result->subtrajectory_count && result->subtrajectories[next].curve == curve;
             next++) {
            gaps += result->subtrajectories[next].from > reached;
            reached = fmax(reached, result->subtrajectories[next].to);
        }
        gaps += reached < end || next == first;
    }
    ck_assert_uint_eq(next, result->subtrajectory_count);
    ck_assert_uint_eq(gaps, result->order.gap_count);
    ck_assert((result->order.covered_share == 1) == (gaps == 0));
}

struct dc_clustering checked_cluster(const struct dc_curves *curves,
                                     const struct dc_cover_options *options)
{
    struct dc_clustering result;
    struct dc_error error;
    ASSERT_OK(dc_cluster_in_memory(curves, options, NULL, &result, &error));
    assert_promise(curves, options, &result);
    assert_gaps_are_the_rest(curves, &result);
    return result;
}

struct dc_target_store store_of(const struct dc_targets *targets,
                                const struct dc_cover_options *options)
{
    const struct dc_curves *curves = &targets->curves;
    struct dc_target_store store;
    struct dc_targets one = {.curves.dim = curves->dim};
    struct dc_error error;
    ASSERT_OK(dc_target_store_create(&store, curves->dim, curves->count, options));
    for (size_t curve = 0; curve < curves->count; curve++) {
        one.curves.count = 0;
        ck_assert(dc_targets_add_simplified(&one, dc_curves_points(curves, curve),
                                            targets->vertices + curves->first[curve],
                                            dc_curves_size(curves, curve)) == DC_OK);
        ASSERT_OK(dc_target_store_put(&store, curve, 0, &one, &error));
    }
    dc_targets_free(&one);
    ASSERT_OK(dc_target_store_seal(&store, NULL, &error));
    return store;
}

size_t whole_cover_size(const struct dc_curves *curves, const struct dc_cover_options *options)
{
    struct dc_clustering result = checked_cluster(curves, options);
    size_t count = result.centers.count;
    ck_assert_uint_eq(result.order.gap_count, 0);
    dc_clustering_free(&result);
    return count;
}

bool same_result(const struct dc_clustering *a, const struct dc_clustering *b)
{
    size_t values = dc_curves_vertex_count(&a->centers) * a->centers.dim;
    bool same = values == dc_curves_vertex_count(&b->centers) * b->centers.dim &&
                a->subtrajectory_count == b->subtrajectory_count;
    for (size_t i = 0; i < values && same; i++)
        same = a->centers.coords[i] == b->centers.coords[i];
    for (size_t i = 0; i < a->subtrajectory_count && same; i++)
        same = a->subtrajectories[i].center == b->subtrajectories[i].center &&
               a->subtrajectories[i].from == b->subtrajectories[i].from &&
               a->subtrajectories[i].to == b->subtrajectories[i].to;
    return same;
}

size_t curve_of(const struct dc_curves *curves, size_t vertex)
{
    size_t curve = 0;
    while (curves->first[curve + 1] <= vertex)
        curve++;
    return curve;
}

struct dc_targets targets_of(const struct dc_curves *curves, const struct dc_cover_options *options)
{
    struct dc_targets targets = {.curves.dim = curves->dim};
    struct dc_error error;
    for (uint32_t curve = 0; curve < curves->count; curve++)
        ASSERT_OK(dc_targets_add(&targets, dc_curves_points(curves, curve),
                                 dc_curves_size(curves, curve), curve, options, &error));
    return targets;
}

static enum dc_status try_cluster(const struct dc_curves *curves,
                                  const struct dc_cover_options *options,
                                  const struct dc_monitor *monitor)
{
    struct dc_clustering result;
    struct dc_error error;
    enum dc_status status = dc_cluster_in_memory(curves, options, monitor, &result, &error);
    dc_clustering_free(&result);
    return status;
}

long fail_each_allocation(const struct dc_curves *curves, const struct dc_cover_options *options)
{
    for (long successes = 0;; successes++) {
        fail_allocation_after(successes);
        enum dc_status status = try_cluster(curves, options, NULL);
        bool failed = allocation_failed();
        ck_assert_int_eq(status, failed ? DC_ERROR_MEMORY : DC_OK);
        if (!failed)
            return successes;
    }
}

static bool after_countdown(void *countdown)
{
    return (*(long *)countdown)-- <= 0;
}

long cancel_at_checks(const struct dc_curves *curves, const struct dc_cover_options *options,
                      long step)
{
    for (long checks = 0;; checks += step) {
        long countdown = checks;
        struct dc_monitor monitor = {.cancelled = after_countdown, .context = &countdown};
        enum dc_status status = try_cluster(curves, options, &monitor);
        ck_assert_int_eq(status, countdown < 0 ? DC_ERROR_CANCELLED : DC_OK);
        if (countdown >= 0)
            return checks;
    }
}
