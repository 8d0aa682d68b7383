#include "flow/currents/currents.h"

#include "base/memory.h"
#include "flow/currents/fork.h"
#include "flow/measure.h"

struct finding {
    struct dc_group *groups;
    struct dc_traced traced;
    struct dc_currents *currents;
    size_t *groups_of_lines, line_capacity, piece_capacity;
    int64_t *ids; /* of each line */
};

static struct dc_polyline line_of_piece(const struct dc_current_piece *piece, size_t dim)
{
    return (struct dc_polyline){piece->vertices_km, piece->vertex_count, dim};
}

/* Until the currents are numbered, a piece's current_id is the place of its line. */
static enum dc_status cut_line(struct finding *finding, size_t number)
{
    struct dc_currents *currents = finding->currents;
    struct dc_polyline line = dc_polyline_of(&finding->traced.lines, number);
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
    struct dc_polyline line = line_of_piece(piece, finding->traced.lines.dim);
    DC_TRY(dc_measure_flow(probe, line, INFINITY, &piece->flow));
    return dc_measure_width(probe, dc_polyline_bearing(line, line.count / 2), &piece->flow,
                            &piece->width_km);
}

static int compare_pieces(const void *left, const void *right)
{
    const struct dc_current_piece *a = left, *b = right;
    return a->current_id != b->current_id ? (a->current_id > b->current_id ? 1 : -1)
                                          : (a->km > b->km) - (a->km < b->km);
}

/* A current's strength is the square of its speed summed along it, as its energy is. */
static enum dc_status number_by_strength(struct finding *finding)
{
    struct dc_currents *currents = finding->currents;
    struct dc_keyed *order = dc_alloc(2 * currents->count, sizeof *order);
    finding->ids = dc_alloc(currents->count, sizeof *finding->ids);
    struct dc_current_piece *piece = currents->pieces, *end = piece + currents->piece_count;
    for (size_t line = 0; order && line < currents->count; line++) {
        double strength = 0;
        for (; piece < end && piece->current_id == (int64_t)line; piece++)
            strength += pow(fmax(piece->flow.flow_ms, 0), 2) * (double)(piece->vertex_count - 1);
        order[line] = (struct dc_keyed){dc_key_of(-strength), line};
    }
    enum dc_status status = DC_ALLOCATED(order && finding->ids);
    if (status == DC_OK) {
        dc_sort_keyed(order, order + currents->count, currents->count);
        for (size_t rank = 0; rank < currents->count; rank++)
            finding->ids[order[rank].value] = (int64_t)rank + 1;
        for (piece = currents->pieces; piece < end; piece++)
            piece->current_id = finding->ids[piece->current_id];
        qsort(currents->pieces, currents->piece_count, sizeof *piece, compare_pieces);
    }
    free(order);
    return status;
}

static enum dc_status describe_junction(void *context, size_t index, int worker,
                                        struct dc_error *error)
{
    (void)error;
    const struct finding *finding = context;
    struct dc_meeting meeting = finding->traced.meetings[index];
    const struct dc_group *group = &finding->groups[finding->groups_of_lines[meeting.line]];
    struct dc_polyline other = dc_polyline_of(&finding->traced.lines, meeting.other);
    struct dc_junction *junction = &finding->currents->junctions[index];
    *junction = (struct dc_junction){meeting.is_fork ? "fork" : "join",
                                     group->name,
                                     finding->ids[meeting.is_fork ? meeting.other : meeting.line],
                                     finding->ids[meeting.is_fork ? meeting.line : meeting.other],
                                     NAN,
                                     NAN,
                                     NAN,
                                     {0}};
    dc_vector_store(dc_polyline_vertex(other, meeting.vertex), other.dim, junction->point_km);
    return !meeting.is_fork
               ? DC_OK
               : dc_fork_shares(&group->probes[worker], other, meeting.vertex,
                                dc_polyline_of(&finding->traced.lines, meeting.line), junction);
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
