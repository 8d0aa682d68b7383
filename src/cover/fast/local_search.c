#include "cover/fast/local_search.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "cover/fast/search_region.h"
#include "ranks/packing.h"

#include <math.h>

enum {
    REGION_CENTERS = 300
};

struct schedule {
    double work; /* for each unit of size */
    size_t rounds;
    uint32_t first_weight;
};

static const struct schedule normal = {2.4e5, 5, 60}, best = {3e6, 24, 150};

/* More vertices than this mostly make the same places denser, and need few more centers. */
#define CROWDED_VERTICES 5e5

struct job {
    struct dc_round round;
    struct dc_elements *elements;      /* of each thread */
    size_t first_region, region_count; /* of this rank */
    struct dc_parcel *improved;        /* of each of those */
    double share_before, share_of_round;
};

static bool pack_centers(const struct dc_solution *solution, struct dc_parcel *parcel)
{
    const struct dc_curves *centers = &solution->centers;
    bool ok = true;
    for (size_t center = 0; center < centers->count && ok; center++) {
        size_t size = dc_curves_size(centers, center);
        struct dc_row row = dc_table_row(&solution->rows, center);
        ok = dc_pack_size(parcel, size) && dc_pack_size(parcel, row.count) &&
             dc_pack(parcel, dc_curves_points(centers, center),
                     size * centers->dim * sizeof(double)) &&
             dc_pack(parcel, row.runs, row.count * sizeof *row.runs);
    }
    return ok;
}

static bool unpack_centers(struct dc_block rest, struct dc_solution *solution)
{
    bool ok = true;
    while (rest.size > 0 && ok) {
        size_t size = dc_unpack_size(&rest), run_count = dc_unpack_size(&rest);
        const double *points = dc_unpack(&rest, size * solution->centers.dim * sizeof *points);
        struct dc_row row = {dc_unpack(&rest, run_count * sizeof *row.runs), run_count};
        ok = dc_curves_add(&solution->centers, points, size) && dc_table_add(&solution->rows, row);
    }
    return ok;
}

static enum dc_status improve(void *context, size_t index, int worker, struct dc_error *error)
{
    struct job *job = context;
    const struct dc_round *round = &job->round;
    double share =
        job->share_before + job->share_of_round * (double)index / (double)job->region_count;
    if (worker == 0)
        DC_TRY(dc_monitor_progress(round->problem->monitor, "searching", share, error));
    size_t region = job->first_region + index;
    struct dc_elements *elements = &job->elements[worker];
    if (!dc_elements_load(elements, round->problem, round->solution, &round->regions, region))
        return DC_FAIL_MEMORY(error);
    struct dc_solution improved = {.centers.dim = round->solution->centers.dim};
    enum dc_status status = dc_improve_region(round, region, elements, &improved, error);
    if (status == DC_OK && !pack_centers(&improved, &job->improved[index]))
        status = DC_FAIL_MEMORY(error);
    dc_solution_free(&improved);
    return status;
}

/* Each rank has a run of regions, so they come together in order. */
static enum dc_status join_regions(struct job *job, struct dc_solution *solution,
                                   struct dc_error *error)
{
    struct dc_team *team = job->round.problem->options->team;
    struct dc_parcel *mine = job->improved;
    for (size_t i = 1; i < job->region_count; i++)
        if (!dc_pack(mine, mine[i].bytes, mine[i].size))
            return DC_FAIL_MEMORY(error);
    struct dc_blocks all = {0};
    enum dc_status status = dc_team_all_gather(team, dc_parcel_block(mine), &all, error);
    dc_solution_free(solution);
    if (status == DC_OK && !unpack_centers(dc_blocks_joined(&all, team), solution))
        status = DC_FAIL_MEMORY(error);
    dc_blocks_free(&all);
    return status;
}

static enum dc_status run_round(struct job *job, struct dc_solution *solution,
                                struct dc_error *error)
{
    const struct dc_problem *problem = job->round.problem;
    struct dc_regions *regions = &job->round.regions;
    struct dc_random random = {job->round.seed};
    bool ok = dc_regions_split(problem, solution, &job->round.candidates->table, REGION_CENTERS,
                               &random, regions);
    size_t rank = (size_t)dc_team_rank(problem->options->team);
    size_t ranks = (size_t)dc_team_size(problem->options->team);
    job->first_region = regions->count * rank / ranks;
    job->region_count = regions->count * (rank + 1) / ranks - job->first_region;
    job->improved = ok ? dc_alloc_zero(job->region_count + 1, sizeof *job->improved) : NULL;
    struct dc_loop loop = {problem->options->threads, problem->monitor, NULL};
    enum dc_status status = job->improved
                                ? dc_parallel_for(loop, job->region_count, improve, job, error)
                                : DC_FAIL_MEMORY(error);
    if (status == DC_OK)
        status = join_regions(job, solution, error);
    for (size_t i = 0; i < job->region_count && job->improved; i++)
        free(job->improved[i].bytes);
    free(job->improved);
    dc_regions_free(regions);
    return status;
}

/* The 3/4 power of the vertices, and then their square root. Not by pow, which rounds differently
 * from one C library to another. */
static double size_of(const struct dc_problem *problem)
{
    double vertices = (double)dc_curves_vertex_count(&problem->targets->curves);
    return sqrt(vertices * sqrt(fmin(vertices, CROWDED_VERTICES)));
}

static enum dc_status run_schedule(struct job *job, struct schedule schedule,
                                   struct dc_solution *solution, struct dc_error *error)
{
    job->share_of_round = 1 / (double)schedule.rounds;
    job->round.work = schedule.work * size_of(job->round.problem) * job->share_of_round;
    job->round.first_weight = schedule.first_weight;
    for (size_t round = 0; round < schedule.rounds && solution->centers.count > 1; round++) {
        job->share_before = (double)round * job->share_of_round;
        job->round.seed = dc_hash(job->round.seed, round);
        DC_TRY(run_round(job, solution, error));
    }
    return DC_OK;
}

enum dc_status dc_search(const struct dc_problem *problem, const struct dc_shortlist *candidates,
                         struct dc_solution *solution, struct dc_error *error)
{
    const struct dc_cover_options *options = problem->options;
    struct job job = {
        .round = {problem, candidates, solution, .seed = options->seed},
        .elements = dc_alloc_zero((size_t)options->threads, sizeof *job.elements),
    };
    if (!job.elements)
        return DC_FAIL_MEMORY(error);
    /* A warm start has had its normal search. */
    enum dc_status status =
        options->warm_start ? DC_OK : run_schedule(&job, normal, solution, error);
    if (status == DC_OK && options->effort == DC_EFFORT_BEST)
        status = run_schedule(&job, best, solution, error);
    for (int worker = 0; worker < options->threads; worker++)
        dc_elements_free(&job.elements[worker]);
    free(job.elements);
    return status;
}
