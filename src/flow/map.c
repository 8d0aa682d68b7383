#include "flow/map.h"

#include "base/memory.h"
#include "flow/compare.h"
#include "flow/currents.h"
#include "flow/measure.h"
#include "flow/pathways.h"

/* In radii. Drifters that follow a longer center are a lucky few, and a shorter one is followed
 * even by those that cross it. */
static const double CENTER_LENGTH = 4;

struct mapping {
    const struct dc_map_request *request;
    struct dc_flow_map *map;
    struct dc_loop loop;
    double radius_km;
    /* With several groups, or one that has a name, the last is all of them together. */
    struct dc_group *groups;
    size_t group_count, field_count;
    struct dc_steps pooled;
    struct dc_drawn drawn; /* on the centers */
    size_t *sources;       /* of each center: the group that it was fitted to, or `group_count` */
    size_t source_capacity, flow_capacity, given_count;
};

static enum dc_status start_group(struct mapping *mapping, struct dc_steps steps, const char *name,
                                  struct dc_error *error)
{
    struct dc_group *group = &mapping->groups[mapping->field_count++];
    group->name = name;
    group->probes = dc_alloc_zero((size_t)mapping->loop.threads, sizeof *group->probes);
    DC_TRY(DC_ALLOCATED(group->probes));
    DC_TRY(dc_flow_field_make(&group->field, steps, mapping->request->start_s));
    for (int worker = 0; worker < mapping->loop.threads; worker++)
        group->probes[worker].field = &group->field;
    const struct dc_cover_options *options = mapping->request->options;
    DC_TRY(dc_test_make(&group->test, group->probes, options->false_rate, mapping->loop, error));
    if (options->is_selected_by_end)
        group->test.is_untested = group->test.keeps_all = true;
    return DC_OK;
}

static enum dc_status start_groups(struct mapping *mapping, struct dc_steps *sample,
                                   struct dc_error *error)
{
    const char *const *names = mapping->request->group_names;
    size_t step_count = dc_steps_count(sample);
    size_t most = step_count > 0 ? dc_steps_at(sample, step_count - 1)->group + 1U : 1;
    mapping->groups = dc_alloc_zero(most + 1, sizeof *mapping->groups);
    mapping->map->group_names = dc_alloc(most, sizeof *mapping->map->group_names);
    DC_TRY(DC_ALLOCATED(mapping->groups && mapping->map->group_names));
    if (names)
        DC_TRY(dc_steps_pool(sample, &mapping->pooled));
    for (size_t number = 0; names && number < most; number++) {
        struct dc_steps steps = dc_steps_of_group(sample, number);
        if (steps.records.size == 0)
            continue;
        mapping->map->group_names[mapping->group_count++] = names[number];
        DC_TRY(start_group(mapping, steps, names[number], error));
    }
    mapping->map->currents.group_names = mapping->map->group_names;
    mapping->map->currents.group_count = mapping->group_count;
    mapping->group_count += !names;
    DC_TRY(start_group(mapping, names ? mapping->pooled : *sample, NULL, error));
    for (size_t number = 0; number < mapping->group_count; number++) {
        mapping->map->is_too_thin |= mapping->groups[number].test.is_untested;
        mapping->map->passing_places += mapping->groups[number].test.passing_places;
    }
    return DC_OK;
}

/* Whether most of a line runs beside the centers of other groups, or the given ones. */
static bool is_drawn(const struct mapping *mapping, struct dc_path line, size_t source)
{
    struct dc_stations stations = dc_stations_along(line, mapping->radius_km / 2);
    size_t beside = 0;
    for (struct dc_bearing at; dc_stations_next(&stations, &at);)
        beside +=
            dc_drawn_beside(&mapping->drawn, (struct dc_waypoint){at, source, 0, 0, 0}, 0) != NULL;
    return 2 * beside > stations.count;
}

static enum dc_status add_center(struct mapping *mapping, struct dc_path line, size_t source,
                                 int64_t current_id, bool is_untested)
{
    struct dc_flow_map *map = mapping->map;
    size_t center = map->centers.count;
    if (source < mapping->group_count && is_drawn(mapping, line, source))
        return DC_OK;
    DC_TRY(DC_RESERVE(map->flows, mapping->flow_capacity, center + 1));
    DC_TRY(DC_RESERVE(mapping->sources, mapping->source_capacity, center + 1));
    DC_TRY(dc_curves_add(&map->centers, line.points, line.count));
    mapping->sources[center] = source;
    map->flows[center] = dc_no_center_flow();
    map->flows[center].current_id = current_id;
    map->flows[center].untested = is_untested;
    struct dc_stations stations = dc_stations_along(line, mapping->radius_km / 2);
    for (struct dc_bearing at; dc_stations_next(&stations, &at);)
        DC_TRY(dc_drawn_add(&mapping->drawn, (struct dc_waypoint){at, source, 0, 0, 0}));
    return DC_OK;
}

/* Cuts the current of the pieces from `first` to `last` into centers of equal length. */
static enum dc_status add_current(struct mapping *mapping, const struct dc_current_piece *first,
                                  const struct dc_current_piece *last, struct dc_curves *center)
{
    size_t dim = center->dim, source = 0, most_edges = mapping->request->options->max_edges;
    while (mapping->groups[source].name != first->group_name)
        source++;
    size_t strides =
        (size_t)(last->vertices_km - first->vertices_km) / dim + last->vertex_count - 1;
    /* One straight edge cannot follow as long a curve. */
    double radii = fmin(CENTER_LENGTH, 1.5 + (double)most_edges);
    size_t count = (size_t)fmax(round((double)strides / DC_STRIDES_PER_RADIUS / radii), 1);
    size_t edges = DC_MIN(most_edges, (strides / count + 1) / 2);
    for (size_t i = 0; i < count; i++) {
        center->count = 0;
        double *points = dc_curves_add_blank(center, edges + 1);
        for (size_t k = 0; points && k <= edges; k++)
            dc_curve_point_at(first->vertices_km, dim,
                              (double)(strides * (i * edges + k)) / (double)(count * edges),
                              points + k * dim);
        DC_TRY(DC_ALLOCATED(points));
        DC_TRY(
            add_center(mapping, dc_path_of(center, 0), source, first->current_id, first->untested));
    }
    return DC_OK;
}

static enum dc_status add_currents(struct mapping *mapping, struct dc_error *error)
{
    struct dc_flow_map *map = mapping->map;
    DC_TRY(dc_currents_find(mapping->groups, mapping->group_count,
                            mapping->request->options->min_span, mapping->loop, &map->lines,
                            &map->currents, error));
    const struct dc_current_piece *pieces = map->currents.pieces;
    struct dc_curves center = {.dim = map->centers.dim};
    enum dc_status status = DC_OK;
    /* Where groups share a route, one that could test it gives the center. */
    for (int64_t untested = 0; untested < 2; untested++)
        for (size_t first = 0, last = 0; status == DC_OK && last < map->currents.piece_count;
             last++) {
            if (last + 1 < map->currents.piece_count &&
                pieces[last + 1].current_id == pieces[last].current_id)
                continue;
            status = pieces[first].untested != untested
                         ? DC_OK
                         : add_current(mapping, &pieces[first], &pieces[last], &center);
            first = last + 1;
        }
    dc_curves_free(&center);
    return status;
}

/* The groups take turns, so that a small one has its share of the map. */
static enum dc_status add_pathways(struct mapping *mapping, struct dc_error *error)
{
    const struct dc_cover_options *options = mapping->request->options;
    struct dc_flow_map *map = mapping->map;
    struct dc_pathways *found = dc_alloc_zero(mapping->group_count, sizeof *found);
    enum dc_status status = DC_ALLOCATED(found);
    size_t turns = 0;
    for (size_t group = 0; status == DC_OK && group < mapping->group_count; group++) {
        status = dc_pathways_choose(mapping->groups[group].probes, &mapping->groups[group].test,
                                    mapping->request->targets, options, mapping->loop.monitor,
                                    &found[group], error);
        turns = DC_MAX(turns, found[group].lines.count);
        map->rejected += found[group].rejected;
    }
    for (size_t turn = 0; status == DC_OK && turn < turns; turn++)
        for (size_t group = 0; group < mapping->group_count; group++)
            if (turn < found[group].lines.count && map->centers.count < options->max_centers)
                DC_THEN(status, add_center(mapping, dc_path_of(&found[group].lines, turn), group,
                                           -1, turn >= found[group].tested));
    for (size_t group = 0; found && group < mapping->group_count; group++)
        dc_curves_free(&found[group].lines);
    free(found);
    return status;
}

/* A center is tested and measured alike whether it was found or given. */
static enum dc_status judge_center(void *context, size_t center, int worker, struct dc_error *error)
{
    (void)error;
    const struct mapping *mapping = context;
    const struct dc_flow_map *map = mapping->map;
    struct dc_path line = dc_path_of(&map->centers, center);
    struct dc_center_flow *own = &map->flows[center];
    size_t source = DC_MIN(mapping->sources[center], mapping->field_count - 1);
    struct dc_probe *probe = &mapping->groups[source].probes[worker];
    struct dc_verdict verdict;
    DC_TRY(dc_verdict_of_line(probe, &mapping->groups[source].test, line, &verdict));
    DC_TRY(dc_measure_flow(probe, line, INFINITY, &own->flow));
    own->is_measured = true;
    own->p_value = dc_verdict_p_value(verdict);
    if (center < mapping->given_count)
        own->untested |= !verdict.is_testable;
    size_t count = map->currents.group_count;
    struct dc_group_flow *rows = map->currents.group_flows + center * count;
    DC_TRY(dc_measure_groups(mapping->groups, count, worker, line, rows));
    own->p_differ = dc_differing_p_value(rows, count, center >= mapping->given_count);
    return DC_OK;
}

static enum dc_status make(struct mapping *mapping, struct dc_steps *sample, struct dc_error *error)
{
    const struct dc_cover_options *options = mapping->request->options;
    struct dc_flow_map *map = mapping->map;
    DC_TRY(start_groups(mapping, sample, error));
    for (size_t center = 0; options->given && center < options->given->count; center++)
        DC_TRY(add_center(mapping, dc_path_of(options->given, center), mapping->group_count, -1,
                          mapping->groups[mapping->field_count - 1].test.is_untested));
    if (options->currents)
        DC_TRY(add_currents(mapping, error));
    if (options->pathways)
        DC_TRY(add_pathways(mapping, error));
    struct dc_currents *currents = &map->currents;
    currents->group_flow_count = map->centers.count * currents->group_count;
    currents->group_flows = dc_alloc(currents->group_flow_count, sizeof *currents->group_flows);
    DC_TRY(DC_ALLOCATED(currents->group_flows));
    DC_TRY(dc_parallel_for(mapping->loop, map->centers.count, judge_center, mapping, error));
    for (size_t center = 0; center < map->centers.count; center++)
        map->untested += (size_t)map->flows[center].untested;
    return !mapping->request->group_names
               ? DC_OK
               : dc_mark_differing(map->flows, map->centers.count, options->false_rate);
}

enum dc_status dc_flow_map_make(struct dc_steps *sample, const struct dc_map_request *request,
                                const struct dc_monitor *monitor, struct dc_flow_map *map,
                                struct dc_error *error)
{
    const struct dc_cover_options *options = request->options;
    size_t dim = sample->rule.dim;
    *map = (struct dc_flow_map){.centers.dim = dim, .lines.dim = dim};
    struct mapping mapping = {request,
                              map,
                              {options->threads, monitor, "testing"},
                              sample->rule.radius_km,
                              .drawn = {.dim = dim, .reach_km = sample->rule.radius_km},
                              .given_count = options->given ? options->given->count : 0};
    enum dc_status status = make(&mapping, sample, error);
    for (size_t number = 0; number < mapping.field_count; number++) {
        struct dc_group *group = &mapping.groups[number];
        for (int worker = 0; group->probes && worker < options->threads; worker++)
            dc_probe_free(&group->probes[worker]);
        free(group->probes);
        free(group->field.cells);
        free(group->test.places);
    }
    free(mapping.groups);
    free(mapping.pooled.records.bytes);
    free(mapping.sources);
    dc_drawn_free(&mapping.drawn);
    return status;
}

void dc_flow_map_free(struct dc_flow_map *map)
{
    dc_curves_free(&map->centers);
    dc_curves_free(&map->lines);
    free(map->flows);
    free(map->currents.pieces);
    free(map->currents.junctions);
    free(map->currents.group_flows);
    free(map->group_names);
}
