#include "cover/fast/search.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "cover/fast/improve.h"

#include <math.h>
#include <stdio.h>

extern double P[32];
extern long STAT[3][16];

struct job {
    struct dc_round round;
    struct dc_elements *elements; /* of each thread */
    struct dc_solution *improved; /* of each region */
    double share_before, share_of_round;
};

static enum dc_status improve(void *context, size_t region, int worker, struct dc_error *error)
{
    struct job *job = context;
    const struct dc_round *round = &job->round;
    if (worker == 0)
        DC_TRY(dc_monitor_progress(round->problem->monitor, "searching",
                                   job->share_before + job->share_of_round * (double)region /
                                                           (double)round->regions.count,
                                   error));
    struct dc_elements *elements = &job->elements[worker];
    if (!dc_elements_load(elements, round->problem, round->solution, &round->regions, region))
        return DC_FAIL_MEMORY(error);
    job->improved[region].centers.dim = round->solution->centers.dim;
    return dc_improve_region(round, region, elements, &job->improved[region], error);
}

static enum dc_status run_round(struct job *job, size_t region_centers,
                                struct dc_solution *solution, struct dc_error *error)
{
    const struct dc_problem *problem = job->round.problem;
    struct dc_regions *regions = &job->round.regions;
    struct dc_random random = {job->round.seed};
    job->improved = NULL;
    if (dc_regions_split(problem, solution, &job->round.candidates->table, region_centers, &random,
                         regions))
        job->improved = dc_alloc_zero(regions->count, sizeof *job->improved);
    struct dc_loop loop = {problem->options->threads, problem->monitor, NULL};
    enum dc_status status = job->improved
                                ? dc_parallel_for(loop, regions->count, improve, job, error)
                                : DC_FAIL_MEMORY(error);
    dc_solution_free(solution);
    for (size_t region = 0; region < regions->count && job->improved; region++) {
        for (size_t i = 0; i < job->improved[region].centers.count && status == DC_OK; i++)
            if (!dc_solution_add_from(solution, &job->improved[region], i))
                status = DC_FAIL_MEMORY(error);
        dc_solution_free(&job->improved[region]);
    }
    free(job->improved);
    dc_regions_free(regions);
    return status;
}

static enum dc_status run_rounds(struct job *job, double work, size_t rounds, size_t region_centers,
                                 struct dc_solution *solution, struct dc_error *error)
{
    job->round.work = work / (double)rounds;
    job->share_of_round = 1 / (double)rounds;
    for (size_t round = 0; round < rounds && solution->centers.count > 1; round++) {
        job->share_before = (double)round / (double)rounds;
        job->round.seed = dc_hash(job->round.seed, round);
        DC_TRY(run_round(job, region_centers, solution, error));
        if (getenv("V"))
            printf("[%zu] ", solution->centers.count);
    }
    return DC_OK;
}

enum dc_status dc_search(const struct dc_problem *problem, const struct dc_shortlist *candidates,
                         struct dc_solution *solution, struct dc_error *error)
{
    double defaults[32] = {0.15, 0.45, 1.8, 2, 0.35, 0,   0.5, 1, 0.3, 2,
                           1,    2,    0.7, 1, 3,    0.7, 1,   1, 1,   0.2};
    for (int i = 0; i < 32; i++) {
        char name[8];
        sprintf(name, "P%d", i);
        P[i] = dc_tune(name, defaults[i]);
    }
    const struct dc_cover_options *options = problem->options;
    struct job job = {
        .round = {problem, candidates, solution, .seed = options->seed},
        .elements = dc_alloc_zero((size_t)options->threads, sizeof *job.elements),
    };
    if (!job.elements)
        return DC_FAIL_MEMORY(error);
    double size = (double)dc_curves_vertex_count(&problem->targets->curves);
    double work = dc_tune("WORK", 1) * 2.4e5 * sqrt(size * sqrt(size));
    enum dc_status status =
        run_rounds(&job, work * (options->warm_start ? dc_tune("BW", 10) : 1),
                   (size_t)dc_tune("ROUNDS", 5), (size_t)dc_tune("REG", 300), solution, error);
    if (getenv("V"))
        for (int k = 0; k < 10; k++)
            printf("%d:%ld/%ld/%ld ", k, STAT[0][k], STAT[1][k], STAT[2][k]);
    for (int worker = 0; worker < options->threads; worker++)
        dc_elements_free(&job.elements[worker]);
    free(job.elements);
    return status;
}
