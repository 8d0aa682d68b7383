/* A mean over a strip would blunt a jet. So the velocity is fitted with a parabola across the line,
 * and read off on its axis (local regression: Fan and Gijbels 1996). */
#include "flow/measure.h"

#include "base/memory.h"
#include "flow/statistics.h"

/* The strip reaches a radius to each side. It narrows where it has more drifters than this, down
 * to the least share, at which it is about as wide as a step is long. */
static const double ENOUGH_DRIFTERS = 40, LEAST_STRIP = 0.4;

/* Few drifters cannot tell a parabola, so its slope and bend lean to 0, as this many would pull
 * them. */
static const double LEANING_DRIFTERS = 0.15;

enum {
    BINS_PER_RADIUS = 8,
    MOST_HALF_WIDTH = 5, /* in radii */
    HALF_BINS = BINS_PER_RADIUS * MOST_HALF_WIDTH,
};

struct passage {
    const struct dc_step *step;
    double across_km, along_km, weight;
};

struct strip {
    struct passage *items;
    size_t count, capacity;
};

static enum dc_status collect(struct dc_probe *probe, struct dc_path line, struct strip *strip)
{
    double radius_km = probe->field->steps.rule.radius_km;
    struct dc_stations stations = dc_stations_along(line, radius_km);
    /* A short line is measured on as much water as any other. */
    double half_km = stations.count > 1 ? fmin(stations.spacing_km, radius_km) / 2 : radius_km / 2;
    for (struct dc_bearing at; dc_stations_next(&stations, &at) && dc_norm(at.ahead) > 0;) {
        DC_TRY(
            dc_probe_near(probe, at.point, hypot(half_km, radius_km) + DC_STEP_RADII * radius_km));
        DC_TRY(DC_RESERVE(strip->items, strip->capacity, strip->count + probe->near_count));
        for (size_t i = 0; i < probe->near_count; i++) {
            const struct dc_step *step = dc_probe_step(probe, i);
            struct dc_vector offset = dc_step_offset(step, at.point);
            double across_km = dc_dot(offset, at.left);
            if (fabs(dc_dot(offset, at.ahead)) < half_km && fabs(across_km) < radius_km)
                strip->items[strip->count++] =
                    (struct passage){step, across_km, dc_dot(dc_widen(step->move), at.ahead), 0};
        }
    }
    return DC_OK;
}

/* Weighs the passages for a strip of that half width, and tallies their time. */
static void weigh(struct dc_probe *probe, const struct strip *strip, double half_km)
{
    dc_tallies_clear(probe);
    for (struct passage *item = strip->items; item < strip->items + strip->count; item++) {
        double aside = item->across_km / half_km;
        item->weight = fmax(1 - aside * aside, 0) * dc_step_weight(probe->field, item->step);
        for (enum dc_unit kind = 0; kind < DC_UNIT_KINDS && item->weight > 0; kind++)
            dc_tally(probe, kind, item->step, item->weight * item->step->duration_s,
                     item->step->stands_for, 1);
    }
}

static double half_strip_km(const struct dc_step_rule *rule, double drifters)
{
    return rule->radius_km * fmax(LEAST_STRIP, fmin(ENOUGH_DRIFTERS / drifters, 1));
}

/* The inverse of the moments of 1, u and u², as rows. */
static void invert(const double sums[5], double leaning, struct dc_vector rows[3])
{
    struct dc_vector a = {sums[0], sums[1], sums[2]}, b = {sums[1], sums[2] + leaning, sums[3]},
                     c = {sums[2], sums[3], sums[4] + leaning};
    double determinant = dc_dot(a, dc_cross(b, c));
    rows[0] = dc_times(1 / determinant, dc_cross(b, c));
    rows[1] = dc_times(1 / determinant, dc_cross(c, a));
    rows[2] = dc_times(1 / determinant, dc_cross(a, b));
}

static struct dc_vector powers_of(const struct passage *item, double half_km)
{
    double aside = item->across_km / half_km;
    return (struct dc_vector){1, aside, aside * aside};
}

/* Gives the velocity on the axis in km/s. Leaves in the tallies each unit's share of the fit, and
 * its pull on that velocity. */
static double fit(struct dc_probe *probe, const struct strip *strip, double half_km, double leaning)
{
    const struct passage *item, *end = strip->items + strip->count;
    double sums[5] = {0};
    struct dc_vector moved = {0, 0, 0}, rows[3];
    for (item = strip->items; item < end; item++) {
        double term = item->weight * item->step->duration_s;
        for (size_t power = 0; power < 5; power++) {
            sums[power] += term;
            term *= item->across_km / half_km;
        }
        moved = dc_plus(moved, item->weight * item->along_km, powers_of(item, half_km));
    }
    invert(sums, sums[0] * leaning, rows);
    struct dc_vector parabola = {dc_dot(rows[0], moved), dc_dot(rows[1], moved),
                                 dc_dot(rows[2], moved)};
    dc_tallies_clear(probe);
    for (item = strip->items; item < end; item++) {
        struct dc_vector powers = powers_of(item, half_km);
        double share = item->weight * dc_dot(rows[0], powers), time_s = item->step->duration_s;
        for (enum dc_unit kind = DC_PARTY; kind <= DC_PERIOD && item->weight > 0; kind++)
            dc_tally(probe, kind, item->step, share * time_s,
                     share * (item->along_km - time_s * dc_dot(parabola, powers)), 0);
    }
    return parabola.x;
}

/* The wider of the bounds that leaving out a party, or a period, at a time gives (the jackknife).
 * A unit that holds nearly all of the fit leaves none. */
static void bound(const struct dc_probe *probe, struct dc_flow *flow)
{
    double margin_ms = -1, error_ms = NAN, least_freedom = 0;
    for (enum dc_unit kind = DC_PARTY; kind <= DC_PERIOD; kind++) {
        const struct dc_tally *tally = &probe->tallies[kind];
        double units = dc_tally_units(tally), freedom = units - 1, squares = 0;
        double worth = kind == DC_PERIOD ? dc_tally_periods(probe, &freedom) : units;
        freedom = fmax(freedom, 1);
        if (tally->count < 2 || worth < 1.25)
            return;
        for (const struct dc_unit_sum *sum = tally->sums; sum < tally->sums + tally->count; sum++)
            squares += pow(sum->values[0] / (1 - sum->weight), 2);
        double own_ms = 1000 * sqrt(squares * (1 - 1 / units) * (units - 1) / (worth - 1));
        if (own_ms * dc_t_of_z(DC_Z_95, freedom) > margin_ms) {
            margin_ms = own_ms * dc_t_of_z(DC_Z_95, freedom);
            error_ms = own_ms;
            least_freedom = freedom;
        }
    }
    flow->flow_low = flow->flow_ms - margin_ms;
    flow->flow_high = flow->flow_ms + margin_ms;
    flow->error_ms = error_ms;
    flow->freedom = least_freedom;
}

static void average_carried(const struct strip *strip, size_t count, double *means)
{
    for (size_t k = 0; k < count; k++) {
        struct dc_integral all = {0, 0};
        for (const struct passage *item = strip->items; item < strip->items + strip->count; item++)
            if (!isnan(item->step->means[k])) {
                all.sum += item->weight * item->step->duration_s * item->step->means[k];
                all.weight += item->weight * item->step->duration_s;
            }
        means[k] = dc_integral_mean(all);
    }
}

static void measure(struct dc_probe *probe, const struct strip *strip, double most_parties,
                    struct dc_flow *flow)
{
    const struct dc_step_rule *rule = &probe->field->steps.rule;
    const struct dc_tally *drifters = &probe->tallies[DC_DRIFTER];
    weigh(probe, strip, rule->radius_km);
    double count = 0;
    for (const struct dc_unit_sum *sum = drifters->sums; sum < drifters->sums + drifters->count;
         sum++)
        count += sum->values[0] / sum->values[1];
    flow->n_drifters = llround(count);
    flow->n_periods = (int64_t)probe->tallies[DC_PERIOD].count;
    flow->parties = dc_tally_units(&probe->tallies[DC_PARTY]);
    double parties = fmin(flow->parties, most_parties), half_km = half_strip_km(rule, parties);
    weigh(probe, strip, half_km);
    if (drifters->count == 0)
        return;
    flow->flow_ms =
        1000 * fit(probe, strip, half_km, LEANING_DRIFTERS * rule->radius_km / (parties * half_km));
    bound(probe, flow);
    average_carried(strip, rule->carried_count, flow->means);
}

enum dc_status dc_measure_flow(struct dc_probe *probe, struct dc_path line, double most_parties,
                               struct dc_flow *flow)
{
    *flow = dc_no_flow();
    flow->n_drifters = flow->n_periods = 0;
    struct strip strip = {0};
    enum dc_status status = collect(probe, line, &strip);
    if (status == DC_OK && strip.count > 0)
        measure(probe, &strip, most_parties, flow);
    free(strip.items);
    return status;
}

/* How many bins from the axis the flow first falls to half, on one side. */
static double half_way_out(const struct dc_integral *axis, int side, int blur, double half_ms)
{
    double before_ms = 2 * half_ms;
    for (int bin = 1; bin + blur <= HALF_BINS; bin++) {
        struct dc_integral near = {0, 0};
        double beyond_s = 0;
        for (int other = 1 - blur; other < blur; other++) {
            const struct dc_integral *sums = axis + (ptrdiff_t)side * (bin + other);
            near.sum += (blur - abs(other)) * sums->sum;
            near.weight += (blur - abs(other)) * sums->weight;
            beyond_s += other >= 0 ? sums->weight : 0;
        }
        if (beyond_s == 0)
            break;
        double flow_ms = 1000 * dc_integral_mean(near);
        if (flow_ms <= half_ms)
            return bin - (half_ms - flow_ms) / (before_ms - flow_ms);
        before_ms = flow_ms;
    }
    return NAN;
}

enum dc_status dc_measure_width(struct dc_probe *probe, struct dc_bearing bearing,
                                const struct dc_flow *flow, double *width_km)
{
    const struct dc_step_rule *rule = &probe->field->steps.rule;
    double bin_km = rule->radius_km / BINS_PER_RADIUS;
    *width_km = NAN;
    if (!(flow->flow_ms > 0))
        return DC_OK;
    DC_TRY(dc_probe_near(probe, bearing.point, MOST_HALF_WIDTH * rule->radius_km));
    struct dc_integral bins[2 * HALF_BINS + 1] = {{0, 0}}, *axis = bins + HALF_BINS;
    for (size_t i = 0; i < probe->near_count; i++) {
        const struct dc_step *step = dc_probe_step(probe, i);
        struct dc_vector offset = dc_step_offset(step, bearing.point);
        if (fabs(dc_dot(offset, bearing.ahead)) > rule->radius_km)
            continue;
        long bin = lround(dc_dot(offset, bearing.left) / bin_km);
        double weight = dc_step_weight(probe->field, step);
        if (labs(bin) <= HALF_BINS) {
            axis[bin].sum += weight * dc_dot(dc_widen(step->move), bearing.ahead);
            axis[bin].weight += weight * step->duration_s;
        }
    }
    int blur = (int)ceil(half_strip_km(rule, (double)flow->n_drifters) / bin_km * 0.75);
    *width_km = bin_km * (half_way_out(axis, 1, blur, flow->flow_ms / 2) +
                          half_way_out(axis, -1, blur, flow->flow_ms / 2));
    return DC_OK;
}
