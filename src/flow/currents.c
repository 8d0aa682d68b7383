#include "flow/currents.h"

#include "base/memory.h"
#include "flow/measure.h"
#include "flow/statistics.h"

/* To see how drifters divide at a fork, there is a gate on the trunk before it, and one on each
 * line where they have parted. A drifter that passes the first counts for the next gate that it
 * passes. */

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

/* `branch` starts at that vertex of `trunk`. Fills in the junction's shares if both lines go on
 * until they are apart, and drifters went by. */
static enum dc_status fork_shares(struct dc_probe *probe, struct dc_path trunk, size_t vertex,
                                  struct dc_path branch, struct dc_junction *junction)
{
    double radius_km = probe->field->steps.rule.radius_km;
    size_t strides = 0, most = DC_MIN(trunk.count - vertex, branch.count);
    while (strides < most && dc_apart(dc_path_vertex(trunk, vertex + strides),
                                      dc_path_vertex(branch, strides)) < 2 * GATE_RADII * radius_km)
        strides++;
    strides = DC_MIN(strides, most - 1);
    struct dc_bearing gates[GATES] = {
        dc_path_bearing(trunk, vertex - DC_MIN(vertex, DC_STRIDES_PER_RADIUS)),
        dc_path_bearing(trunk, vertex + strides), dc_path_bearing(branch, strides)};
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

struct finding {
    struct dc_group *groups;
    struct dc_traced traced;
    struct dc_currents *currents;
    size_t *groups_of_lines, line_capacity, piece_capacity;
    int64_t *ids; /* of each line */
};

static struct dc_path line_of_piece(const struct dc_current_piece *piece, size_t dim)
{
    return (struct dc_path){piece->vertices_km, piece->vertex_count, dim};
}

/* Until the currents are numbered, a piece's current_id is the place of its line. */
static enum dc_status cut_line(struct finding *finding, size_t number)
{
    struct dc_currents *currents = finding->currents;
    struct dc_path line = dc_path_of(&finding->traced.lines, number);
    const struct dc_group *group = &finding->groups[finding->groups_of_lines[number]];
    size_t edges = line.count - 1, count = (edges - 1) / DC_STRIDES_PER_RADIUS + 1;
    DC_TRY(DC_RESERVE(currents->pieces, finding->piece_capacity, currents->piece_count + count));
    double km = 0;
    for (size_t i = 0; i < count; i++) {
        size_t first = edges * i / count, last = edges * (i + 1) / count;
        struct dc_current_piece *piece = &currents->pieces[currents->piece_count++];
        *piece = (struct dc_current_piece){.current_id = (int64_t)number,
                                           .untested = group->test.is_untested,
                                           .group_name = group->name,
                                           .km = km,
                                           .vertex_count = last + 1 - first,
                                           .vertices_km = line.points + first * line.dim};
        km += dc_curve_length(piece->vertices_km, piece->vertex_count, line.dim);
    }
    return DC_OK;
}

static enum dc_status measure_piece(void *context, size_t index, int worker, struct dc_error *error)
{
    (void)error;
    const struct finding *finding = context;
    struct dc_current_piece *piece = &finding->currents->pieces[index];
    struct dc_probe *probe =
        &finding->groups[finding->groups_of_lines[piece->current_id]].probes[worker];
    struct dc_path line = line_of_piece(piece, finding->traced.lines.dim);
    DC_TRY(dc_measure_flow(probe, line, INFINITY, &piece->flow));
    return dc_measure_width(probe, dc_path_bearing(line, line.count / 2), &piece->flow,
                            &piece->width_km);
}

static int compare_pieces(const void *left, const void *right)
{
    const struct dc_current_piece *a = left, *b = right;
    return a->current_id != b->current_id ? DC_ORDER(a->current_id, b->current_id)
                                          : DC_ORDER(a->km, b->km);
}

/* A current's strength is the square of its speed summed along it, as its energy is. */
static enum dc_status number_by_strength(struct finding *finding)
{
    struct dc_currents *currents = finding->currents;
    finding->ids = dc_alloc(currents->count, sizeof *finding->ids);
    DC_TRY(DC_ALLOCATED(finding->ids));
    struct dc_keyed *order = dc_alloc(2 * currents->count, sizeof *order);
    DC_TRY(DC_ALLOCATED(order));
    struct dc_current_piece *piece = currents->pieces, *end = piece + currents->piece_count;
    for (size_t line = 0; line < currents->count; line++) {
        double strength = 0;
        for (; piece < end && piece->current_id == (int64_t)line; piece++)
            strength += pow(fmax(piece->flow.flow_ms, 0), 2) * (double)(piece->vertex_count - 1);
        order[line] = (struct dc_keyed){dc_key_of(-strength), line};
    }
    dc_sort_keyed(order, order + currents->count, currents->count);
    for (size_t rank = 0; rank < currents->count; rank++)
        finding->ids[order[rank].value] = (int64_t)rank + 1;
    free(order);
    for (piece = currents->pieces; piece < end; piece++)
        piece->current_id = finding->ids[piece->current_id];
    qsort(currents->pieces, currents->piece_count, sizeof *piece, compare_pieces);
    return DC_OK;
}

static enum dc_status describe_junction(void *context, size_t index, int worker,
                                        struct dc_error *error)
{
    (void)error;
    const struct finding *finding = context;
    struct dc_meeting meeting = finding->traced.meetings[index];
    const struct dc_group *group = &finding->groups[finding->groups_of_lines[meeting.line]];
    struct dc_path other = dc_path_of(&finding->traced.lines, meeting.other);
    struct dc_junction *junction = &finding->currents->junctions[index];
    *junction = (struct dc_junction){meeting.is_fork ? "fork" : "join",
                                     group->name,
                                     finding->ids[meeting.is_fork ? meeting.other : meeting.line],
                                     finding->ids[meeting.is_fork ? meeting.line : meeting.other],
                                     NAN,
                                     NAN,
                                     NAN,
                                     {0}};
    dc_vector_store(dc_path_vertex(other, meeting.vertex), other.dim, junction->point_km);
    return !meeting.is_fork
               ? DC_OK
               : fork_shares(&group->probes[worker], other, meeting.vertex,
                             dc_path_of(&finding->traced.lines, meeting.line), junction);
}

static enum dc_status find(struct finding *finding, size_t group_count, double least_km,
                           struct dc_loop loop, struct dc_error *error)
{
    struct dc_currents *currents = finding->currents;
    const struct dc_curves *lines = &finding->traced.lines;
    for (size_t number = 0; number < group_count; number++) {
        const struct dc_group *group = &finding->groups[number];
        DC_TRY(dc_trace_currents(group->probes, &group->test, least_km, loop, &finding->traced,
                                 error));
        DC_TRY(DC_RESERVE(finding->groups_of_lines, finding->line_capacity, lines->count));
        while (currents->count < lines->count)
            finding->groups_of_lines[currents->count++] = number;
    }
    if (lines->count == 0)
        return DC_OK;
    for (size_t line = 0; line < lines->count; line++)
        DC_TRY(cut_line(finding, line));
    loop.stage = "measuring";
    DC_TRY(dc_parallel_for(loop, currents->piece_count, measure_piece, finding, error));
    currents->junction_count = finding->traced.meeting_count;
    currents->junctions = dc_alloc(currents->junction_count, sizeof *currents->junctions);
    DC_TRY(DC_ALLOCATED(currents->junctions));
    DC_TRY(number_by_strength(finding));
    return dc_parallel_for(loop, currents->junction_count, describe_junction, finding, error);
}

enum dc_status dc_currents_find(struct dc_group *groups, size_t group_count, double least_km,
                                struct dc_loop loop, struct dc_curves *lines,
                                struct dc_currents *currents, struct dc_error *error)
{
    struct finding finding = {groups, {.lines.dim = lines->dim}, .currents = currents};
    enum dc_status status = find(&finding, group_count, least_km, loop, error);
    *lines = finding.traced.lines;
    free(finding.traced.meetings);
    free(finding.groups_of_lines);
    free(finding.ids);
    return status;
}
