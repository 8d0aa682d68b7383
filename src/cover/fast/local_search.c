#include "cover/fast/local_search.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "cover/fast/search_region.h"
#include "ranks/comm.h"

#include <math.h>

enum {
    REGION_CENTERS = 300
};

struct schedule {
    double work; /* for each unit of size */
    size_t rounds;
    uint32_t first_weight;
};

/* These and REGION_CENTERS were chosen on the real samples, at 30 to 600 km. */
static const struct schedule normal = {.work = 1.9e5, .rounds = 3, .first_weight = 40};
static const struct schedule best = {.work = 6e6, .rounds = 8, .first_weight = 60};

/* More vertices than this mostly make the same places denser, and need few more centers. */
#define CROWDED_VERTICES 5e5

struct job {
    struct dc_round round;
    struct dc_elements *elements;      /* of each thread */
    size_t first_region, region_count; /* of this rank */
    struct dc_byte_buffer *improved;   /* of each of those */
    double share_before, share_of_round;
};

static enum dc_status pack_centers(const struct dc_selection *selection,
                                   struct dc_byte_buffer *packed)
{
    enum dc_status status = DC_OK;
    for (size_t center = 0; center < selection->centers.count && status == DC_OK; center++) {
        status = dc_curves_pack(&selection->centers, center, packed);
        DC_THEN(status, dc_set_pack(dc_sets_get(&selection->coverage, center), packed));
    }
    return status;
}

static enum dc_status unpack_centers(struct dc_byte_view rest, struct dc_selection *selection)
{
    enum dc_status status = DC_OK;
    while (rest.size > 0 && status == DC_OK) {
        status = dc_curves_unpack(&selection->centers, &rest);
        DC_THEN(status, dc_sets_add(&selection->coverage, dc_set_unpack(&rest)));
    }
    return status;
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
    DC_TRY(dc_elements_load(elements, round->problem, round->selection, &round->regions, region));
    struct dc_selection improved = {.centers.dim = round->selection->centers.dim};
    enum dc_status status = dc_search_region(round, region, elements, &improved, error);
    if (status == DC_OK && pack_centers(&improved, &job->improved[index]) != DC_OK)
        status = DC_ERROR_MEMORY;
    dc_selection_free(&improved);
    return status;
}

/* Each rank has consecutive regions, so they come together in order. */
static enum dc_status join_regions(struct job *job, struct dc_selection *selection,
                                   struct dc_error *error)
{
    struct dc_comm *comm = job->round.problem->options->comm;
    struct dc_byte_buffer *mine = job->improved;
    for (size_t i = 1; i < job->region_count; i++)
        DC_TRY(dc_pack(mine, mine[i].bytes, mine[i].size));
    struct dc_received all = {0};
    enum dc_status status = dc_comm_all_gather(comm, dc_byte_buffer_view(mine), &all, error);
    dc_selection_free(selection);
    if (status == DC_OK && unpack_centers(dc_received_all(&all, comm), selection) != DC_OK)
        status = DC_ERROR_MEMORY;
    dc_received_free(&all);
    return status;
}

static enum dc_status run_round(struct job *job, struct dc_selection *selection,
                                struct dc_error *error)
{
    const struct dc_problem *problem = job->round.problem;
    struct dc_regions *regions = &job->round.regions;
    struct dc_random random = {job->round.seed};
    bool ok = dc_regions_split(problem, selection, &job->round.candidates->sets, REGION_CENTERS,
                               &random, regions) == DC_OK;
    size_t rank = (size_t)dc_comm_rank(problem->options->comm);
    size_t ranks = (size_t)dc_comm_size(problem->options->comm);
    job->first_region = regions->count * rank / ranks;
    job->region_count = regions->count * (rank + 1) / ranks - job->first_region;
    job->improved = ok ? dc_alloc_zero(job->region_count + 1, sizeof *job->improved) : NULL;
    struct dc_loop loop = {problem->options->threads, problem->monitor, NULL};
    enum dc_status status = job->improved
                                ? dc_parallel_for(loop, job->region_count, improve, job, error)
                                : DC_ERROR_MEMORY;
    if (status == DC_OK)
        status = join_regions(job, selection, error);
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
                                   struct dc_selection *selection, struct dc_error *error)
{
    double share = job->round.problem->search_share;
    schedule.rounds = (size_t)ceil((double)schedule.rounds * share);
    job->share_of_round = 1 / (double)schedule.rounds;
    job->round.work = share * schedule.work * size_of(job->round.problem) * job->share_of_round;
    job->round.first_weight = schedule.first_weight;
    for (size_t round = 0; round < schedule.rounds && selection->centers.count > 1; round++) {
        job->share_before = (double)round * job->share_of_round;
        job->round.seed = dc_hash(job->round.seed, round);
        DC_TRY(run_round(job, selection, error));
    }
    return DC_OK;
}

enum dc_status dc_local_search(const struct dc_problem *problem,
                               const struct dc_piece_candidates *candidates, enum dc_effort effort,
                               struct dc_selection *selection, struct dc_error *error)
{
    const struct dc_cover_options *options = problem->options;
    struct job job = {
        .round = {problem, candidates, selection, .seed = options->seed},
        .elements = dc_alloc_zero((size_t)options->threads, sizeof *job.elements),
    };
    DC_TRY(DC_ALLOCATED(job.elements));
    enum dc_status status =
        run_schedule(&job, effort == DC_EFFORT_BEST ? best : normal, selection, error);
    for (int worker = 0; worker < options->threads; worker++)
        dc_elements_free(&job.elements[worker]);
    free(job.elements);
    return status;
}
