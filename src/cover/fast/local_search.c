/* The rounds of the local search. Each splits the centers into regions anew, and searches them. */
#include "cover/fast/search.h"

#include "base/memory.h"
#include "base/random.h"
#include "cover/ranks_map.h"

#include <math.h>
#include <string.h>

#define NO_REGION UINT32_MAX

enum {
    /* This and the schedules were chosen on the real drifters, at 30 to 600 km. */
    REGION_CENTERS = 300,
    /* Fewer centers are not worth splitting for a second thread. */
    SINGLE_REGION_CENTERS = 48,
    /* A candidate goes to the owners of this many of its atoms. One alone costs 1 % more centers on
     * the real drifters, and 4 % on a jet. */
    ATOMS_ASKED = 4,
};

/* Several rounds, with new borders in each, save 4 % of the centers for the same work. */
struct schedule {
    double work; /* for each unit of size_of */
    size_t rounds;
};

static const struct schedule normal = {.work = 1.9e5, .rounds = 3};
static const struct schedule best = {.work = 6e6, .rounds = 8};

/* More vertices than this mostly make the same places denser, and need few more centers. */
#define CROWDED_VERTICES 5e5

static const double *middle_vertex(const struct dc_curves *centers, size_t center)
{
    return dc_curves_vertex(centers, (centers->first[center] + centers->first[center + 1]) / 2);
}

/* Sorts along the line through two random centers, so that borders differ from round to round. */
static void sort_across(const struct dc_curves *centers, struct dc_keyed *items,
                        struct dc_keyed *spare, size_t count, struct dc_random *random)
{
    const double *from = middle_vertex(centers, items[dc_random_next(random) % count].value);
    const double *to = middle_vertex(centers, items[dc_random_next(random) % count].value);
    for (size_t i = 0; i < count; i++) {
        const double *point = middle_vertex(centers, items[i].value);
        double along = 0;
        for (size_t axis = 0; axis < centers->dim; axis++)
            along += point[axis] * (to[axis] - from[axis]);
        items[i].key = dc_key_of(along);
    }
    dc_sort_keyed(items, spare, count);
}

/* Halves the centers, and then the halves, until there is a part for each region. */
static void split_centers(const struct dc_curves *centers, struct dc_random *random,
                          struct dc_regions *regions)
{
    size_t *first = regions->first_center;
    for (size_t center = 0; center < centers->count; center++)
        regions->centers[center].value = center;
    for (size_t region = 0; region <= regions->count; region++)
        first[region] = centers->count * region / regions->count;
    for (size_t width = regions->count; width > 1; width /= 2)
        for (size_t region = 0; region < regions->count; region += width)
            sort_across(centers, regions->centers + first[region],
                        regions->centers + centers->count, first[region + width] - first[region],
                        random);
}

static void own(uint32_t *owner, struct dc_set set, uint32_t region)
{
    for (size_t i = 0; i < set.count; i++)
        for (uint32_t atom = set.ranges[i].begin; atom < set.ranges[i].end; atom++)
            owner[atom] = region;
}

/* Fills `found` with the distinct owners of a few atoms spread over the set, and returns their
 * number. */
static size_t find_owners(const uint32_t *owner, struct dc_set set, uint32_t found[ATOMS_ASKED])
{
    size_t count = 0;
    for (size_t i = 0; i < ATOMS_ASKED; i++) {
        struct dc_range range = set.ranges[(set.count - 1) * i / (ATOMS_ASKED - 1)];
        uint32_t region =
            owner[range.begin + (range.end - range.begin) * (2 * i + 1) / 2 / ATOMS_ASKED];
        size_t same = 0;
        while (same < count && found[same] != region)
            same++;
        if (same == count && region != NO_REGION)
            found[count++] = region;
    }
    return count;
}

static enum dc_status assign_candidates(const struct dc_set_system *sets,
                                        struct dc_regions *regions)
{
    size_t *first = regions->first_candidate;
    uint32_t found[ATOMS_ASKED];
    for (size_t set = 0; set < sets->set_count; set++)
        for (size_t i = find_owners(regions->owner, dc_sets_get(sets, set), found); i-- > 0;)
            first[found[i]]++;
    dc_counts_to_ends(first, regions->count);
    regions->candidates = dc_alloc(first[regions->count], sizeof *regions->candidates);
    DC_TRY(DC_ALLOCATED(regions->candidates));
    for (size_t set = sets->set_count; set-- > 0;)
        for (size_t i = find_owners(regions->owner, dc_sets_get(sets, set), found); i-- > 0;)
            regions->candidates[--first[found[i]]] = (uint32_t)set;
    return DC_OK;
}

static enum dc_status split_regions(const struct dc_problem *problem, struct dc_random *random,
                                    struct dc_regions *regions)
{
    const struct dc_selection *selection = &problem->selection;
    size_t center_count = selection->centers.count;
    size_t count = center_count > SINGLE_REGION_CENTERS ? 2 : 1;
    while (count * REGION_CENTERS < center_count)
        count *= 2;
    *regions = (struct dc_regions){
        .count = count,
        .centers = dc_alloc(2 * center_count, sizeof *regions->centers),
        .first_center = dc_alloc(count + 1, sizeof *regions->first_center),
        .owner = dc_alloc(problem->atoms.count, sizeof *regions->owner),
        .first_candidate = dc_alloc_zero(count + 1, sizeof *regions->first_candidate),
    };
    DC_TRY(DC_ALLOCATED(regions->centers && regions->first_center && regions->owner &&
                        regions->first_candidate));
    split_centers(&selection->centers, random, regions);
    memset(regions->owner, 0xFF, problem->atoms.count * sizeof *regions->owner);
    for (uint32_t region = 0; region < count; region++)
        for (size_t i = regions->first_center[region]; i < regions->first_center[region + 1]; i++)
            own(regions->owner, dc_sets_get(&selection->coverage, regions->centers[i].value),
                region);
    own(regions->owner, dc_ranges_set(&problem->fixed_ranges), NO_REGION);
    return assign_candidates(&problem->candidates.sets, regions);
}

static void free_regions(struct dc_regions *regions)
{
    free(regions->centers);
    free(regions->first_center);
    free(regions->owner);
    free(regions->candidates);
    free(regions->first_candidate);
    *regions = (struct dc_regions){0};
}

struct job {
    struct dc_round round;
    struct dc_elements *elements; /* of each thread */
    struct dc_selection improved; /* the centers of the regions that are done */
    double share_before, share_of_round;
};

static enum dc_status improve(void *context, size_t region, int thread, struct dc_byte_buffer *made,
                              struct dc_error *error)
{
    const struct job *job = context;
    const struct dc_round *round = &job->round;
    double share =
        job->share_before + job->share_of_round * (double)region / (double)round->regions.count;
    if (thread == 0)
        DC_TRY(dc_monitor_progress(round->problem->monitor, "searching", share, error));
    struct dc_elements *elements = &job->elements[thread];
    DC_TRY(dc_elements_load(elements, round->problem, &round->regions, region));
    struct dc_selection found = {.centers.dim = round->problem->targets->curves.dim};
    enum dc_status status = dc_search_region(round, region, elements, &found, error);
    for (size_t center = 0; center < found.centers.count; center++) {
        DC_THEN(status, dc_curves_pack(&found.centers, center, made));
        DC_THEN(status, dc_set_pack(dc_sets_get(&found.coverage, center), made));
    }
    dc_selection_free(&found);
    return status;
}

static enum dc_status add_improved(void *context, struct dc_byte_view rest)
{
    struct dc_selection *improved = &((struct job *)context)->improved;
    while (rest.size > 0) {
        DC_TRY(dc_curves_unpack(&improved->centers, &rest));
        DC_TRY(dc_sets_add(&improved->coverage, dc_set_unpack(&rest)));
    }
    return DC_OK;
}

static enum dc_status run_round(struct job *job, struct dc_problem *problem, struct dc_error *error)
{
    const struct dc_cover_options *options = problem->options;
    struct dc_regions *regions = &job->round.regions;
    struct dc_random random = {job->round.seed};
    struct dc_ranks_map map = {
        options->comm, {options->threads, problem->monitor, NULL}, improve, add_improved, job};
    job->improved = (struct dc_selection){.centers.dim = problem->targets->curves.dim};
    enum dc_status status = split_regions(problem, &random, regions);
    DC_THEN(status, dc_map_shared(map, regions->count, error));
    free_regions(regions);
    dc_selection_free(&problem->selection);
    problem->selection = job->improved;
    return status;
}

/* The work grows with the 3/4 power of the vertices, and then with their square root. This avoids
 * pow, which rounds differently from one C library to another. */
static double size_of(const struct dc_problem *problem)
{
    double vertices = (double)dc_curves_vertex_count(&problem->targets->curves);
    return sqrt(vertices * sqrt(fmin(vertices, CROWDED_VERTICES)));
}

enum dc_status dc_local_search(struct dc_problem *problem, enum dc_effort effort,
                               struct dc_error *error)
{
    const struct dc_cover_options *options = problem->options;
    struct schedule schedule = effort == DC_EFFORT_BEST ? best : normal;
    size_t rounds = (size_t)ceil((double)schedule.rounds * problem->search_share);
    struct job job = {
        .round = {problem, .seed = options->seed},
        .elements = dc_alloc_zero((size_t)options->threads, sizeof *job.elements),
        .share_of_round = 1 / (double)rounds,
    };
    DC_TRY(DC_ALLOCATED(job.elements));
    job.round.work = problem->search_share * schedule.work * size_of(problem) * job.share_of_round;
    enum dc_status status = DC_OK;
    for (size_t round = 0;
         status == DC_OK && round < rounds && problem->selection.centers.count > 1; round++) {
        job.share_before = (double)round * job.share_of_round;
        job.round.seed = dc_hash(job.round.seed, round);
        status = run_round(&job, problem, error);
    }
    for (int thread = 0; thread < options->threads; thread++)
        dc_elements_free(&job.elements[thread]);
    free(job.elements);
    return status;
}
