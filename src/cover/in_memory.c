#include "cover/in_memory.h"

#include "base/memory.h"
#include "cover/cover.h"
#include "cover/matches.h"

struct curves_to_simplify {
    const struct dc_curves *curves;
    const struct dc_monitor *monitor;
};

static enum dc_status simplify_all(void *context, const struct dc_cover_options *options,
                                   struct dc_targets *targets, struct dc_error *error)
{
    const struct curves_to_simplify *all = context;
    const struct dc_curves *curves = all->curves;
    for (size_t curve = 0; curve < curves->count; curve++) {
        DC_TRY(dc_monitor_progress(all->monitor, "simplifying",
                                   (double)curve / (double)curves->count, error));
        DC_TRY(dc_targets_add(targets, dc_curves_points(curves, curve),
                              dc_curves_size(curves, curve), (uint32_t)curve, options, error));
    }
    return DC_OK;
}

static enum dc_status match_and_order(const struct dc_curves *curves, const struct dc_pass *pass,
                                      struct dc_matcher *matcher, struct dc_extent *extents,
                                      const struct dc_monitor *monitor,
                                      struct dc_clustering *clustering, struct dc_error *error)
{
    for (size_t curve = 0; curve < curves->count; curve++) {
        const double *points = dc_curves_points(curves, curve);
        size_t count = dc_curves_size(curves, curve);
        extents[curve] = (struct dc_extent){count, dc_curve_length(points, count, curves->dim)};
        DC_TRY(
            dc_monitor_progress(monitor, "matching", (double)curve / (double)curves->count, error));
        DC_TRY(dc_matcher_add(matcher, 0, &pass->targets, curve, points, count, error));
    }
    struct dc_matches matches;
    enum dc_status status = dc_matcher_finish(matcher, curves->count, &matches, error);
    clustering->subtrajectories = matches.items;
    clustering->subtrajectory_count = matches.count;
    free(matches.counts);
    DC_TRY(status);
    const struct dc_curves *centers = &pass->cover.centers;
    struct dc_center_order *order = &clustering->order;
    DC_TRY(dc_order_centers(matches.items, &clustering->subtrajectory_count, centers->count,
                            extents, curves->count, &pass->options, order, error));
    for (size_t i = 0; i < order->center_count; i++)
        if (!dc_curves_add_from(&clustering->centers, centers, order->centers[i].center))
            return DC_FAIL_MEMORY(error);
    return DC_OK;
}

enum dc_status dc_cluster_in_memory(const struct dc_curves *curves,
                                    const struct dc_cover_options *options,
                                    const struct dc_monitor *monitor,
                                    struct dc_clustering *clustering, struct dc_error *error)
{
    *clustering = (struct dc_clustering){.centers.dim = curves->dim};
    struct curves_to_simplify all = {curves, monitor};
    struct dc_originals originals = {.dim = curves->dim, .simplify = simplify_all, .context = &all};
    struct dc_pass pass;
    enum dc_status status = dc_cover_find(&originals, options, monitor, &pass, error);
    clustering->lower_bound = pass.cover.lower_bound;
    struct dc_matcher *matcher = NULL;
    struct dc_extent *extents = dc_alloc(curves->count, sizeof *extents);
    if (status == DC_OK)
        status = extents ? dc_matcher_create(&pass.cover.centers, &pass.options, &matcher, error)
                         : DC_FAIL_MEMORY(error);
    if (status == DC_OK)
        status = match_and_order(curves, &pass, matcher, extents, monitor, clustering, error);
    dc_matcher_free(matcher);
    free(extents);
    dc_pass_free(&pass);
    return status;
}

void dc_clustering_free(struct dc_clustering *clustering)
{
    dc_curves_free(&clustering->centers);
    dc_center_order_free(&clustering->order);
    free(clustering->subtrajectories);
    *clustering = (struct dc_clustering){0};
}
