/* Takes a fraction of each set. A set that costs more than 1 is taken more, and an element that is
 * covered less than once gets dearer, both by factors. The prices approach the dual's optimum, and
 * are scaled at the end so that they are feasible whether or not they got there. */
#include "cover/sets/lp_dual.h"

#include "base/memory.h"

#include <math.h>
#include <string.h>

enum {
    ROUNDS = 12,
    STEPS_PER_ROUND = 10, /* the first of them looks at all sets, the others at those in use */
    SETTLING_PASSES = 3,
};

/* Floors from which a price or a fraction can still recover within a round. */
static const double LEAST_PRICE = 1e-6, LEAST_FRACTION = 1e-4;
/* For rounding in the running sums, relative to the total. */
static const double SUM_MARGIN = 1e-8;

struct market {
    const struct dc_table *sets;
    size_t element_count;
    const uint32_t *degrees;
    double *levels, *prices; /* of each element; a price swings round its level */
    double *sums;            /* scratch, an item an element and one more */
    double *fractions;       /* of each set */
    size_t *in_use, use_count;
};

static void sum_prices(struct market *market)
{
    market->sums[0] = 0;
    for (size_t element = 0; element < market->element_count; element++)
        market->sums[element + 1] = market->sums[element] + market->prices[element];
}

/* After sum_prices. */
static double cost_of(const struct market *market, size_t set)
{
    const struct dc_table *sets = market->sets;
    double cost = 0;
    for (size_t run = sets->first_run[set]; run < sets->first_run[set + 1]; run++)
        cost += market->sums[sets->runs[run].end] - market->sums[sets->runs[run].begin];
    return cost;
}

static void update_prices(struct market *market)
{
    const struct dc_table *sets = market->sets;
    double *changes = market->sums, covered = 0;
    memset(changes, 0, (market->element_count + 1) * sizeof *changes);
    for (size_t i = 0; i < market->use_count; i++) {
        size_t set = market->in_use[i];
        for (size_t run = sets->first_run[set]; run < sets->first_run[set + 1]; run++) {
            changes[sets->runs[run].begin] += market->fractions[set];
            changes[sets->runs[run].end] -= market->fractions[set];
        }
    }
    for (size_t element = 0; element < market->element_count; element++) {
        covered += changes[element];
        if (market->degrees[element] == 0)
            continue;
        double factor = 1 / DC_MIN(DC_MAX(covered, 0.25), 4);
        double level = DC_MIN(DC_MAX(market->levels[element] * factor, LEAST_PRICE), 1);
        market->levels[element] = level;
        market->prices[element] = level * factor;
    }
}

static void update_fractions(struct market *market, bool of_all_sets)
{
    sum_prices(market);
    size_t count = of_all_sets ? market->sets->row_count : market->use_count;
    market->use_count = 0;
    for (size_t i = 0; i < count; i++) {
        size_t set = of_all_sets ? i : market->in_use[i];
        double fraction = market->fractions[set] * sqrt(cost_of(market, set));
        market->fractions[set] = DC_MAX(fraction, LEAST_FRACTION);
        if (fraction > LEAST_FRACTION)
            market->in_use[market->use_count++] = set;
    }
}

/* Divides each price by the cost of the dearest set that holds it, or by `least` if that is more.
 * No set then costs more than 1. */
static void settle_prices(struct market *market, double least)
{
    const struct dc_table *sets = market->sets;
    double *dearest = market->levels;
    sum_prices(market);
    for (size_t element = 0; element < market->element_count; element++)
        dearest[element] = least;
    for (size_t set = 0; set < sets->row_count; set++) {
        double cost = cost_of(market, set);
        for (size_t run = sets->first_run[set]; cost > least && run < sets->first_run[set + 1];
             run++)
            for (size_t element = sets->runs[run].begin; element < sets->runs[run].end; element++)
                dearest[element] = DC_MAX(dearest[element], cost);
    }
    for (size_t element = 0; element < market->element_count; element++)
        market->prices[element] /= dearest[element];
}

/* Each set starts with as much as its rarest elements need. */
static void open_market(struct market *market)
{
    const struct dc_table *sets = market->sets;
    for (size_t element = 0; element < market->element_count; element++)
        market->prices[element] = market->degrees[element] ? 1.0 / market->degrees[element] : 0;
    sum_prices(market);
    for (size_t set = 0; set < sets->row_count; set++) {
        double size = 0;
        for (size_t run = sets->first_run[set]; run < sets->first_run[set + 1]; run++)
            size += sets->runs[run].end - sets->runs[run].begin;
        market->fractions[set] = cost_of(market, set) / DC_MAX(size, 1);
    }
    settle_prices(market, LEAST_PRICE);
    memcpy(market->levels, market->prices, market->element_count * sizeof *market->levels);
}

static enum dc_status trade(struct market *market, const struct dc_monitor *monitor, size_t *bound,
                            struct dc_error *error)
{
    open_market(market);
    for (int step = 0; step < ROUNDS * STEPS_PER_ROUND; step++) {
        DC_TRY(dc_monitor_check(monitor, error));
        update_fractions(market, step % STEPS_PER_ROUND == 0);
        update_prices(market);
    }
    for (int pass = 1; pass <= SETTLING_PASSES; pass++) {
        DC_TRY(dc_monitor_check(monitor, error));
        settle_prices(market, pass < SETTLING_PASSES ? 0.5 : 1);
    }
    sum_prices(market);
    *bound = (size_t)ceil(market->sums[market->element_count] * (1 - SUM_MARGIN));
    return DC_OK;
}

enum dc_status dc_dual_bound(const struct dc_table *sets, size_t element_count,
                             const uint32_t *degrees, const struct dc_monitor *monitor,
                             size_t *bound, struct dc_error *error)
{
    struct market market = {
        .sets = sets,
        .element_count = element_count,
        .degrees = degrees,
        .levels = dc_alloc(element_count, sizeof *market.levels),
        .prices = dc_alloc(element_count, sizeof *market.prices),
        .sums = dc_alloc(element_count + 1, sizeof *market.sums),
        .fractions = dc_alloc(sets->row_count, sizeof *market.fractions),
        .in_use = dc_alloc(sets->row_count, sizeof *market.in_use),
    };
    enum dc_status status;
    if (market.levels && market.prices && market.sums && market.fractions && market.in_use)
        status = trade(&market, monitor, bound, error);
    else
        status = DC_FAIL_MEMORY(error);
    free(market.levels);
    free(market.prices);
    free(market.sums);
    free(market.fractions);
    free(market.in_use);
    return status;
}
