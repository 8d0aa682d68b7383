#include "cover/solve/cover.h"

#include "base/memory.h"
#include "cover/fast/method.h"
#include "cover/paper/method.h"
#include "cover/prune.h"
#include "ranks/comm.h"

/* This method holds all the targets, and rank 0 alone runs it. */
static enum dc_status choose_as_published(const struct dc_target_store *store,
                                          const struct dc_cover_options *options,
                                          const struct dc_monitor *monitor, struct dc_cover *cover,
                                          struct dc_error *error)
{
    struct dc_targets targets = {.curves.dim = store->dim};
    enum dc_status status = dc_target_store_gather(store, options->comm, &targets, error);
    if (dc_comm_rank(options->comm) == 0)
        DC_THEN(status, dc_paper_choose(&targets, options, monitor, &cover->centers,
                                        &cover->lower_bound, error));
    dc_targets_free(&targets);
    DC_TRY(status);
    DC_TRY(dc_centers_share(options->comm, &cover->centers, error));
    return dc_drop_redundant(store, options, monitor, &cover->centers, error);
}

enum dc_status dc_cover_solve(const struct dc_target_store *store,
                              const struct dc_cover_options *options,
                              const struct dc_monitor *monitor, struct dc_cover *cover,
                              struct dc_error *error)
{
    *cover = (struct dc_cover){.centers.dim = store->dim};
    DC_TRY(dc_cover_check(options, error));
    if (options->given)
        DC_TRY(dc_curves_append(&cover->centers, options->given));
    if (store->size.vertices == 0 || options->match_only)
        return DC_OK;
    return options->method == DC_METHOD_FAST
               ? dc_fast_choose(store, options, monitor, &cover->centers, error)
               : choose_as_published(store, options, monitor, cover, error);
}

void dc_cover_free(struct dc_cover *cover)
{
    dc_curves_free(&cover->centers);
    *cover = (struct dc_cover){.centers = cover->centers};
}

enum dc_status dc_centers_share(struct dc_comm *comm, struct dc_curves *centers,
                                struct dc_error *error)
{
    struct dc_byte_buffer packed = {0};
    struct dc_received received = {0};
    enum dc_status status = DC_OK;
    for (size_t center = 0; center < centers->count; center++)
        DC_THEN(status, dc_curves_pack(centers, center, &packed));
    DC_THEN(status, dc_comm_all_gather(comm, dc_byte_buffer_view(&packed), &received, error));
    dc_curves_free(centers);
    if (status == DC_OK)
        for (struct dc_byte_view rest = dc_received_from(&received, 0);
             rest.size > 0 && status == DC_OK;)
            status = dc_curves_unpack(centers, &rest);
    dc_received_free(&received);
    free(packed.bytes);
    return status;
}

/* Takes back a request for a lower bound that cannot be met, with a warning. */
static void settle_bound(struct dc_cover_options *options, const struct dc_monitor *monitor)
{
    if (!options->bound ||
        (options->method == DC_METHOD_PAPER && !options->given && !dc_cover_is_tested(options)))
        return;
    dc_monitor_note(monitor, DC_NOTE_WARNING,
                    "no lower bound is given: it needs --method paper, without --centers, "
                    "--currents or --pathways, since other centers may be any curves");
    options->bound = false;
}

enum dc_status dc_plan_make(const struct dc_cover_options *asked, size_t dim, size_t drifter_count,
                            const struct dc_monitor *monitor, struct dc_plan *plan,
                            struct dc_error *error)
{
    struct dc_pass *passes = plan->passes;
    *plan = (struct dc_plan){.passes = {{.options = *asked, .cover.centers.dim = dim}}};
    DC_TRY(dc_cover_check(asked, error));
    settle_bound(&passes->options, monitor);
    plan->count = 1 + (size_t)dc_cover_finer_pass(&passes->options, &passes[1].options);
    if (plan->count > 1)
        passes->options.effort = DC_EFFORT_NORMAL;
    for (size_t i = 0; i < plan->count; i++)
        DC_TRY(dc_target_store_create(&passes[i].store, dim, drifter_count, asked));
    return DC_OK;
}

enum dc_status dc_plan_solve(struct dc_plan *plan, const struct dc_monitor *monitor,
                             struct dc_error *error)
{
    for (size_t i = 0; i < plan->count; i++) {
        struct dc_pass *pass = &plan->passes[i];
        struct dc_cover_options options = pass->options;
        options.warm_start = i > 0 ? &pass[-1].cover.centers : NULL;
        DC_TRY(dc_cover_solve(&pass->store, &options, monitor, &pass->cover, error));
    }
    return DC_OK;
}

void dc_plan_keep(struct dc_plan *plan, size_t pass)
{
    struct dc_pass kept = plan->passes[pass];
    plan->passes[pass] = (struct dc_pass){0};
    dc_plan_free(plan);
    *plan = (struct dc_plan){{kept}, 1};
}

void dc_plan_free(struct dc_plan *plan)
{
    for (size_t i = 0; i < plan->count; i++) {
        dc_target_store_free(&plan->passes[i].store);
        dc_cover_free(&plan->passes[i].cover);
    }
}
