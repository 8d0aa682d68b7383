#include "cover/sets/lower_bound.h"

#include "base/memory.h"
#include "base/sort.h"

#include <math.h>
#include <string.h>

/* The dual of set cover's linear programme gives the elements weights such that no set costs more
 * than 1. No cover has fewer sets than the sum of such weights.
 *
 * They are found by multiplicative weights (Arora, Hazan and Kale 2012). A fraction of each set is
 * taken. A set that costs more than 1 is taken more, and an element that is covered less than once
 * gets heavier, both by factors. The weights approach the optimum, and are scaled at the end so
 * that they are feasible whether or not they got there. */

/* These set how tight the bound is; any values keep it sound. */
enum {
    ROUNDS = 12,
    STEPS_PER_ROUND = 10, /* the first of them looks at all sets, the others at those in use */
    SETTLING_PASSES = 3,
};

/* Floors from which a weight or a fraction can still recover within a round. */
static const double LEAST_WEIGHT = 1e-6, LEAST_FRACTION = 1e-4;
/* For rounding in the running sums, relative to the total. */
static const double SUM_MARGIN = 1e-8;

struct lp {
    const struct dc_set_system *sets;
    size_t element_count;
    const uint32_t *degrees;
    double *levels, *weights; /* of each element; a weight swings round its level */
    double *sums;             /* scratch, an item an element and one more */
    double *fractions;        /* of each set */
    size_t *in_use, use_count;
};

static void sum_weights(struct lp *lp)
{
    lp->sums[0] = 0;
    for (size_t element = 0; element < lp->element_count; element++)
        lp->sums[element + 1] = lp->sums[element] + lp->weights[element];
}

/* The weight of a set, from the sums that sum_weights has left. */
static double cost_of(const struct lp *lp, size_t set)
{
    const struct dc_set_system *sets = lp->sets;
    double cost = 0;
    for (size_t range = sets->first_range[set]; range < sets->first_range[set + 1]; range++)
        cost += lp->sums[sets->ranges[range].end] - lp->sums[sets->ranges[range].begin];
    return cost;
}

static void update_weights(struct lp *lp)
{
    const struct dc_set_system *sets = lp->sets;
    double *changes = lp->sums, covered = 0;
    memset(changes, 0, (lp->element_count + 1) * sizeof *changes);
    for (size_t i = 0; i < lp->use_count; i++) {
        size_t set = lp->in_use[i];
        for (size_t range = sets->first_range[set]; range < sets->first_range[set + 1]; range++) {
            changes[sets->ranges[range].begin] += lp->fractions[set];
            changes[sets->ranges[range].end] -= lp->fractions[set];
        }
    }
    for (size_t element = 0; element < lp->element_count; element++) {
        covered += changes[element];
        if (lp->degrees[element] == 0)
            continue;
        double factor = 1 / DC_MIN(DC_MAX(covered, 0.25), 4);
        double level = DC_MIN(DC_MAX(lp->levels[element] * factor, LEAST_WEIGHT), 1);
        lp->levels[element] = level;
        lp->weights[element] = level * factor;
    }
}

static void update_fractions(struct lp *lp, bool of_all_sets)
{
    sum_weights(lp);
    size_t count = of_all_sets ? lp->sets->set_count : lp->use_count;
    lp->use_count = 0;
    for (size_t i = 0; i < count; i++) {
        size_t set = of_all_sets ? i : lp->in_use[i];
        double fraction = lp->fractions[set] * sqrt(cost_of(lp, set));
        lp->fractions[set] = DC_MAX(fraction, LEAST_FRACTION);
        if (fraction > LEAST_FRACTION)
            lp->in_use[lp->use_count++] = set;
    }
}

/* Divides each weight by the cost of the costliest set that holds it, or by `least` if that is
 * more. No set then costs more than 1. */
static void make_feasible(struct lp *lp, double least)
{
    const struct dc_set_system *sets = lp->sets;
    double *largest_cost = lp->levels;
    sum_weights(lp);
    for (size_t element = 0; element < lp->element_count; element++)
        largest_cost[element] = least;
    for (size_t set = 0; set < sets->set_count; set++) {
        double cost = cost_of(lp, set);
        for (size_t range = sets->first_range[set];
             cost > least && range < sets->first_range[set + 1]; range++)
            for (size_t element = sets->ranges[range].begin; element < sets->ranges[range].end;
                 element++)
                largest_cost[element] = DC_MAX(largest_cost[element], cost);
    }
    for (size_t element = 0; element < lp->element_count; element++)
        lp->weights[element] /= largest_cost[element];
}

/* Each set starts with as much as its rarest elements need. */
static void start_weights(struct lp *lp)
{
    const struct dc_set_system *sets = lp->sets;
    for (size_t element = 0; element < lp->element_count; element++)
        lp->weights[element] = lp->degrees[element] ? 1.0 / lp->degrees[element] : 0;
    sum_weights(lp);
    for (size_t set = 0; set < sets->set_count; set++) {
        double size = 0;
        for (size_t range = sets->first_range[set]; range < sets->first_range[set + 1]; range++)
            size += sets->ranges[range].end - sets->ranges[range].begin;
        lp->fractions[set] = cost_of(lp, set) / DC_MAX(size, 1);
    }
    make_feasible(lp, LEAST_WEIGHT);
    memcpy(lp->levels, lp->weights, lp->element_count * sizeof *lp->levels);
}

static enum dc_status iterate(struct lp *lp, const struct dc_monitor *monitor, size_t *bound,
                              struct dc_error *error)
{
    start_weights(lp);
    for (int step = 0; step < ROUNDS * STEPS_PER_ROUND; step++) {
        DC_TRY(dc_monitor_check(monitor, error));
        update_fractions(lp, step % STEPS_PER_ROUND == 0);
        update_weights(lp);
    }
    for (int pass = 1; pass <= SETTLING_PASSES; pass++) {
        DC_TRY(dc_monitor_check(monitor, error));
        make_feasible(lp, pass < SETTLING_PASSES ? 0.5 : 1);
    }
    sum_weights(lp);
    *bound = (size_t)ceil(lp->sums[lp->element_count] * (1 - SUM_MARGIN));
    return DC_OK;
}

static enum dc_status dual_bound(const struct dc_set_system *sets, size_t element_count,
                                 const uint32_t *degrees, const struct dc_monitor *monitor,
                                 size_t *bound, struct dc_error *error)
{
    struct lp lp = {
        .sets = sets,
        .element_count = element_count,
        .degrees = degrees,
        .levels = dc_alloc(element_count, sizeof *lp.levels),
        .weights = dc_alloc(element_count, sizeof *lp.weights),
        .sums = dc_alloc(element_count + 1, sizeof *lp.sums),
        .fractions = dc_alloc(sets->set_count, sizeof *lp.fractions),
        .in_use = dc_alloc(sets->set_count, sizeof *lp.in_use),
    };
    enum dc_status status =
        DC_ALLOCATED(lp.levels && lp.weights && lp.sums && lp.fractions && lp.in_use);
    DC_THEN(status, iterate(&lp, monitor, bound, error));
    free(lp.levels);
    free(lp.weights);
    free(lp.sums);
    free(lp.fractions);
    free(lp.in_use);
    return status;
}

/* Allocates, for each element, the number of sets that hold it. */
static uint32_t *count_degrees(const struct dc_set_system *sets, size_t element_count)
{
    uint32_t *degrees = dc_alloc_zero(element_count + 1, sizeof *degrees);
    if (!degrees)
        return NULL;
    for (size_t range = sets->first_range[0]; range < sets->first_range[sets->set_count]; range++) {
        degrees[sets->ranges[range].begin]++;
        degrees[sets->ranges[range].end]--;
    }
    for (size_t element = 1; element < element_count; element++)
        degrees[element] += degrees[element - 1];
    return degrees;
}

static void exclude(struct dc_set set, bool *excluded)
{
    for (const struct dc_range *range = set.ranges; range < set.ranges + set.count; range++)
        memset(excluded + range->begin, true, (range->end - range->begin) * sizeof *excluded);
}

/* Takes the rarest elements first, since they exclude the fewest others. */
static enum dc_status count_independent(const struct dc_set_system *sets, size_t count,
                                        const uint32_t *degrees, size_t *independent)
{
    if (sets->set_count > DC_MOST_INDEXED_SETS)
        return DC_OK;
    struct dc_set_index index = {0};
    struct dc_keyed *order = dc_alloc(2 * count, sizeof *order);
    bool *excluded = dc_alloc_zero(count, sizeof *excluded);
    enum dc_status status = DC_ALLOCATED(order && excluded);
    DC_THEN(status, dc_set_index_build(&index, sets, count));
    for (size_t element = 0; status == DC_OK && element < count; element++)
        order[element] = (struct dc_keyed){degrees[element], element};
    if (status == DC_OK)
        dc_sort_keyed(order, order + count, count);
    for (size_t i = 0; status == DC_OK && i < count; i++) {
        size_t element = order[i].value, bucket = element / DC_BUCKET;
        if (excluded[element] || degrees[element] == 0)
            continue;
        ++*independent;
        for (size_t at = index.first_entry[bucket]; at < index.first_entry[bucket + 1]; at++)
            if (dc_set_entry_holds(index.entries[at], element))
                exclude(dc_sets_get(sets, index.entries[at].set), excluded);
    }
    dc_set_index_free(&index);
    free(order);
    free(excluded);
    return status;
}

enum dc_status dc_bound_cover(const struct dc_set_system *sets, size_t element_count,
                              const struct dc_monitor *monitor, struct dc_bounds *bounds,
                              struct dc_error *error)
{
    *bounds = (struct dc_bounds){0};
    if (sets->set_count == 0)
        return DC_OK;
    uint32_t *degrees = count_degrees(sets, element_count);
    enum dc_status status = DC_ALLOCATED(degrees);
    DC_THEN(status, count_independent(sets, element_count, degrees, &bounds->independent));
    DC_THEN(status, dual_bound(sets, element_count, degrees, monitor, &bounds->dual, error));
    free(degrees);
    DC_TRY(status);
    bounds->dual = DC_MAX(bounds->dual, bounds->independent);
    dc_monitor_note(monitor, DC_NOTE_INFO,
                    "lower bounds: %zu from a greedy independent set, %zu from the dual",
                    bounds->independent, bounds->dual);
    return DC_OK;
}
