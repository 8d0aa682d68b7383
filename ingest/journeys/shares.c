/* The estimate is that of Aalen and Johansen (1978) for competing risks. Its variance is the sum of
 * the squares of the journeys' influences on it. The bounds are Wilson's (1927) score interval for
 * as many journeys as would give that variance with no losses. Unlike bounds from the variance
 * alone, they stay open at shares of 0 and 1, which are common with some tens of drifters.
 *
 * Journeys that start in one period meet the same eddies. So their influences are also summed
 * before squaring, and that number of journeys is divided by the ratio of the two variances, as
 * Korn and Graubard (1998) do for surveys. docs/journeys.md has the formulas. */
#include "ingest/journeys/shares.h"

#include "base/memory.h"
#include "base/sort.h"
#include "time/date.h"

#define Z_95 1.959963984540054 /* 95 % of a normal distribution lies within so many deviations */
/* With fewer, Student's t alone would widen the bounds by more than half. */
#define LEAST_PERIODS 5

/* The journeys that end at one age. All but `end` are weights. */
struct step {
    size_t end;
    double arrived, staying; /* the second counts those that are lost at this very age */
    double worth;            /* of a unit of weight that arrives now, as a share */
};

struct period {
    double start_s, weight, influence;
};

/* The variance of a share, taking first the journeys and then the periods as independent. */
struct variance {
    double by_journey, by_period;
};

/* The journeys of one origin. */
struct cohort {
    struct dc_outcome *outcomes; /* by days */
    size_t count;
    double weight;
    struct step *steps;
    size_t step_count, arrival_steps; /* the second, up to that of the last arrival */
    struct period *periods;
    size_t period_count;
    size_t *period_of;
    double *days, *shares; /* room for those of each arrival */
};

static double square(double value)
{
    return value * value;
}

/* Only equal outcomes can change places, so every sum is the same for any threads and ranks. */
static int compare_outcomes(const void *first, const void *second)
{
    const struct dc_outcome *a = first, *b = second;
    if (a->days != b->days)
        return DC_ORDER(a->days, b->days);
    if (a->start_s != b->start_s)
        return DC_ORDER(a->start_s, b->start_s);
    return a->end != b->end ? DC_ORDER(a->end, b->end) : DC_ORDER(a->weight, b->weight);
}

static void list_steps(struct cohort *cohort)
{
    const struct dc_outcome *outcomes = cohort->outcomes;
    struct step *step = NULL;
    for (size_t i = 0; i < cohort->count; i++) {
        if (i == 0 || outcomes[i].days != outcomes[i - 1].days)
            step = &cohort->steps[cohort->step_count++];
        step->end = i + 1;
        if (dc_outcome_is_arrival(&outcomes[i]))
            step->arrived += outcomes[i].weight;
        else
            step->staying += outcomes[i].weight;
        if (step->arrived > 0)
            cohort->arrival_steps = cohort->step_count;
    }
    for (size_t s = cohort->step_count; s-- > 0;) {
        cohort->steps[s].staying += cohort->weight;
        cohort->weight = cohort->steps[s].staying + cohort->steps[s].arrived;
    }
    double still_out = 1;
    for (step = cohort->steps; step < cohort->steps + cohort->arrival_steps; step++) {
        step->worth = still_out / (step->arrived + step->staying);
        still_out = step->worth * step->staying;
    }
}

/* Each period begins with the earliest start that is in none yet, so that the calendar does not cut
 * one release in two. */
static void list_periods(struct cohort *cohort, double period_s)
{
    double *starts_s = cohort->days;
    for (size_t i = 0; i < cohort->count; i++)
        starts_s[i] = cohort->outcomes[i].start_s;
    dc_sort_doubles(starts_s, cohort->count);
    struct period *periods = cohort->periods;
    for (size_t i = 0; i < cohort->count; i++)
        if (i == 0 || starts_s[i] - periods[cohort->period_count - 1].start_s >= period_s)
            periods[cohort->period_count++].start_s = starts_s[i];
    for (size_t i = 0, next; i < cohort->count; i++) {
        DC_BISECT(next, cohort->period_count, periods[next].start_s <= cohort->outcomes[i].start_s);
        cohort->period_of[i] = next - 1;
        periods[next - 1].weight += cohort->outcomes[i].weight;
    }
}

/* Returns a quantile of the days to arrive, in which each arrival counts by what it adds to the
 * share. It is the mean over a window of the share as wide as the mean arrival (weighted by itself,
 * as Kish does). With equal shares that is dc_quantile. */
static double corrected_days(const struct cohort *cohort, const struct dc_destination *to,
                             double part)
{
    double width = 0;
    for (int64_t i = 0; i < to->arrived; i++)
        width += square(cohort->shares[i] / to->share);
    double days = cohort->days[0], ahead = part * (1 - width) + width;
    for (int64_t i = 1; i < to->arrived; i++) {
        ahead -= cohort->shares[i - 1] / to->share;
        days += (cohort->days[i] - cohort->days[i - 1]) * fmax(fmin(ahead / width, 1), 0);
    }
    return to->share > 0 ? days : NAN;
}

static void estimate(const struct cohort *cohort, size_t destination, struct dc_destination *to)
{
    size_t arrived = 0;
    to->share = 0;
    for (size_t s = 0, i = 0; s < cohort->step_count; s++) {
        for (; i < cohort->steps[s].end; i++) {
            if (cohort->outcomes[i].end != destination)
                continue;
            cohort->days[arrived] = cohort->outcomes[i].days;
            cohort->shares[arrived] = cohort->outcomes[i].weight * cohort->steps[s].worth;
            to->share += cohort->shares[arrived++];
        }
    }
    to->arrived = (int64_t)arrived;
    to->days_p10 = dc_quantile(cohort->days, arrived, 0.1);
    to->days_p50 = dc_quantile(cohort->days, arrived, 0.5);
    to->days_p90 = dc_quantile(cohort->days, arrived, 0.9);
    to->est_p10 = corrected_days(cohort, to, 0.1);
    to->est_p50 = corrected_days(cohort, to, 0.5);
    to->est_p90 = corrected_days(cohort, to, 0.9);
    /* The sum can miss 1 by rounding. */
    to->share = to->share > 1 - 1e-12 ? 1 : to->share;
}

/* A journey's influence is its weight times the derivative of the share by that weight. */
static struct variance find_variance(const struct cohort *cohort, size_t destination, double share)
{
    struct variance variance = {0, 0};
    const struct dc_outcome *outcomes = cohort->outcomes;
    double to_come = share, of_staying = 0, of_last = 0;
    for (size_t s = 0, i = 0; s < cohort->step_count; s++) {
        const struct step *step = &cohort->steps[s];
        double here = 0;
        for (size_t k = i; k < step->end; k++)
            here += outcomes[k].end == destination ? outcomes[k].weight * step->worth : 0;
        to_come -= here;
        double forgone = step->staying > 0 ? to_come / step->staying : 0;
        if (step->arrived > 0)
            of_staying -= (here - forgone * step->arrived) / (step->arrived + step->staying);
        for (; i < step->end; i++) {
            double weight = outcomes[i].weight, is_here = outcomes[i].end == destination;
            double of_arriving =
                dc_outcome_is_arrival(&outcomes[i]) ? is_here * step->worth - forgone : 0;
            double influence = weight * (of_staying + of_arriving);
            variance.by_journey += square(influence);
            cohort->periods[cohort->period_of[i]].influence += influence;
            /* One that arrives when it alone is under way stands for all that were lost, and yet
             * has no influence for that. Simulations with tens of drifters need this term. */
            if (step->staying == 0 && weight == step->arrived && weight > 0)
                of_last = (square(weight * step->worth) - square(weight / cohort->weight)) *
                          square(is_here - share);
        }
    }
    for (struct period *period = cohort->periods; period < cohort->periods + cohort->period_count;
         period++) {
        /* A period draws the estimate towards itself, which hides this part of its deviation. */
        double leverage = period->weight / cohort->weight;
        variance.by_period += leverage < 1 ? square(period->influence) / (1 - leverage) : 0;
        period->influence = 0;
    }
    return (struct variance){variance.by_journey + of_last, variance.by_period + of_last};
}

/* Kish's effective number of the journeys whose fate is known at the last arrival. */
static double count_known(const struct cohort *cohort)
{
    double sum = 0, squares = 0, worth = 1 / cohort->weight;
    for (size_t s = 0, i = 0; s < cohort->step_count; s++) {
        worth = s < cohort->arrival_steps ? cohort->steps[s].worth : worth;
        for (; i < cohort->steps[s].end; i++) {
            const struct dc_outcome *outcome = &cohort->outcomes[i];
            bool outlasts = cohort->arrival_steps > 0 && s + 1 >= cohort->arrival_steps;
            double part = outcome->end != DC_END_LOST || outlasts ? outcome->weight * worth : 0;
            sum += part;
            squares += square(part);
        }
    }
    return squares > 0 ? sum * sum / squares : 1;
}

/* Returns Student's t over Z_95, by Fisher's (1925) series. It is within 1 % from two degrees of
 * freedom on. */
static double t_over_z(double freedom)
{
    double z2 = Z_95 * Z_95, x = 1 / fmax(freedom, 1);
    return 1 +
           x * ((z2 + 1) / 4 + x * ((5 * z2 * z2 + 16 * z2 + 3) / 96 +
                                    x * (3 * z2 * z2 * z2 + 19 * z2 * z2 + 17 * z2 - 15) / 384));
}

/* What all the bounds of an origin have in common. */
struct evidence {
    double known; /* see count_known */
    /* These are factors on a variance. */
    double pooled;  /* for the likeness within periods, as all destinations together show it */
    double for_few; /* for there being few periods */
    double at_most; /* if the drifters of each period moved as one */
};

static struct evidence weigh_evidence(const struct cohort *cohort, struct variance pooled,
                                      struct dc_origin *origin)
{
    double of_journeys = 0, of_periods = 0;
    for (size_t i = 0; i < cohort->count; i++)
        of_journeys += square(cohort->outcomes[i].weight / cohort->weight);
    for (size_t i = 0; i < cohort->period_count; i++)
        of_periods += square(cohort->periods[i].weight / cohort->weight);
    origin->is_one_release = cohort->period_count < DC_MIN(cohort->count, LEAST_PERIODS);
    return (struct evidence){
        .known = count_known(cohort),
        .pooled = pooled.by_journey > 0 ? fmax(pooled.by_period / pooled.by_journey, 1) : INFINITY,
        .for_few = square(t_over_z(1 / of_periods - 1)),
        .at_most = origin->is_one_release ? 1 : of_periods / of_journeys,
    };
}

/* A rare destination shows little of how alike the drifters of a period are, so it borrows that
 * from all destinations together. */
static void set_bounds(struct dc_destination *to, struct variance variance,
                       const struct evidence *evidence)
{
    double share = to->share, spread = share * (1 - share);
    double size = evidence->known, inflation = evidence->pooled;
    if (variance.by_journey > 0) {
        size = spread / variance.by_journey;
        inflation = fmax(inflation, variance.by_period / variance.by_journey);
    }
    double pull = Z_95 * Z_95 / size * fmin(inflation * evidence->for_few, evidence->at_most);
    double half_width = sqrt(pull * spread + pull * pull / 4);
    to->share_low = share > 0 ? (share + pull / 2 - half_width) / (1 + pull) : 0;
    to->share_high = share < 1 ? (share + pull / 2 + half_width) / (1 + pull) : 1;
}

struct summing {
    struct dc_journeys *journeys;
    double period_s;
    size_t *first_outcome, *first_link; /* of each origin; one more ends them */
    struct variance *variances;         /* of each link */
};

static void sum_up_cohort(const struct summing *summing, size_t origin, struct cohort *cohort)
{
    struct dc_journeys *journeys = summing->journeys;
    qsort(cohort->outcomes, cohort->count, sizeof *cohort->outcomes, compare_outcomes);
    list_steps(cohort);
    list_periods(cohort, summing->period_s);
    journeys->origins[origin].periods = cohort->period_count;
    bool has_shares = journeys->has_shares && cohort->weight > 0;
    size_t first = summing->first_link[origin], end = summing->first_link[origin + 1];
    struct variance pooled = {0, 0}, *variances = summing->variances;
    for (size_t i = first; i < end; i++) {
        struct dc_link *link = &journeys->links[i];
        link->periods = (int64_t)cohort->period_count;
        estimate(cohort, link->destination, &link->to);
        if (!has_shares)
            link->to.share = link->to.est_p10 = link->to.est_p50 = link->to.est_p90 = NAN;
        if (link->to.share > 0 && link->to.share < 1)
            variances[i] = find_variance(cohort, link->destination, link->to.share);
        pooled.by_journey += variances[i].by_journey;
        pooled.by_period += variances[i].by_period;
    }
    if (!has_shares)
        return;
    struct evidence evidence = weigh_evidence(cohort, pooled, &journeys->origins[origin]);
    for (size_t i = first; i < end; i++)
        set_bounds(&journeys->links[i].to, variances[i], &evidence);
    /* With one origin, a destination that is not reached has figures too. */
    for (size_t d = 0; !journeys->connects && d < journeys->destination_count; d++) {
        journeys->destinations[d].share = 0;
        set_bounds(&journeys->destinations[d], (struct variance){0, 0}, &evidence);
    }
    for (size_t s = 0, i = 0; s < cohort->step_count; s++)
        for (; i < cohort->steps[s].end; i++)
            cohort->outcomes[i].weight *= cohort->steps[s].worth;
}

static enum dc_status sum_up_origin(void *context, size_t origin, int worker,
                                    struct dc_error *error)
{
    (void)error;
    (void)worker;
    const struct summing *summing = context;
    size_t count = summing->journeys->origins[origin].started;
    struct cohort cohort = {
        .outcomes = summing->journeys->outcomes + summing->first_outcome[origin],
        .count = count,
        .steps = dc_alloc_zero(count, sizeof *cohort.steps),
        .periods = dc_alloc_zero(count, sizeof *cohort.periods),
        .period_of = dc_alloc(count, sizeof *cohort.period_of),
        .days = dc_alloc(count, sizeof *cohort.days),
        .shares = dc_alloc(count, sizeof *cohort.shares),
    };
    bool allocated =
        cohort.steps && cohort.periods && cohort.period_of && cohort.days && cohort.shares;
    if (allocated)
        sum_up_cohort(summing, origin, &cohort);
    free(cohort.steps);
    free(cohort.periods);
    free(cohort.period_of);
    free(cohort.days);
    free(cohort.shares);
    return DC_ALLOCATED(allocated);
}

static void group_by_origin(const struct summing *summing, const struct dc_outcome *outcomes)
{
    struct dc_journeys *journeys = summing->journeys;
    for (size_t i = 0; i < journeys->count; i++) {
        struct dc_origin *origin = &journeys->origins[outcomes[i].origin];
        summing->first_outcome[outcomes[i].origin] = ++origin->started;
        origin->lost += outcomes[i].end == DC_END_LOST;
        origin->expired += outcomes[i].end == DC_END_EXPIRED;
    }
    dc_counts_to_ends(summing->first_outcome, journeys->origin_count);
    for (size_t i = journeys->count; i-- > 0;)
        journeys->outcomes[--summing->first_outcome[outcomes[i].origin]] = outcomes[i];
}

static int compare_links(const void *a, const void *b)
{
    return DC_ORDER(((const struct dc_link *)a)->destination,
                    ((const struct dc_link *)b)->destination);
}

/* Makes a link, with no figures yet, for each pair that occurs. */
static enum dc_status list_links(const struct summing *summing)
{
    struct dc_journeys *journeys = summing->journeys;
    size_t capacity = 0,
           *reached_by = dc_alloc_zero(journeys->destination_count, sizeof *reached_by);
    enum dc_status status = DC_ALLOCATED(reached_by);
    for (size_t o = 0; status == DC_OK && o < journeys->origin_count; o++) {
        const struct dc_origin *origin = &journeys->origins[o];
        for (size_t i = summing->first_outcome[o];
             status == DC_OK && i < summing->first_outcome[o + 1]; i++) {
            size_t d = journeys->outcomes[i].end;
            if (!dc_outcome_is_arrival(&journeys->outcomes[i]) || reached_by[d] == o + 1)
                continue;
            reached_by[d] = o + 1;
            status = DC_RESERVE(journeys->links, capacity, journeys->link_count + 1);
            if (status == DC_OK)
                journeys->links[journeys->link_count++] = (struct dc_link){
                    o, d, origin->name, (int64_t)origin->started, 0, journeys->destinations[d]};
        }
        size_t first = summing->first_link[o];
        summing->first_link[o + 1] = journeys->link_count;
        if (journeys->link_count > first)
            qsort(journeys->links + first, journeys->link_count - first, sizeof *journeys->links,
                  compare_links);
    }
    free(reached_by);
    return status;
}

static enum dc_status sum_up(struct summing *summing, const struct dc_outcome *outcomes,
                             struct dc_loop loop, struct dc_error *error)
{
    struct dc_journeys *journeys = summing->journeys;
    journeys->outcomes = dc_alloc(journeys->count, sizeof *outcomes);
    DC_TRY(DC_ALLOCATED(journeys->outcomes && summing->first_outcome && summing->first_link));
    for (size_t d = 0; d < journeys->destination_count; d++)
        journeys->destinations[d] = dc_no_figures(journeys->destinations[d].name, 0);
    group_by_origin(summing, outcomes);
    DC_TRY(list_links(summing));
    summing->variances = dc_alloc_zero(journeys->link_count, sizeof *summing->variances);
    DC_TRY(DC_ALLOCATED(summing->variances));
    DC_TRY(dc_parallel_for(loop, journeys->origin_count, sum_up_origin, summing, error));
    for (size_t o = 0; o < journeys->origin_count; o++) {
        journeys->lost += journeys->origins[o].lost;
        journeys->expired += journeys->origins[o].expired;
        journeys->periods += journeys->origins[o].periods;
    }
    for (size_t i = 0; i < journeys->link_count; i++) {
        const struct dc_link *link = &journeys->links[i];
        if (journeys->connects)
            journeys->destinations[link->destination].arrived += link->to.arrived;
        else
            journeys->destinations[link->destination] = link->to;
    }
    return DC_OK;
}

enum dc_status dc_journeys_sum_up(struct dc_journeys *journeys, const struct dc_outcome *outcomes,
                                  double eddy_days, struct dc_loop loop, struct dc_error *error)
{
    struct summing summing = {
        .journeys = journeys,
        .period_s = eddy_days * DC_DAY_S,
        .first_outcome = dc_alloc_zero(journeys->origin_count + 1, sizeof(size_t)),
        .first_link = dc_alloc_zero(journeys->origin_count + 1, sizeof(size_t)),
    };
    enum dc_status status = sum_up(&summing, outcomes, loop, error);
    free(summing.first_outcome);
    free(summing.first_link);
    free(summing.variances);
    return status;
}

void dc_journeys_free(struct dc_journeys *journeys)
{
    for (size_t i = 0; i < journeys->origin_count; i++)
        free((char *)journeys->origins[i].name);
    for (size_t i = 0; i < journeys->destination_count; i++)
        free((char *)journeys->destinations[i].name);
    free(journeys->origins);
    free(journeys->destinations);
    free(journeys->links);
    free(journeys->outcomes);
    free(journeys->items);
    free(journeys->ids);
    *journeys = (struct dc_journeys){0};
}
