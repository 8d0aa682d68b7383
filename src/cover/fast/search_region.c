/* Local search in one region, with weights on the elements (after Gao, Yao, Weise and Li 2015). It
 * removes a center, and tries to close the holes with two moves in turn: it *swaps* a center for a
 * candidate, and *nudges* one towards a hole. Without the swaps, or without the weights, the real
 * drifters need a third more centers. The constants were chosen on those, at 30 to 600 km. */
#include "cover/fast/search.h"

#include "base/memory.h"
#include "base/random.h"

#include <math.h>
#include <string.h>

/* What things cost, so that equal work takes about equal time on any data. */
enum {
    WORK_OF_BLOCK = 50,
    WORK_OF_RANGE = 20,
    WORK_OF_NUDGE = 1000,
    WORK_OF_STEP = 300
};

enum {
    /* An element starts with this weight. A larger one makes a more patient search. */
    FIRST_WEIGHT = 40,
    /* One hole gains this weight at each step, however many there are. */
    WEIGHT_OF_STEP = 12,
    /* A center on a hole seldom stays, and costs a sweep. */
    STEPS_PER_CENTER_ON_HOLE = 8,
    /* So many steps take milliseconds. */
    STEPS_PER_CHECK = 256
};

/* A nudge aims one hole further in with this chance, again and again. That saves up to 1 % of the
 * centers on the real drifters, and 3 % on a jet. */
#define DEEPER_CHANCE 0.7

/* In radii: how far a pull takes the goal inside the radius, so that rounding leaves it there, and
 * the largest shake. */
#define PULL_MARGIN 0.001
#define MOST_SHAKE 0.45

struct center {
    struct dc_curves curve; /* empty if the slot is free */
    struct dc_ranges atoms, elements;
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

/* A range costs as much as four of its elements. */
static uint64_t work_of_set(struct dc_set set)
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
    search->work += 2 * work_of_set(dc_ranges_set(&trial->elements));
    exchange_with_trial(search, slot);
    search->center_count++;
    return DC_OK;
}

static void remove_least_needed(struct search *search)
{
    const uint64_t *losses = search->counts.losses;
    uint32_t found = 0;
    uint64_t least = UINT64_MAX;
    for (uint32_t slot = 0; slot < search->slot_count; slot++) {
        if (losses[slot] < least && search->slots[slot].curve.count > 0) {
            found = slot;
            least = losses[slot];
        }
    }
    struct center *center = &search->slots[found];
    dc_cover_counts_remove(&search->counts, found, dc_ranges_set(&center->elements));
    search->work += 2 * work_of_set(dc_ranges_set(&center->elements)) + search->slot_count;
    center->curve.count = 0;
    search->center_count--;
}

static uint32_t random_hole(struct search *search)
{
    return search->counts.holes[dc_random_below(&search->random, search->counts.hole_count)];
}

/* A hole that none of the region's candidates covers would stop the search for good, so its edge
 * becomes a center. In a thinned place it gets a point, which saves 4 % of the centers on dense
 * particles. */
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
    const struct dc_guide_pieces *candidates = &search->round->problem->candidates;
    DC_TRY(dc_candidate_curve(candidates, search->candidates[candidate], &search->trial.curve));
    return add_trial(search, dc_sets_get(&candidates->sets, search->candidates[candidate]));
}

/* The new center may itself be the one to go, so a swap never loses weight. */
static enum dc_status swap_center(struct search *search)
{
    uint32_t hole = random_hole(search), best = 0;
    uint64_t gain = dc_candidate_index_best(&search->index, &search->counts, hole, &best);
    search->trial.curve.count = 0;
    if (gain == 0 && search->step % STEPS_PER_CENTER_ON_HOLE != 0)
        return DC_OK;
    DC_TRY(gain > 0 ? add_candidate(search, best) : add_center_on(search, hole));
    remove_least_needed(search);
    return DC_OK;
}

/* A small random change to a center, which may let it cover a little more of a curve. */
struct nudge {
    double *points; /* of the center, with room for one more */
    size_t count, dim;
    double radius;
    const double *goal; /* a point just beyond what the center covers of the curve */
    bool at_end;        /* the curve comes to the goal after the covered stretch, not before */
    struct dc_random *random;
};

/* Vertices are counted from the *tip*, the end of the center that is next to the goal. */
static double *vertex(const struct nudge *nudge, size_t from_tip)
{
    return nudge->points + (nudge->at_end ? nudge->count - 1 - from_tip : from_tip) * nudge->dim;
}

/* Moves the first `moved` vertices alike, until the tip has the goal within the radius. */
static void pull(const struct nudge *nudge, size_t moved)
{
    const double *tip = vertex(nudge, 0);
    double distance = dc_distance(tip, nudge->goal, nudge->dim);
    double step = fmax(distance - nudge->radius, 0) + PULL_MARGIN * nudge->radius;
    double share = step < distance ? step / distance : 1;
    for (size_t axis = 0; axis < nudge->dim; axis++) {
        double shift = share * (nudge->goal[axis] - tip[axis]);
        for (size_t i = 0; i < moved; i++)
            vertex(nudge, i)[axis] += shift;
    }
}

/* Moves the first `moved` vertices alike, at random. Most shakes are small. */
static void shake(const struct nudge *nudge, size_t moved)
{
    double size = dc_random_between(nudge->random, 0.2, 1);
    size *= size * MOST_SHAKE * nudge->radius / sqrt((double)nudge->dim);
    for (size_t axis = 0; axis < nudge->dim; axis++) {
        double shift = dc_random_between(nudge->random, -size, size);
        for (size_t i = 0; i < moved; i++)
            vertex(nudge, i)[axis] += shift;
    }
}

/* The inner vertex that makes the least detour, with some chance in it so that tries differ. To
 * drop this one instead of the far end saves up to 4 % of the centers. */
static double *least_useful_vertex(const struct nudge *nudge)
{
    size_t dim = nudge->dim, found = 1;
    double least = INFINITY;
    for (size_t i = 1; i + 1 < nudge->count; i++) {
        const double *before = vertex(nudge, i - 1), *after = vertex(nudge, i + 1);
        double detour = dc_distance(before, vertex(nudge, i), dim) +
                        dc_distance(vertex(nudge, i), after, dim) - dc_distance(before, after, dim);
        detour *= dc_random_between(nudge->random, 0.3, 1);
        if (detour < least) {
            least = detour;
            found = i;
        }
    }
    return vertex(nudge, found);
}

/* Adds an edge at the tip, which saves 1 % of the centers on the real drifters. */
static void grow(struct nudge *nudge, size_t max_edges)
{
    size_t dim = nudge->dim;
    double *tip = vertex(nudge, 0), *end = nudge->points + nudge->count++ * dim;
    memmove(tip + dim, tip, (size_t)(end - tip) * sizeof *tip);
    pull(nudge, 1);
    if (nudge->count - 1 > max_edges) {
        double *dropped = least_useful_vertex(nudge);
        memmove(dropped, dropped + dim, (size_t)(end - dropped) * sizeof *dropped);
        nudge->count--;
    }
}

/* Of nine changes, four pull the whole center, four pull its tip, and one makes it grow. Half of
 * the pulls follow a shake. A center in a thinned place only moves as a whole: to let it change its
 * shape gives 15 to 25 % more centers on dense inputs. */
static void change_center(struct nudge *nudge, const struct dc_problem *problem)
{
    uint32_t change =
        dc_random_below(nudge->random, dc_problem_is_thinned(problem, nudge->points) ? 4 : 9);
    if (change == 8) {
        grow(nudge, problem->options->max_edges);
        return;
    }
    size_t moved = change < 4 ? nudge->count : 1;
    if (change % 2 == 1)
        shake(nudge, moved);
    pull(nudge, moved);
}

/* Walks from a random hole along its curve to an element that one center alone covers, and sets the
 * goal a few holes back from there. False if the curve or the region ends first. */
static bool find_neighbour(struct search *search, bool at_end, uint32_t *slot)
{
    const struct dc_element *elements = search->counts.elements;
    const uint32_t *atoms = search->elements->atoms;
    uint32_t hole = random_hole(search), next = hole, walked = 0;
    uint32_t onward = at_end ? UINT32_MAX : 1; /* -1 or 1 */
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
    dc_atoms_point(&search->round->problem->atoms, atoms[hole], at_end, search->goal);
    return true;
}

/* The change stays unless it loses more weight than it gains. */
static enum dc_status nudge_center(struct search *search)
{
    const struct dc_problem *problem = search->round->problem;
    bool at_end = dc_random_below(&search->random, 2);
    uint32_t slot = 0;
    if (!find_neighbour(search, at_end, &slot))
        return DC_OK;
    struct center *center = &search->slots[slot], *trial = &search->trial;
    size_t count = dc_curves_size(&center->curve, 0), dim = center->curve.dim;
    trial->curve.count = 0;
    double *points = dc_curves_add_blank(&trial->curve, count + 1);
    DC_TRY(DC_ALLOCATED(points));
    memcpy(points, center->curve.coords, count * dim * sizeof *points);
    struct nudge nudge = {points, count,          dim, search->sweep.radius, search->goal,
                          at_end, &search->random};
    change_center(&nudge, problem);
    trial->curve.first[1] = nudge.count;
    DC_TRY(dc_sweep_curve(&search->sweep, points, nudge.count));
    DC_TRY(dc_atoms_covered(&problem->atoms, &search->sweep, &trial->atoms));
    DC_TRY(dc_elements_of(search->elements, dc_ranges_set(&trial->atoms), &trial->elements));
    struct dc_set before = dc_ranges_set(&center->elements),
                  after = dc_ranges_set(&trial->elements);
    DC_TRY(dc_set_subtract(after, before, &search->gained));
    DC_TRY(dc_set_subtract(before, after, &search->lost));
    struct dc_set gained = dc_ranges_set(&search->gained), lost = dc_ranges_set(&search->lost);
    search->work +=
        2 * (work_of_set(gained) + work_of_set(lost)) + WORK_OF_RANGE * after.count + WORK_OF_NUDGE;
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
        if (center->curve.count > 0)
            DC_TRY(dc_selection_add(saved, &center->curve, 0, dc_ranges_set(&center->atoms)));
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
        if (search->step % STEPS_PER_CHECK == 0)
            DC_TRY(dc_monitor_check(search->round->problem->monitor, error));
        DC_TRY(search->step % 2 == 0 ? swap_center(search) : nudge_center(search));
        if (search->counts.hole_count > 0)
            search->counts.elements[random_hole(search)].weight += WEIGHT_OF_STEP;
    }
}

static enum dc_status start(struct search *search, size_t region)
{
    const struct dc_round *round = search->round;
    const struct dc_regions *regions = &round->regions;
    const struct dc_selection *selection = &round->problem->selection;
    size_t dim = selection->centers.dim;
    search->slots = dc_alloc_zero(search->slot_count, sizeof *search->slots);
    search->goal = dc_alloc(dim, sizeof *search->goal);
    DC_TRY(DC_ALLOCATED(search->slots && search->goal));
    DC_TRY(dc_cover_counts_start(&search->counts, search->elements->count, search->slot_count,
                                 FIRST_WEIGHT));
    DC_TRY(dc_candidate_index_fill(
        &search->index, search->elements, &round->problem->candidates.sets, search->candidates,
        regions->first_candidate[region + 1] - regions->first_candidate[region]));
    for (size_t i = regions->first_center[region]; i < regions->first_center[region + 1]; i++) {
        size_t center = regions->centers[i].value;
        search->trial.curve.dim = dim;
        DC_TRY(dc_curves_add_from(&search->trial.curve, &selection->centers, center));
        DC_TRY(add_trial(search, dc_sets_get(&selection->coverage, center)));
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
    /* Half of the work is shared evenly, and half by the elements. To share it all evenly costs 1 %
     * more centers. */
    double share =
        (1 / (double)regions->count + (double)elements->count / round->problem->atoms.count) / 2;
    enum dc_status status = start(&search, region);
    DC_THEN(status, search_within(&search, round->work * share, improved, error));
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
