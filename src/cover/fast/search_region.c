#include "cover/fast/search_region.h"

#include "base/memory.h"
#include "cover/fast/candidate_index.h"
#include "cover/fast/nudge.h"

#include <string.h>

/* What things cost, so that equal work takes about equal time on any data. These and the numbers
 * below were chosen on the real samples. */
enum {
    WORK_OF_BLOCK = 50,
    WORK_OF_RANGE = 20,
    WORK_OF_NUDGE = 1000,
    WORK_OF_STEP = 300
};

/* A nudge aims one hole further in with this chance, again and again. */
#define DEEPER_CHANCE 0.7

enum {
    /* One hole gains this weight at each step, however many there are. */
    WEIGHT_OF_STEP = 12,
    /* A center on a hole seldom stays, and costs a sweep. */
    STEPS_PER_CENTER_ON_HOLE = 8
};

struct center {
    struct dc_curves curve; /* empty if the slot is free */
    struct dc_ranges atoms, elements;
    uint64_t changed_step;
};

struct search {
    const struct dc_round *round;
    const struct dc_elements *elements;
    const uint32_t *candidates;
    struct center *slots; /* one more than the region had centers */
    uint32_t slot_count, center_count;
    struct center trial;
    struct dc_ranges gained, lost;
    double *goal;
    struct dc_cover_counts counts;
    struct dc_candidate_index index;
    struct dc_sweep sweep;
    struct dc_random random;
    uint64_t step, work;
};

static uint64_t set_size(struct dc_set set)
{
    uint64_t size = 0;
    for (size_t i = 0; i < set.count; i++)
        size += set.ranges[i].end - set.ranges[i].begin + 4;
    return size;
}

static void exchange_with_trial(struct search *search, uint32_t slot)
{
    struct center old = search->slots[slot];
    search->slots[slot] = search->trial;
    search->slots[slot].changed_step = search->step;
    search->trial = old;
}

/* Puts the trial, whose curve is set, into a free slot. */
static enum dc_status add_trial(struct search *search, struct dc_set atoms)
{
    struct center *trial = &search->trial;
    DC_TRY(dc_ranges_copy(&trial->atoms, atoms));
    DC_TRY(dc_elements_of(search->elements, atoms, &trial->elements));
    uint32_t slot = 0;
    while (search->slots[slot].curve.count > 0)
        slot++;
    dc_cover_counts_add(&search->counts, slot, dc_ranges_set(&trial->elements));
    search->work += 2 * set_size(dc_ranges_set(&trial->elements));
    exchange_with_trial(search, slot);
    search->center_count++;
    return DC_OK;
}

/* The oldest of equals. */
static void remove_least_needed(struct search *search)
{
    const uint64_t *losses = search->counts.losses;
    const struct center *slots = search->slots;
    uint32_t found = 0;
    uint64_t least = UINT64_MAX;
    for (uint32_t slot = 0; slot < search->slot_count; slot++) {
        if (losses[slot] > least || slots[slot].curve.count == 0)
            continue;
        if (losses[slot] < least || slots[slot].changed_step < slots[found].changed_step) {
            found = slot;
            least = losses[slot];
        }
    }
    struct center *center = &search->slots[found];
    dc_cover_counts_remove(&search->counts, found, dc_ranges_set(&center->elements));
    search->work += 2 * set_size(dc_ranges_set(&center->elements)) + search->slot_count;
    center->curve.count = 0;
    search->center_count--;
}

static uint32_t random_hole(struct search *search)
{
    return search->counts.holes[dc_random_below(&search->random, search->counts.hole_count)];
}

/* For a hole that none of the region's candidates covers, which would stop the search for good. */
static enum dc_status add_center_on(struct search *search, uint32_t hole)
{
    const struct dc_problem *problem = search->round->problem;
    const struct dc_curves *targets = &problem->targets->curves;
    struct dc_curves *curve = &search->trial.curve;
    const double *edge =
        dc_curves_vertex(targets, dc_atoms_edge(&problem->atoms, search->elements->atoms[hole]));
    dc_atoms_point(&problem->atoms, search->elements->atoms[hole], 0.5, search->goal);
    DC_TRY(dc_problem_is_thinned(problem, search->goal)
               ? dc_curves_add_piece(curve, search->goal, 0, 0)
               : dc_curves_add(curve, edge, 2));
    DC_TRY(dc_sweep_curve(&search->sweep, curve->coords, 2));
    DC_TRY(dc_atoms_covered(&problem->atoms, &search->sweep, &search->gained));
    return add_trial(search, dc_ranges_set(&search->gained));
}

static enum dc_status add_candidate(struct search *search, uint32_t candidate)
{
    const struct dc_piece_candidates *candidates = search->round->candidates;
    dc_candidate_index_use(&search->index, candidate);
    DC_TRY(dc_piece_candidates_add_curve(candidates, search->candidates[candidate],
                                         &search->trial.curve));
    return add_trial(search, dc_sets_get(&candidates->sets, search->candidates[candidate]));
}

/* The new center may itself be the one to go, so a swap never loses weight. */
static enum dc_status swap_center(struct search *search)
{
    uint32_t hole = random_hole(search), best = 0;
    uint64_t gain = dc_candidate_index_best(&search->index, &search->counts,
                                            search->elements->count, hole, &best);
    search->trial.curve.count = 0;
    if (gain == 0 && search->step % STEPS_PER_CENTER_ON_HOLE != 0)
        return DC_OK;
    DC_TRY(gain > 0 ? add_candidate(search, best) : add_center_on(search, hole));
    remove_least_needed(search);
    return DC_OK;
}

/* Walks from a hole along its curve to a center that covers the element next to the holes, and
 * sets the goal a few holes back from there. */
static bool find_neighbour(struct search *search, struct dc_nudge *nudge, uint32_t *slot)
{
    const struct dc_element *elements = search->counts.elements;
    const uint32_t *atoms = search->elements->atoms;
    uint32_t hole = random_hole(search), next = hole, walked = 0;
    uint32_t onward = nudge->at_end ? UINT32_MAX : 1;
    for (; elements[next].depth != 1; next += onward, walked++) {
        if (next + onward >= search->elements->count ||
            atoms[next + onward] != atoms[next] + onward)
            return false;
        if (elements[next].depth == 0)
            hole = next;
    }
    search->work += walked;
    *slot = elements[next].link;
    while (hole - onward < search->elements->count && elements[hole - onward].depth == 0 &&
           atoms[hole - onward] == atoms[hole] - onward &&
           dc_random_between(&search->random, 0, 1) < DEEPER_CHANCE)
        hole -= onward;
    dc_atoms_point(&search->round->problem->atoms, atoms[hole], nudge->at_end, search->goal);
    return true;
}

static enum dc_status nudge_center(struct search *search)
{
    const struct dc_problem *problem = search->round->problem;
    struct dc_nudge nudge = {.dim = problem->targets->curves.dim,
                             .max_edges = problem->options->max_edges,
                             .radius = search->sweep.radius,
                             .goal = search->goal,
                             .at_end = dc_random_below(&search->random, 2)};
    uint32_t slot = 0;
    if (!find_neighbour(search, &nudge, &slot))
        return DC_OK;
    struct center *center = &search->slots[slot], *trial = &search->trial;
    size_t count = dc_curves_size(&center->curve, 0);
    nudge.is_rigid = dc_problem_is_thinned(problem, center->curve.coords);
    trial->curve.count = 0;
    double *points = dc_curves_add_blank(&trial->curve, count + 1);
    DC_TRY(DC_ALLOCATED(points));
    memcpy(points, center->curve.coords, count * nudge.dim * sizeof *points);
    count = trial->curve.first[1] = dc_nudge_center(&nudge, points, count, &search->random);
    DC_TRY(dc_sweep_curve(&search->sweep, points, count));
    DC_TRY(dc_atoms_covered(&problem->atoms, &search->sweep, &trial->atoms));
    DC_TRY(dc_elements_of(search->elements, dc_ranges_set(&trial->atoms), &trial->elements));
    struct dc_set before = dc_ranges_set(&center->elements),
                  after = dc_ranges_set(&trial->elements);
    DC_TRY(dc_set_subtract(after, before, &search->gained));
    DC_TRY(dc_set_subtract(before, after, &search->lost));
    struct dc_set gained = dc_ranges_set(&search->gained), lost = dc_ranges_set(&search->lost);
    search->work +=
        2 * (set_size(gained) + set_size(lost)) + WORK_OF_RANGE * after.count + WORK_OF_NUDGE;
    if (dc_cover_counts_weigh(&search->counts, gained, 0) <
        dc_cover_counts_weigh(&search->counts, lost, 1))
        return DC_OK;
    dc_cover_counts_add(&search->counts, slot, gained);
    dc_cover_counts_remove(&search->counts, slot, lost);
    exchange_with_trial(search, slot);
    return DC_OK;
}

static enum dc_status save(const struct search *search, struct dc_selection *saved)
{
    saved->centers.count = saved->coverage.set_count = 0;
    for (const struct center *center = search->slots; center < search->slots + search->slot_count;
         center++)
        if (center->curve.count > 0 &&
            (dc_curves_add_from(&saved->centers, &center->curve, 0) != DC_OK ||
             dc_sets_add(&saved->coverage, dc_ranges_set(&center->atoms)) != DC_OK))
            return DC_ERROR_MEMORY;
    return DC_OK;
}

static enum dc_status search_within(struct search *search, double allowed_work,
                                    struct dc_selection *improved, struct dc_error *error)
{
    for (;; search->step++) {
        while (search->counts.hole_count == 0) {
            DC_TRY(save(search, improved));
            if (search->center_count == 0)
                return DC_OK;
            remove_least_needed(search);
        }
        search->work += WORK_OF_STEP;
        uint64_t work = search->work + search->index.work + WORK_OF_BLOCK * search->sweep.work;
        if ((double)work > allowed_work || improved->centers.count == 1)
            return DC_OK;
        if (search->step % 256 == 0)
            DC_TRY(dc_monitor_check(search->round->problem->monitor, error));
        DC_TRY(search->step % 2 == 0 ? swap_center(search) : nudge_center(search));
        if (search->counts.hole_count > 0)
            search->counts.elements[random_hole(search)].weight += WEIGHT_OF_STEP;
        search->work += search->counts.hole_count; /* many holes slow every move */
    }
}

static enum dc_status start(struct search *search, size_t region)
{
    const struct dc_round *round = search->round;
    const struct dc_regions *regions = &round->regions;
    size_t dim = round->selection->centers.dim;
    search->slots = dc_alloc_zero(search->slot_count, sizeof *search->slots);
    search->goal = dc_alloc(dim, sizeof *search->goal);
    DC_TRY(DC_ALLOCATED(search->slots && search->goal));
    DC_TRY(dc_cover_counts_start(&search->counts, search->elements->count, search->slot_count,
                                 round->first_weight));
    DC_TRY(dc_candidate_index_fill(
        &search->index, search->elements, &round->candidates->sets, search->candidates,
        regions->first_candidate[region + 1] - regions->first_candidate[region]));
    for (size_t i = regions->first_center[region]; i < regions->first_center[region + 1]; i++) {
        size_t center = regions->centers[i].value;
        search->trial.curve.dim = dim;
        DC_TRY(dc_curves_add_from(&search->trial.curve, &round->selection->centers, center));
        DC_TRY(add_trial(search, dc_sets_get(&round->selection->coverage, center)));
    }
    search->trial.curve.dim = search->slots[search->slot_count - 1].curve.dim = dim;
    search->work = 0;
    return DC_OK;
}

static void free_center(struct center *center)
{
    dc_curves_free(&center->curve);
    free(center->atoms.items);
    free(center->elements.items);
}

enum dc_status dc_search_region(const struct dc_round *round, size_t region,
                                const struct dc_elements *elements, struct dc_selection *improved,
                                struct dc_error *error)
{
    const struct dc_regions *regions = &round->regions;
    size_t center_count = regions->first_center[region + 1] - regions->first_center[region];
    struct search search = {
        .round = round,
        .elements = elements,
        .candidates = regions->candidates + regions->first_candidate[region],
        .slot_count = (uint32_t)center_count + 1,
        .sweep = dc_problem_sweep(round->problem),
        .random = {dc_hash(round->seed, region)},
    };
    /* Half by centers, which regions have alike, and half by elements. */
    double share =
        (1 / (double)regions->count + (double)elements->count / round->problem->atoms.count) / 2;
    enum dc_status status = start(&search, region) == DC_OK
                                ? search_within(&search, round->work * share, improved, error)
                                : DC_ERROR_MEMORY;
    for (size_t slot = 0; slot < search.slot_count && search.slots; slot++)
        free_center(&search.slots[slot]);
    free_center(&search.trial);
    free(search.slots);
    free(search.gained.items);
    free(search.lost.items);
    free(search.goal);
    dc_cover_counts_free(&search.counts);
    dc_candidate_index_free(&search.index);
    dc_sweep_free(&search.sweep);
    return status;
}
