#include "flow/evidence.h"

#include "base/memory.h"
#include "flow/statistics.h"

/* A place reaches one radius to each side, and this many along the flow, in which a current
 * changes more slowly. */
static const double REACH_AHEAD = 1.5;

/* Chance averages out of a period's mean with this many steps. What is left is the period's eddy,
 * which more steps do not average out, so they add ever less weight. */
static const double STEPS_PER_EDDY = 20;

/* Beside DC_LEAST_PERIODS, it needs so many of equal weight, or one period could decide. */
static const double LEAST_EFFECTIVE_PERIODS = 3;

/* A place with a smaller share of its steps upstream lies on a coast, or on the land. */
static const double LEAST_UPSTREAM = 0.1;

/* Drifters were seen to go one way at the usual level of 5 %, or if nearly all of a few did. */
static const double SEEN_Z = 1.645, SEEN_SHARE_OF_BEST = 0.8;

/* A party is the drifters of one release. N of them give a z-score of at most the root of N, and
 * all agree if they give this share of that. Places overlap, so one chance can make a few do so. */
static const double UNANIMOUS_SHARE = 0.9, FEW_PLACES = 5;

/* Whether the drifters are too few for a test is judged at this rate, or a looser one. Otherwise a
 * stricter --false-rate could declare the lines untested, and the map would then keep them all. */
static const double USUAL_RATE = 0.05;

/* Student's t of the periods' mean steps, as a z-score. Unlike signs alone, it can tell a strong
 * flow from chance in only a few periods. */
static double period_z(const struct dc_probe *probe, size_t value)
{
    const struct dc_tally *tally = &probe->tallies[DC_PERIOD];
    const struct dc_unit_sum *sum, *end = tally->sums + tally->count;
    double total = 0, weight = 0, squares = 0, freedom, periods = dc_tally_periods(probe, &freedom);
    for (sum = tally->sums; sum < end; sum++) {
        total += sum->values[value];
        weight += sum->weight;
    }
    /* Periods that agree to the last digit must not make t infinite. */
    squares = 1e-12 * total * total;
    for (sum = tally->sums; sum < end; sum++)
        squares += pow(sum->values[value] - total / weight * sum->weight, 2);
    if (total == 0 || periods <= 1)
        return 0;
    return dc_z_of_t(total / sqrt(squares * dc_tally_units(tally) / (periods - 1)),
                     fmax(freedom, 1));
}

static void even_out_periods(struct dc_tally *tally)
{
    for (struct dc_unit_sum *sum = tally->sums; sum < tally->sums + tally->count; sum++) {
        double share = 1 / (1 + sum->weight / STEPS_PER_EDDY);
        sum->weight *= share;
        sum->values[0] *= share;
        sum->values[1] *= share;
    }
}

static struct dc_vector mean_heading(const struct dc_probe *probe, struct dc_vector point)
{
    double reach_km = REACH_AHEAD * probe->field->steps.rule.radius_km;
    struct dc_vector sum = {0, 0, 0};
    for (size_t i = 0; i < probe->near_count; i++) {
        const struct dc_step *step = dc_probe_step(probe, i);
        struct dc_vector offset = dc_minus(step->start, point);
        double room = 1 - dc_dot(offset, offset) / (reach_km * reach_km);
        sum = dc_plus(sum, room * room, dc_widen(step->move));
    }
    return sum;
}

/* Steps count where they start. At their middles, mere spreading would look like a flow.
 *
 * Gives false where a coast could explain them. Steps from a coast can only lead away from it,
 * which no memory predicts. So the place must have water upstream, and what was not predicted must
 * run more along the line than across it. */
static bool tally_steps(struct dc_probe *probe, struct dc_bearing bearing)
{
    double radius_km = probe->field->steps.rule.radius_km;
    struct dc_vector ahead = dc_times(1 / (REACH_AHEAD * radius_km), bearing.ahead),
                     left = dc_times(1 / radius_km, bearing.left);
    double all = 0, upstream = 0;
    struct dc_vector push = {0, 0, 0};
    dc_tallies_clear(probe);
    for (size_t i = 0; i < probe->near_count; i++) {
        const struct dc_step *step = dc_probe_step(probe, i);
        struct dc_vector offset = dc_minus(step->start, bearing.point);
        double x = dc_dot(offset, ahead), y = dc_dot(offset, left), weight = 1 - x * x - y * y;
        if (weight <= 0)
            continue;
        double plain = weight * dc_dot(dc_widen(step->move), bearing.ahead),
               unforeseen = weight * dc_dot(dc_widen(step->unforeseen), bearing.ahead);
        push = dc_plus(push, weight, dc_widen(step->unforeseen));
        /* A buoy at rest is no witness. */
        weight *= step->is_whole ? 1 : dc_norm(dc_widen(step->move)) / (DC_STEP_RADII * radius_km);
        for (enum dc_unit kind = 0; kind < DC_UNIT_KINDS && weight > 0; kind++)
            dc_tally(probe, kind, step, weight, plain, unforeseen);
        all += weight;
        upstream += x < 0 ? weight : 0;
    }
    return upstream >= LEAST_UPSTREAM * all &&
           dc_dot(push, bearing.ahead) >= fabs(dc_dot(push, bearing.left));
}

enum dc_status dc_evidence_at(struct dc_probe *probe, struct dc_bearing *bearing,
                              struct dc_evidence *evidence)
{
    const struct dc_step_rule *rule = &probe->field->steps.rule;
    DC_TRY(dc_probe_near(probe, bearing->point, REACH_AHEAD * rule->radius_km));
    if (dc_norm(bearing->ahead) == 0)
        *bearing = dc_bearing_at(bearing->point, mean_heading(probe, bearing->point), rule->dim);
    bool is_open_sea = tally_steps(probe, *bearing);
    struct dc_tally *drifters = &probe->tallies[DC_DRIFTER], *parties = &probe->tallies[DC_PARTY],
                    *periods = &probe->tallies[DC_PERIOD];
    *evidence = (struct dc_evidence){
        .is_seen = dc_tally_z(drifters, 0) >
                   fmin(SEEN_Z, SEEN_SHARE_OF_BEST * sqrt(dc_tally_units(drifters)))};
    even_out_periods(periods);
    if (periods->count < DC_LEAST_PERIODS || dc_tally_units(periods) < LEAST_EFFECTIVE_PERIODS)
        return DC_OK;
    evidence->parties = dc_tally_units(parties);
    if (is_open_sea)
        evidence->z = fmin(fmin(dc_tally_z(parties, 0), dc_tally_z(parties, 1)),
                           fmin(period_z(probe, 0), period_z(probe, 1)));
    return DC_OK;
}

void dc_verdict_add(struct dc_verdict *verdict, const struct dc_test *test,
                    struct dc_evidence evidence, double radii)
{
    verdict->weakest_z = fmin(verdict->weakest_z, evidence.z);
    verdict->clear_radii += evidence.z >= test->clear_z ? radii : 0;
    verdict->is_seen &= evidence.is_seen;
    verdict->is_testable &= evidence.parties > 0;
}

enum dc_status dc_verdict_of_line(struct dc_probe *probe, const struct dc_test *test,
                                  struct dc_path line, struct dc_verdict *verdict)
{
    double radius_km = probe->field->steps.rule.radius_km;
    struct dc_stations stations = dc_stations_along(line, radius_km);
    *verdict = dc_no_verdict;
    for (struct dc_bearing bearing; dc_stations_next(&stations, &bearing);) {
        struct dc_evidence evidence = {0};
        if (dc_norm(bearing.ahead) > 0)
            DC_TRY(dc_evidence_at(probe, &bearing, &evidence));
        dc_verdict_add(verdict, test, evidence, stations.spacing_km / radius_km);
    }
    return DC_OK;
}

/* Places overlap, so a chance that lifts one lifts its neighbours. A line must stay clear for
 * longer than a place reaches. */
bool dc_test_passes(const struct dc_test *test, struct dc_verdict verdict)
{
    return test->keeps_all
               ? verdict.is_seen || !test->is_untested
               : verdict.weakest_z >= test->least_z && verdict.clear_radii > REACH_AHEAD;
}

double dc_verdict_p_value(struct dc_verdict verdict)
{
    return verdict.weakest_z > 0 ? dc_normal_tail(verdict.weakest_z) : 1;
}

struct survey {
    struct dc_probe *probes;
    struct dc_test_place *places;
};

static enum dc_status test_place(void *context, size_t cell, int worker, struct dc_error *error)
{
    (void)error;
    const struct survey *survey = context;
    const struct dc_flow_field *field = survey->probes->field;
    struct dc_test_place *place = &survey->places[cell];
    size_t first = field->cells[cell].value, end = field->cells[cell + 1].value;
    for (size_t i = first; i < end; i++)
        place->bearing.point =
            dc_between(place->bearing.point, dc_steps_at(&field->steps, i)->start,
                       1 / (double)(i + 1 - first));
    return dc_evidence_at(&survey->probes[worker], &place->bearing, &place->evidence);
}

/* With a heading that was free to turn, z² is chi-squared with two degrees of freedom. */
static double fitted_p_value(double z)
{
    return z > 0 ? exp(-z * z / 2) : 1;
}

static double fitted_z(double p_value)
{
    return sqrt(-2 * log(p_value));
}

/* What the places add up to. One that could not pass at any rate that matters is no test (Tarone
 * 1990). */
struct census {
    double tests, tested_steps;
    double unanimous, unanimous_by_chance;
};

static struct census take_census(const struct dc_flow_field *field,
                                 const struct dc_test_place *places, double rate, double *p_values)
{
    struct census census = {0, 0, 0, 0};
    for (size_t cell = 0; cell < field->cell_count; cell++) {
        double z = places[cell].evidence.z, best_z = sqrt(places[cell].evidence.parties);
        p_values[cell] = best_z >= fitted_z(rate) ? fitted_p_value(z) : NAN;
        if (isnan(p_values[cell]))
            continue;
        census.tests++;
        census.tested_steps += (double)(field->cells[cell + 1].value - field->cells[cell].value);
        census.unanimous += z >= UNANIMOUS_SHARE * best_z;
        census.unanimous_by_chance += fitted_p_value(UNANIMOUS_SHARE * best_z);
    }
    return census;
}

enum dc_status dc_test_make(struct dc_test *test, struct dc_probe *probes, double false_rate,
                            struct dc_loop loop, struct dc_error *error)
{
    const struct dc_flow_field *field = probes->field;
    size_t count = field->cell_count;
    *test = (struct dc_test){.least_z = dc_normal_score(false_rate),
                             .clear_z = INFINITY,
                             .keeps_all = false_rate >= 1,
                             .places = dc_alloc_zero(count, sizeof *test->places)};
    DC_TRY(DC_ALLOCATED(test->places));
    struct survey survey = {probes, test->places};
    DC_TRY(dc_parallel_for(loop, count, test_place, &survey, error));

    double *p_values = dc_alloc(count, sizeof *p_values), usual = fmax(false_rate, USUAL_RATE);
    DC_TRY(DC_ALLOCATED(p_values));
    struct census census = take_census(field, test->places, usual, p_values);
    enum dc_status status = dc_adjust_p_values(p_values, count);
    bool passes_as_usual = test->keeps_all;
    for (size_t cell = 0; cell < count; cell++) {
        test->passing_places += p_values[cell] <= false_rate;
        passes_as_usual |= p_values[cell] <= usual;
    }
    free(p_values);
    if (test->passing_places > 0)
        test->clear_z = fitted_z(false_rate * (double)test->passing_places / census.tests);
    /* To find nothing says nothing of the sea if most of it could not be tested. Then all lines
     * that the drifters were seen to follow are kept, as untested. */
    if (!passes_as_usual && 2 * census.tested_steps <= (double)dc_steps_count(&field->steps)) {
        test->is_untested = test->keeps_all = true;
    } else if (!passes_as_usual && census.unanimous > 2 * census.unanimous_by_chance + FEW_PLACES) {
        /* Nor does it if the few drifters of many places all agree. Lines are then kept as untested
         * where a place passes by itself, with no allowance for the number of places. */
        test->is_untested = true;
        test->clear_z = fitted_z(false_rate);
    }
    return status;
}
