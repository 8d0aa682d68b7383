#include "cover/pathways/choose.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "cover/pathways/evidence.h"
#include "cover/pathways/greedy.h"

#include <math.h>

/* The search looks everywhere, and not only where it finds something. Set on random walks and on
 * scrambled real tracks; docs/pathways.md has the rates. */
static const double TESTS_PER_PLACE = 1;

struct search {
    struct dc_steps steps;
    struct dc_pathway_candidates candidates;
    struct dc_distinct_flows flows;
    struct dc_cover *cover;
};

/* The p-value of the shortest flow, had every group followed it. */
static double best_possible_p_value(const struct search *search, size_t first)
{
    const struct dc_targets *chains = &search->steps.chains;
    const struct dc_curves *centers = &search->flows.centers;
    double groups = 0, shortest = INFINITY;
    for (size_t v = 0; v < dc_curves_vertex_count(&chains->curves); v++)
        groups += v == 0 || chains->vertices[v].group != chains->vertices[v - 1].group;
    for (size_t center = first; center < centers->count; center++)
        shortest = fmin(shortest, dc_curve_length(dc_curves_points(centers, center),
                                                  dc_curves_size(centers, center), centers->dim));
    return dc_fitted_p_value(groups * log(2), shortest / search->steps.radius);
}

static bool keep_passing(const struct search *search, const struct dc_cover_options *options)
{
    const struct dc_distinct_flows *flows = &search->flows;
    struct dc_cover *cover = search->cover;
    size_t first = cover->centers.count, count = flows->centers.count - first;
    if (count == 0 || first >= options->max_centers)
        return true;
    double *sorted = dc_alloc_copy(flows->p_values + first, count, sizeof *sorted);
    if (!sorted)
        return false;
    double tests = fmax((double)count, TESTS_PER_PLACE * (double)flows->open_places);
    double cutoff = options->false_rate < 1
                        ? dc_false_rate_cutoff(sorted, count, tests, options->false_rate)
                        : 1;
    free(sorted);
    /* A stricter rate must not make the pathways untested, and so keep them all. */
    double lone_limit =
        dc_false_rate_limit(1, fmax(options->false_rate, dc_cover_defaults().false_rate));
    cover->untested = cutoff < 0 && best_possible_p_value(search, first) * tests > lone_limit;
    for (size_t center = first;
         center < flows->centers.count && cover->centers.count < options->max_centers; center++) {
        if (flows->p_values[center] > cutoff && !flows->is_branch[center] && !cover->untested)
            cover->rejected++;
        else if (!dc_curves_add_from(&cover->centers, &flows->centers, center))
            return false;
    }
    return true;
}

static enum dc_status add_pathways(struct search *search, const struct dc_targets *targets,
                                   const struct dc_cover_options *options,
                                   const struct dc_monitor *monitor, struct dc_error *error)
{
    DC_TRY(
        dc_pathway_candidates_find(&search->steps, options, monitor, &search->candidates, error));
    if (search->candidates.curves.count == 0)
        return DC_OK;
    if (!dc_curves_append(&search->flows.centers, &search->cover->centers))
        return DC_FAIL_MEMORY(error);
    DC_TRY(dc_pathways_greedy(&search->steps, &search->candidates, targets, options, monitor,
                              &search->flows, error));
    return keep_passing(search, options) ? DC_OK : DC_FAIL_MEMORY(error);
}

/* By itself and on all steps, so that it is the same for a line that is found and one that is
 * given. */
static enum dc_status test_center(void *context, size_t center, int worker, struct dc_error *error)
{
    (void)worker;
    const struct search *search = context;
    const struct dc_curves *centers = &search->cover->centers;
    struct dc_nearby nearby = {0};
    const struct dc_steps *steps = &search->steps;
    bool ok = dc_edges_near(&steps->tree, steps->chains.vertices, dc_curves_points(centers, center),
                            dc_curves_size(centers, center), steps->radius, &nearby);
    search->cover->p_values[center] = exp(-dc_flow_evidence(&nearby, steps->radius));
    dc_nearby_free(&nearby);
    return ok ? DC_OK : DC_FAIL_MEMORY(error);
}

enum dc_status dc_pathways_choose(const struct dc_targets *targets,
                                  const struct dc_cover_options *options,
                                  const struct dc_monitor *monitor, struct dc_cover *cover,
                                  struct dc_error *error)
{
    size_t dim = targets->curves.dim;
    struct search search = {.candidates = {.lines.dim = dim, .curves.dim = dim},
                            .flows.centers.dim = dim,
                            .cover = cover};
    enum dc_status status = dc_steps_make(&search.steps, targets, options, error);
    if (status == DC_OK && options->pathways)
        status = add_pathways(&search, targets, options, monitor, error);
    cover->p_values = dc_alloc(cover->centers.count, sizeof *cover->p_values);
    struct dc_loop loop = {options->threads, monitor, "testing"};
    if (status == DC_OK)
        status = cover->p_values
                     ? dc_parallel_for(loop, cover->centers.count, test_center, &search, error)
                     : DC_FAIL_MEMORY(error);
    dc_steps_free(&search.steps);
    dc_pathway_candidates_free(&search.candidates);
    dc_curves_free(&search.flows.centers);
    free(search.flows.p_values);
    free(search.flows.is_branch);
    return status;
}
