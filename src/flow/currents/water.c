#include "flow/currents/water.h"

#include "base/memory.h"

/* The flow is smoothed over as few radii, within these bounds, as give its heading to within this
 * many radians. So a thinly sampled gyre is smoothed more than a crowded one, or than a jet. */
static const double LEAST_KERNEL = 0.7, MOST_KERNEL = 2, HEADING_ERROR = 0.12;

/* A stride goes this far towards faster water. At twice as much it would overshoot the axis of a
 * jet that is much narrower than the kernel. */
static const double PULL = 0.5;

/* In standard deviations from the middle of the drifters' tracks: a line is led back within the
 * first, and ends beyond the second. A straight coast lies at about 1.4. */
static const double INSIDE = 0.5, OUTSIDE = 1.2;

struct spread {
    double weight, sum, squares;
};

static void spread_add(struct spread *spread, double weight, double value)
{
    spread->weight += weight;
    spread->sum += weight * value;
    spread->squares += weight * value * value;
}

static double spread_mean(struct spread spread)
{
    return spread.sum / spread.weight;
}

static double spread_deviation(struct spread spread)
{
    return sqrt(fmax(spread.squares / spread.weight - pow(spread_mean(spread), 2), 0));
}

/* The kernel is the square of this. */
static double room_at(struct dc_vector offset, double kernel_km)
{
    double room = 1 - dc_dot(offset, offset) / (kernel_km * kernel_km);
    return DC_MAX(room, 0);
}

/* Boundary currents are fastest at the coast, and the smoothed flow is faster still on land. So a
 * line goes towards faster water only while it stays among the drifters. */
static void look_aside(struct dc_probe *probe, double moved_km, struct dc_water *water)
{
    struct dc_bearing at = water->bearing;
    struct spread across = {0, 0, 0}, along = {0, 0, 0};
    dc_tallies_clear(probe);
    for (size_t i = 0; i < probe->near_count; i++) {
        const struct dc_step *step = dc_probe_step(probe, i);
        struct dc_vector offset = dc_step_offset(step, at.point), move = dc_widen(step->move);
        double room = room_at(offset, water->kernel_km);
        if (room == 0)
            continue;
        double slope = room * dc_step_weight(probe->field, step), weight = room * slope;
        double left_km = dc_dot(offset, at.left), ahead_km = dc_dot(move, at.ahead);
        dc_tally(probe, DC_DRIFTER, step, room * room, weight * dc_dot(move, at.left) / moved_km,
                 slope * left_km * (ahead_km - water->speed * step->duration_s) / moved_km);
        spread_add(&across, weight * fabs(ahead_km), left_km);
        spread_add(&along, weight * fabs(ahead_km), dc_dot(offset, at.ahead));
    }
    const struct dc_tally *drifters = &probe->tallies[DC_DRIFTER];
    struct spread turn = {0, 0, 0}, faster = {0, 0, 0};
    for (size_t i = 0; i < drifters->count; i++) {
        spread_add(&turn, 1, drifters->sums[i].values[0]);
        spread_add(&faster, 1, drifters->sums[i].values[1]);
    }
    /* A few drifters agree by chance. */
    water->heading_error = hypot(sqrt(turn.squares), 0.5 / dc_tally_units(drifters));
    /* As much of the slope as chance would give is left out (James and Stein 1961). */
    double faster_km = faster.sum * faster.sum > faster.squares
                           ? PULL * (faster.sum - faster.squares / faster.sum)
                           : 0;
    /* The tracks of a few drifters may have no spread across the flow. */
    double middle_km = spread_mean(across), slack_km = probe->field->steps.rule.radius_km / 8;
    water->aside_km =
        middle_km + dc_clamp(faster_km - middle_km, INSIDE * spread_deviation(across));
    water->is_sea = fabs(middle_km) < OUTSIDE * spread_deviation(across) + slack_km &&
                    fabs(spread_mean(along)) < OUTSIDE * spread_deviation(along);
}

enum dc_status dc_water_at(struct dc_probe *probe, struct dc_vector point, struct dc_water *water)
{
    const struct dc_step_rule *rule = &probe->field->steps.rule;
    double kernel_km = water->kernel_km;
    DC_TRY(dc_probe_near(probe, point, kernel_km + DC_STEP_RADII * rule->radius_km));
    struct dc_vector moved = {0, 0, 0}, up = dc_unit(point);
    struct spread height = {0, 0, 0}; /* over time */
    for (size_t i = 0; i < probe->near_count; i++) {
        const struct dc_step *step = dc_probe_step(probe, i);
        struct dc_vector offset = dc_step_offset(step, point);
        double room = room_at(offset, kernel_km),
               weight = room * room * dc_step_weight(probe->field, step);
        moved = dc_plus(moved, weight, dc_widen(step->move));
        spread_add(&height, weight * step->duration_s, dc_dot(offset, up));
    }
    /* A stride along a tangent leaves the globe. */
    if (height.weight > 0 && rule->dim > 2)
        point = dc_plus(point, spread_mean(height), up);
    *water =
        (struct dc_water){dc_bearing_at(point, moved, rule->dim), kernel_km, .heading_error = 1};
    double moved_km = dc_dot(moved, water->bearing.ahead);
    if (moved_km > 0) {
        water->speed = moved_km / height.weight;
        look_aside(probe, moved_km, water);
    }
    /* The error falls as the kernel widens. The root damps the change. */
    kernel_km *= sqrt(water->heading_error / HEADING_ERROR);
    water->kernel_km =
        fmax(LEAST_KERNEL * rule->radius_km, fmin(kernel_km, MOST_KERNEL * rule->radius_km));
    return DC_OK;
}
