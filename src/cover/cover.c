#include "cover/cover.h"

#include "base/memory.h"
#include "cover/fast/method.h"
#include "cover/matches.h"
#include "cover/paper/method.h"
#include "ranks/team.h"

static enum dc_status solve(const struct dc_targets *targets,
                            const struct dc_cover_options *options,
                            const struct dc_monitor *monitor, struct dc_index *index,
                            struct dc_cover *cover, struct dc_error *error)
{
    DC_TRY(dc_cover_check(options, error));
    DC_TRY(dc_index_build(index, &targets->curves, options->kernel, error));
    if (options->given && !dc_curves_append(&cover->centers, options->given))
        return DC_FAIL_MEMORY(error);
    bool adds = !options->match_only && targets->curves.count > 0;
    if (adds && options->method == DC_METHOD_FAST)
        DC_TRY(dc_fast_choose(targets, options, index, monitor, &cover->centers,
                              &cover->lower_bound, error));
    if (dc_team_rank(options->team) != 0)
        return DC_OK;
    if (adds && options->method == DC_METHOD_PAPER)
        DC_TRY(dc_paper_choose(targets, options, index, monitor, &cover->centers,
                               &cover->lower_bound, error));
    return dc_report_matches(index, options, monitor, cover, error);
}

enum dc_status dc_cover_solve(const struct dc_targets *targets,
                              const struct dc_cover_options *options,
                              const struct dc_monitor *monitor, struct dc_cover *cover,
                              struct dc_error *error)
{
    *cover = (struct dc_cover){.centers.dim = targets->curves.dim};
    struct dc_index index = {0};
    enum dc_status status = solve(targets, options, monitor, &index, cover, error);
    dc_index_free(&index);
    return status;
}

void dc_cover_free(struct dc_cover *cover)
{
    dc_curves_free(&cover->centers);
    free(cover->matches);
    free(cover->first_match);
    *cover = (struct dc_cover){.centers = cover->centers};
}
