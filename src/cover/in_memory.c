#include "cover/in_memory.h"

#include "base/memory.h"

struct pass {
    const struct dc_cover_options *options;
    struct dc_targets targets;
    struct dc_cover cover;
};

static enum dc_status solve_pass(const struct dc_curves *curves, const struct dc_monitor *monitor,
                                 struct pass *pass, struct dc_error *error)
{
    for (size_t curve = 0; curve < curves->count; curve++) {
        DC_TRY(dc_monitor_progress(monitor, "simplifying", (double)curve / (double)curves->count,
                                   error));
        DC_TRY(dc_targets_add(&pass->targets, dc_curves_points(curves, curve),
                              dc_curves_size(curves, curve), (uint32_t)curve, pass->options,
                              error));
    }
    return dc_cover_solve(&pass->targets, pass->options, monitor, &pass->cover, error);
}

static enum dc_status map_and_rank(const struct dc_curves *curves, const struct pass *pass,
                                   struct dc_extent *extents, struct dc_clustering *clustering,
                                   struct dc_error *error)
{
    const struct dc_cover *cover = &pass->cover;
    clustering->lower_bound = cover->lower_bound;
    clustering->stretch_count = cover->first_match[curves->count];
    clustering->stretches = dc_alloc(clustering->stretch_count, sizeof *clustering->stretches);
    if (!clustering->stretches || !extents)
        return DC_FAIL_MEMORY(error);
    for (size_t curve = 0; curve < curves->count; curve++) {
        const double *points = dc_curves_points(curves, curve);
        size_t count = dc_curves_size(curves, curve), first = cover->first_match[curve];
        extents[curve] = (struct dc_extent){count, dc_curve_length(points, count, curves->dim)};
        DC_TRY(dc_map_back(&pass->targets, curve, points, count, pass->options,
                           cover->matches + first, cover->first_match[curve + 1] - first,
                           clustering->stretches + first, error));
    }
    struct dc_ranking *ranking = &clustering->ranking;
    DC_TRY(dc_rank_centers(clustering->stretches, &clustering->stretch_count, cover->centers.count,
                           extents, curves->count, pass->options, ranking, error));
    for (size_t i = 0; i < ranking->center_count; i++)
        if (!dc_curves_add_from(&clustering->centers, &cover->centers, ranking->centers[i].center))
            return DC_FAIL_MEMORY(error);
    return DC_OK;
}

enum dc_status dc_cluster_plain(const struct dc_curves *curves,
                                const struct dc_cover_options *options,
                                const struct dc_monitor *monitor, struct dc_clustering *clustering,
                                struct dc_error *error)
{
    *clustering = (struct dc_clustering){.centers.dim = curves->dim};
    DC_TRY(dc_cover_check(options, error));
    struct dc_cover_options plan[DC_MAX_PASSES];
    struct pass passes[DC_MAX_PASSES] = {0}, *best = passes;
    size_t pass_count = dc_cover_plan(options, plan);
    enum dc_status status = DC_OK;
    size_t i = 0;
    do {
        plan[i].warm_start = i > 0 ? &passes[i - 1].cover.centers : NULL;
        passes[i] = (struct pass){.options = &plan[i], .targets.curves.dim = curves->dim};
        status = solve_pass(curves, monitor, &passes[i], error);
        if (passes[i].cover.centers.count < best->cover.centers.count)
            best = &passes[i];
    } while (++i < pass_count && status == DC_OK);
    if (status == DC_OK) {
        struct dc_extent *extents = dc_alloc(curves->count, sizeof *extents);
        status = map_and_rank(curves, best, extents, clustering, error);
        free(extents);
    }
    for (i = 0; i < pass_count; i++) {
        dc_targets_free(&passes[i].targets);
        dc_cover_free(&passes[i].cover);
    }
    return status;
}

void dc_clustering_free(struct dc_clustering *clustering)
{
    dc_curves_free(&clustering->centers);
    dc_ranking_free(&clustering->ranking);
    free(clustering->stretches);
    *clustering = (struct dc_clustering){0};
}
