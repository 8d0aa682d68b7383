#include "cover/solve/in_memory.h"

#include "base/memory.h"
#include "cover/solve/cover.h"

static enum dc_status simplify_all(const struct dc_curves *curves, struct dc_pass *pass,
                                   const struct dc_monitor *monitor, struct dc_error *error)
{
    struct dc_targets target = {.curves.dim = curves->dim};
    enum dc_status status = DC_OK;
    for (size_t curve = 0; status == DC_OK && curve < curves->count; curve++) {
        target.curves.count = 0;
        status = dc_monitor_progress(monitor, "simplifying", (double)curve / (double)curves->count,
                                     error);
        DC_THEN(status, dc_targets_add(&target, dc_curves_points(curves, curve),
                                       dc_curves_size(curves, curve), (uint32_t)curve,
                                       &pass->options, error));
        DC_THEN(status, dc_target_store_put(&pass->store, curve, 0, &target, error));
    }
    dc_targets_free(&target);
    DC_TRY(status);
    return dc_target_store_seal(&pass->store, NULL, error);
}

struct job {
    const struct dc_curves *curves;
    const struct dc_monitor *monitor;
    struct dc_plan plan;
    struct dc_matcher *matcher;
    struct dc_matches matches;
    struct dc_curve_rows rows;
};

static enum dc_status match_all(struct job *job, struct dc_error *error)
{
    const struct dc_curves *curves = job->curves;
    const struct dc_pass *pass = job->plan.passes;
    DC_TRY(dc_matcher_create(&pass->cover.centers, &pass->options, curves->count, &job->matcher,
                             error));
    for (size_t curve = 0; curve < curves->count; curve++) {
        struct dc_targets target;
        DC_TRY(dc_monitor_progress(job->monitor, "matching", (double)curve / (double)curves->count,
                                   error));
        DC_TRY(dc_target_store_get(&pass->store, curve, 0, &target, error));
        DC_TRY(dc_matcher_add(job->matcher, 0, &target, 0, dc_curves_points(curves, curve),
                              dc_curves_size(curves, curve)));
        DC_TRY(dc_matcher_end_drifter(job->matcher, 0, curve, error));
    }
    return dc_matcher_finish(job->matcher, &job->matches, error);
}

static enum dc_status list_rows(struct job *job, struct dc_clustering *clustering,
                                struct dc_error *error)
{
    struct dc_subtrajectory *listed = clustering->subtrajectories =
        dc_alloc((size_t)clustering->order.subtrajectory_count, sizeof *listed);
    DC_TRY(DC_ALLOCATED(listed));
    for (size_t curve = 0; curve < job->curves->count; curve++) {
        struct dc_byte_view record;
        DC_TRY(dc_records_get(&job->matches.records, curve, 0, &record, error));
        DC_TRY(dc_curve_rows_next(&job->rows, &clustering->order, &record));
        for (size_t i = 0; i < job->rows.subtrajectory_count; i++) {
            listed[clustering->subtrajectory_count] = job->rows.items[i];
            listed[clustering->subtrajectory_count++].curve = (uint32_t)curve;
        }
    }
    return DC_OK;
}

static enum dc_status cluster(struct job *job, const struct dc_cover_options *options,
                              struct dc_clustering *clustering, struct dc_error *error)
{
    struct dc_plan *plan = &job->plan;
    DC_TRY(dc_plan_make(options, job->curves->dim, job->curves->count, job->monitor, plan, error));
    for (size_t i = 0; i < plan->count; i++)
        DC_TRY(simplify_all(job->curves, &plan->passes[i], job->monitor, error));
    DC_TRY(dc_plan_solve(plan, job->monitor, error));
    dc_plan_keep(plan, dc_plan_best(plan));
    DC_TRY(match_all(job, error));
    const struct dc_cover *cover = &plan->passes->cover;
    struct dc_center_order *order = &clustering->order;
    clustering->lower_bound = cover->lower_bound;
    DC_TRY(
        dc_order_centers(&job->matches, cover->centers.count, options, job->monitor, order, error));
    for (size_t i = 0; i < order->center_count; i++)
        DC_TRY(dc_curves_add_from(&clustering->centers, &cover->centers, order->centers[i].center));
    return list_rows(job, clustering, error);
}

enum dc_status dc_cluster_in_memory(const struct dc_curves *curves,
                                    const struct dc_cover_options *options,
                                    const struct dc_monitor *monitor,
                                    struct dc_clustering *clustering, struct dc_error *error)
{
    *clustering = (struct dc_clustering){.centers.dim = curves->dim};
    struct job job = {.curves = curves, .monitor = monitor};
    enum dc_status status = cluster(&job, options, clustering, error);
    free(job.rows.items);
    dc_matches_free(&job.matches);
    dc_matcher_free(job.matcher);
    dc_plan_free(&job.plan);
    return status;
}

void dc_clustering_free(struct dc_clustering *clustering)
{
    dc_curves_free(&clustering->centers);
    dc_center_order_free(&clustering->order);
    free(clustering->subtrajectories);
    *clustering = (struct dc_clustering){0};
}
