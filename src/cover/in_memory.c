#include "cover/in_memory.h"

#include "base/memory.h"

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

static enum dc_status map_and_order(const struct dc_curves *curves, const struct dc_pass *pass,
                                    struct dc_extent *extents, struct dc_clustering *clustering,
                                    struct dc_error *error)
{
    const struct dc_cover *cover = &pass->cover;
    clustering->lower_bound = cover->lower_bound;
    clustering->subtrajectory_count = cover->first_match[curves->count];
    clustering->subtrajectories =
        dc_alloc(clustering->subtrajectory_count, sizeof *clustering->subtrajectories);
    if (!clustering->subtrajectories || !extents)
        return DC_FAIL_MEMORY(error);
    for (size_t curve = 0; curve < curves->count; curve++) {
        const double *points = dc_curves_points(curves, curve);
        size_t count = dc_curves_size(curves, curve), first = cover->first_match[curve];
        extents[curve] = (struct dc_extent){count, dc_curve_length(points, count, curves->dim)};
        DC_TRY(dc_map_back(&pass->targets, curve, points, count, &pass->options,
                           cover->matches + first, cover->first_match[curve + 1] - first,
                           clustering->subtrajectories + first, error));
    }
    struct dc_center_order *order = &clustering->order;
    DC_TRY(dc_order_centers(clustering->subtrajectories, &clustering->subtrajectory_count,
                            cover->centers.count, extents, curves->count, &pass->options, order,
                            error));
    for (size_t i = 0; i < order->center_count; i++)
        if (!dc_curves_add_from(&clustering->centers, &cover->centers, order->centers[i].center))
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
    if (status == DC_OK) {
        struct dc_extent *extents = dc_alloc(curves->count, sizeof *extents);
        status = map_and_order(curves, &pass, extents, clustering, error);
        free(extents);
    }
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
