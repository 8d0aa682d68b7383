/* The steps of one group, ready to be asked how the water moves at any place. */
#ifndef DC_FLOW_FIELD_H
#define DC_FLOW_FIELD_H

#include "base/sort.h"
#include "flow/lines.h"
#include "flow/steps.h"

/* Read-only once made, so threads share it. */
struct dc_flow_field {
    struct dc_steps steps;  /* a view */
    struct dc_keyed *cells; /* each one's key and first step, and then the end of the steps */
    size_t cell_count;
    size_t unit_counts[DC_UNIT_KINDS];
    double carry_over; /* the correlation of one period's eddies with the next one's */
};

/* Takes one group of a finished sample. It numbers the steps' units and fills their `unforeseen`.
 * Periods count from `start_s`. Free `cells` in any case. */
DC_MUST_CHECK enum dc_status dc_flow_field_make(struct dc_flow_field *field, struct dc_steps steps,
                                                double start_s);

/* What some steps of one unit add up to. Their user gives the two values a meaning. */
struct dc_unit_sum {
    size_t unit;
    double weight, values[2];
};

struct dc_tally {
    struct dc_unit_sum *sums; /* of the units that were met */
    size_t count;
    uint32_t *places; /* of each unit in `sums`, plus 1 */
};

/* Room for one thread's questions. Start from {field}. */
struct dc_probe {
    const struct dc_flow_field *field;
    uint32_t *near;
    size_t near_count, near_capacity;
    struct dc_tally tallies[DC_UNIT_KINDS];
};

/* Lists the steps that start within reach. */
DC_MUST_CHECK enum dc_status dc_probe_near(struct dc_probe *probe, struct dc_vector point,
                                           double reach_km);
void dc_probe_free(struct dc_probe *probe);

static inline const struct dc_step *dc_probe_step(const struct dc_probe *probe, size_t near)
{
    return dc_steps_at(&probe->field->steps, probe->near[near]);
}

/* From a point to where a step spent its time. */
static inline struct dc_vector dc_step_offset(const struct dc_step *step, struct dc_vector point)
{
    return dc_plus(dc_minus(step->start, point), 1, dc_widen(step->middle));
}

/* Its weight in a mean over time. A buoy that came to rest, as on a beach, counts for one period.
 */
static inline double dc_step_weight(const struct dc_flow_field *field, const struct dc_step *step)
{
    double period_s = field->steps.rule.period_s;
    return step->stands_for *
           (step->is_whole || step->duration_s < period_s ? 1 : period_s / step->duration_s);
}

void dc_tallies_clear(struct dc_probe *probe);

/* Adds a step to the sum of its unit. dc_probe_near must have been called, to make the room. */
static inline void dc_tally(struct dc_probe *probe, enum dc_unit kind, const struct dc_step *step,
                            double weight, double first, double second)
{
    struct dc_tally *tally = &probe->tallies[kind];
    uint32_t *place = &tally->places[step->units[kind]];
    if (*place == 0) {
        tally->sums[tally->count++] = (struct dc_unit_sum){.unit = step->units[kind]};
        *place = (uint32_t)tally->count;
    }
    struct dc_unit_sum *sum = &tally->sums[*place - 1];
    sum->weight += weight;
    sum->values[0] += first;
    sum->values[1] += second;
}

/* The sum of one value over the root of the sum of its squares. If each unit were as likely to give
 * the opposite, this would have tails no heavier than about a normal z-score's (Efron 1969). */
double dc_tally_z(const struct dc_tally *tally, size_t value);

/* How many units of equal weight would be worth as much (Kish 1965). */
double dc_tally_units(const struct dc_tally *tally);

/* The same for the tally of periods, of which neighbours are worth less than two. The scatter of
 * periods about their mean has `freedom` degrees of freedom. */
double dc_tally_periods(const struct dc_probe *probe, double *freedom);

#endif
