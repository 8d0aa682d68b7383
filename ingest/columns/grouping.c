/* Measures the steps of a grouping of rows, against those of a finer one. */
#include "ingest/columns/id_check.h"

/* All are guesses, tried on the fleets and lone drifters of tests/ingest/test_ids.c. */
#define NOISE_KM 0.02       /* two GPS fixes of one place may be this far apart */
#define JUMP_KM 25.0        /* and two Argos fixes this far */
#define GAP_S (72 * 3600.0) /* as between tracks */
#define RECENT_ROWS 32      /* how far back a return or a continuation is looked for */

static double distance_km(const double a[3], const double b[3])
{
    double x = a[0] - b[0], y = a[1] - b[1], z = a[2] - b[2];
    return sqrt(x * x + y * y + z * z);
}

struct step {
    double km, s;
};

static struct step step_between(const struct dc_id_grouping *grouping, uint32_t a, uint32_t b)
{
    const struct dc_sampled_row *rows = grouping->rows;
    return (struct step){distance_km(rows[a].point_km, rows[b].point_km),
                         fabs(rows[a].time_s - rows[b].time_s)};
}

static bool is_impossible(struct step step)
{
    return step.km > JUMP_KM && step.km > DC_FASTEST_KMS * step.s;
}

/* Whether a step is both much longer and much faster than another. Length alone would blame the
 * nightly pause of a drifter that reports by day, and speed alone the noise between fixes that come
 * in a burst. */
static bool far_exceeds(struct step step, struct step other)
{
    return step.km > 2 * other.km && step.km * other.s > 2 * other.km * step.s;
}

static bool is_wild(struct step step, struct step other)
{
    return (is_impossible(step) || step.km > 4 * JUMP_KM) && step.km > 5 * other.km;
}

/* Returns how far a row is from where its neighbours would put it at its time. NaN if it lacks
 * one. */
static double residual_km(const struct dc_id_grouping *grouping, uint32_t row)
{
    struct dc_neighbours near = grouping->of[row];
    if (near.before == DC_NO_ROW || near.after == DC_NO_ROW)
        return NAN;
    const struct dc_sampled_row *from = &grouping->rows[near.before];
    const struct dc_sampled_row *to = &grouping->rows[near.after];
    double share = (grouping->rows[row].time_s - from->time_s) / (to->time_s - from->time_s);
    double expected_km[3];
    for (int i = 0; i < 3; i++)
        expected_km[i] = from->point_km[i] + share * (to->point_km[i] - from->point_km[i]);
    return distance_km(grouping->rows[row].point_km, expected_km);
}

static bool is_crooked(const struct dc_id_grouping *grouping, const struct dc_id_grouping *finer,
                       uint32_t row)
{
    return residual_km(grouping, row) > NOISE_KM + 3 * residual_km(finer, row);
}

static uint32_t either(uint32_t preferred, uint32_t other)
{
    return preferred != DC_NO_ROW ? preferred : other;
}

/* Both ends must speak against a step, or else a flag that marks wild fixes would. */
struct dc_cuts dc_id_grouping_cuts(const struct dc_id_grouping *grouping,
                                   const struct dc_id_grouping *finer)
{
    struct dc_cuts cuts = {0};
    for (uint32_t to = 0; to < grouping->count; to++) {
        uint32_t from = grouping->of[to].before;
        if (from == finer->of[to].before)
            continue;
        cuts.all++;
        uint32_t beside_from = either(finer->of[from].after, finer->of[from].before);
        uint32_t beside_to = either(finer->of[to].before, finer->of[to].after);
        if (beside_from == DC_NO_ROW || beside_to == DC_NO_ROW)
            continue;
        cuts.judged++;
        struct step cut = step_between(grouping, from, to);
        struct step own[] = {step_between(grouping, from, beside_from),
                             step_between(grouping, to, beside_to)};
        if (cut.km <= NOISE_KM || own[0].s == 0 || own[1].s == 0)
            continue;
        bool distant = cut.km > JUMP_KM + 10 * fmax(own[0].km, own[1].km);
        cuts.apart += distant && cut.s > GAP_S;
        if (far_exceeds(cut, own[0]) && far_exceeds(cut, own[1])) {
            cuts.far++;
            cuts.moving += own[0].km > 0 && own[1].km > 0 && !is_wild(own[0], own[1]) &&
                           !is_wild(own[1], own[0]);
            cuts.impossible += distant && is_impossible(cut);
        } else if (cut.s == 0) {
            cuts.simultaneous++;
        } else {
            cuts.crooked += is_crooked(grouping, finer, from) && is_crooked(grouping, finer, to);
        }
    }
    return cuts;
}

struct dc_changes dc_id_grouping_changes(const struct dc_id_grouping *grouping,
                                         const struct dc_id_grouping *finer)
{
    struct dc_changes changes = {0};
    struct step usual = {0, 0};
    double steps = (double)dc_id_grouping_steps(finer);
    for (uint32_t to = 0; to < finer->count; to++) {
        struct step own = finer->of[to].before == DC_NO_ROW
                              ? (struct step){0, 0}
                              : step_between(finer, finer->of[to].before, to);
        usual = (struct step){usual.km + own.km / steps, usual.s + own.s / steps};
    }
    for (uint32_t to = 0; steps > 0 && to < grouping->count; to++) {
        uint32_t from = grouping->of[to].before;
        if (from == DC_NO_ROW || from == finer->of[to].before)
            continue;
        struct step step = step_between(grouping, from, to);
        bool is_long = step.s > 4 * usual.s;
        changes.all++;
        changes.paused += is_long && step.s > GAP_S;
        changes.smooth += step.s > 0 && !is_long && !is_impossible(step) &&
                          (step.km * usual.s <= 3 * usual.km * step.s || 3 * step.km <= usual.km);
    }
    return changes;
}

size_t dc_id_grouping_steps(const struct dc_id_grouping *grouping)
{
    size_t steps = 0;
    for (size_t row = 0; row < grouping->count; row++)
        steps += grouping->of[row].before != DC_NO_ROW;
    return steps;
}

size_t dc_id_grouping_zigzags(const struct dc_id_grouping *grouping)
{
    size_t zigzags = 0;
    for (uint32_t row = 0; row < grouping->count; row++) {
        uint32_t earlier = grouping->of[row].before;
        if (earlier == DC_NO_ROW)
            continue;
        struct step step = step_between(grouping, earlier, row);
        bool returns = false;
        for (int i = 0; is_impossible(step) && i < RECENT_ROWS && earlier != DC_NO_ROW; i++) {
            returns |= 3 * step_between(grouping, earlier, row).km < step.km;
            earlier = grouping->of[earlier].before;
        }
        zigzags += returns;
    }
    return zigzags;
}

bool dc_id_grouping_breaks_tracks(const struct dc_id_grouping *grouping)
{
    size_t groups = 0, breaks = 0;
    for (uint32_t row = 0; row < grouping->count; row++) {
        struct dc_neighbours near = grouping->of[row];
        if (near.before != DC_NO_ROW || near.after == DC_NO_ROW)
            continue;
        struct step own = step_between(grouping, row, near.after);
        bool continues = false;
        for (uint32_t end = row > RECENT_ROWS ? row - RECENT_ROWS : 0; end < row; end++) {
            struct step step = step_between(grouping, end, row);
            continues |= grouping->of[end].after == DC_NO_ROW && step.s > 0 && step.km < 2 * own.km;
        }
        groups++;
        breaks += continues;
    }
    return breaks >= 2 && 4 * breaks >= groups;
}

/* This is a sign test at 3.5 standard deviations. A random walk wins about four comparisons in
 * five. */
bool dc_id_grouping_travels(const struct dc_id_grouping *grouping)
{
    double trials = 0, wins = 0;
    for (uint32_t row = 0; row < grouping->count; row++) {
        uint32_t next = grouping->of[row].after, fourth = next;
        for (int i = 1; i < 4 && fourth != DC_NO_ROW; i++)
            fourth = grouping->of[fourth].after;
        if (fourth == DC_NO_ROW)
            continue;
        struct step one = step_between(grouping, row, next);
        trials++;
        wins += one.s > 0 && step_between(grouping, row, fourth).km > one.km;
    }
    return wins > 0.6 * trials && 2 * wins - trials > 3.5 * sqrt(trials);
}
