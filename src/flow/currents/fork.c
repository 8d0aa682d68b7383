/* There is a gate on the trunk before the fork, and one on each line where they have parted. Each
 * drifter that passes the first counts for the next gate that it passes. */
#include "flow/currents/fork.h"

#include "base/memory.h"
#include "flow/currents/trace.h"
#include "flow/statistics.h"

/* A drifter that takes more than this many times the steps of the direct way has left the current
 * and come back. */
static const double MOST_DETOUR = 3;

/* A gate reaches over the flanks of its line. A narrower one would lose more of the drifters on a
 * slow branch, which have longer to stray. */
static const double GATE_RADII = 2;

enum gate {
    BEFORE,
    TRUNK,
    BRANCH,
    GATES
};

/* Passages sort by drifter and step. Their value is the step's index times GATES, plus the gate. */
struct passages {
    struct dc_keyed *items;
    size_t count, capacity;
};

static enum dc_status pass_gate(struct dc_probe *probe, struct dc_bearing at, double half_km,
                                enum gate gate, struct passages *passages)
{
    double radius_km = probe->field->steps.rule.radius_km;
    DC_TRY(dc_probe_near(probe, at.point, half_km + DC_STEP_RADII * radius_km));
    DC_TRY(
        DC_RESERVE(passages->items, passages->capacity, 2 * (passages->count + probe->near_count)));
    for (size_t i = 0; i < probe->near_count; i++) {
        const struct dc_step *step = dc_probe_step(probe, i);
        struct dc_vector offset = dc_minus(step->start, at.point);
        if (fabs(dc_dot(offset, at.ahead)) < DC_STEP_RADII * radius_km &&
            fabs(dc_dot(offset, at.left)) < half_km && dc_dot(dc_widen(step->move), at.ahead) > 0)
            passages->items[passages->count++] =
                (struct dc_keyed){dc_step_order(step), (size_t)probe->near[i] * GATES + gate};
    }
    return DC_OK;
}

static void tally_choices(struct dc_probe *probe, const struct passages *passages,
                          double most_steps)
{
    const struct dc_steps *steps = &probe->field->steps;
    dc_tallies_clear(probe);
    for (const struct dc_keyed *to = passages->items + 1; to < passages->items + passages->count;
         to++) {
        const struct dc_step *before = dc_steps_at(steps, to[-1].value / GATES),
                             *after = dc_steps_at(steps, to->value / GATES);
        if (to[-1].value % GATES != BEFORE || to->value % GATES == BEFORE ||
            (double)(to->key - to[-1].key) > most_steps ||
            probe->tallies[DC_DRIFTER].places[before->units[DC_DRIFTER]] > 0)
            continue;
        /* A drifter is in the sample at both gates as often as at the more crowded one. */
        double weight = fmaxf(before->stands_for, after->stands_for);
        for (enum dc_unit kind = 0; kind < DC_UNIT_KINDS; kind++)
            dc_tally(probe, kind, before, weight, to->value % GATES == BRANCH ? weight : 0, 0);
    }
}

/* Wilson's (1927) bounds, for as many independent drifters as would vary like the parties or the
 * periods (Korn and Graubard 1998). */
static void bound_share(const struct dc_probe *probe, struct dc_junction *junction)
{
    const struct dc_tally *tally = &probe->tallies[DC_DRIFTER];
    double weight = 0, taken = 0, count = dc_tally_units(tally);
    for (const struct dc_unit_sum *sum = tally->sums; sum < tally->sums + tally->count; sum++) {
        weight += sum->weight;
        taken += sum->values[0];
    }
    double share = junction->share = weight > 0 ? taken / weight : NAN;
    for (tally++; tally < probe->tallies + DC_UNIT_KINDS; tally++) {
        double units = dc_tally_units(tally), variance = 0;
        if (tally->count < 2)
            return;
        for (const struct dc_unit_sum *sum = tally->sums; sum < tally->sums + tally->count; sum++)
            variance += pow((sum->values[0] - share * sum->weight) / (weight - sum->weight), 2);
        variance *= pow(dc_t_of_z(DC_Z_95, fmax(units - 1, 1)) / DC_Z_95, 2);
        count = fmin(count, variance > 0 ? share * (1 - share) / variance : units);
    }
    double added = DC_Z_95 * DC_Z_95 / count, middle = (share + added / 2) / (1 + added);
    double margin = sqrt(added * (share * (1 - share) + added / 4)) / (1 + added);
    junction->share_low = fmax(fmin(middle - margin, share), 0);
    junction->share_high = fmin(fmax(middle + margin, share), 1);
}

enum dc_status dc_fork_shares(struct dc_probe *probe, struct dc_polyline trunk, size_t vertex,
                              struct dc_polyline branch, struct dc_junction *junction)
{
    double radius_km = probe->field->steps.rule.radius_km;
    size_t strides = 0, most = DC_MIN(trunk.count - vertex, branch.count);
    while (strides < most &&
           dc_apart(dc_polyline_vertex(trunk, vertex + strides),
                    dc_polyline_vertex(branch, strides)) < 2 * GATE_RADII * radius_km)
        strides++;
    strides = DC_MIN(strides, most - 1);
    struct dc_bearing gates[GATES] = {
        dc_polyline_bearing(trunk, vertex - DC_MIN(vertex, DC_STRIDES_PER_RADIUS)),
        dc_polyline_bearing(trunk, vertex + strides), dc_polyline_bearing(branch, strides)};
    double half_km =
        fmin(dc_apart(gates[TRUNK].point, gates[BRANCH].point) / 2, GATE_RADII * radius_km);
    if (half_km < radius_km)
        return DC_OK;
    struct passages passages = {0};
    enum dc_status status = DC_OK;
    for (enum gate gate = 0; gate < GATES && status == DC_OK; gate++)
        status = pass_gate(probe, gates[gate], half_km, gate, &passages);
    if (status == DC_OK && passages.count > 0) {
        dc_sort_keyed(passages.items, passages.items + passages.count, passages.count);
        double way_radii = 1 + (double)strides / DC_STRIDES_PER_RADIUS;
        tally_choices(probe, &passages, MOST_DETOUR * way_radii / DC_STEP_RADII);
        bound_share(probe, junction);
    }
    free(passages.items);
    return status;
}
