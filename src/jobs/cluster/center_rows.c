/* The rows of `centers`, and those of `groups` that belong to them. */
#include "jobs/cluster/stages.h"

#include "base/memory.h"
#include "base/random.h"
#include "base/sort.h"

#include <math.h>

/* The median of this many lies within a few percentiles of the true one. */
enum {
    LEAST_KEPT = 1000
};

/* Gives each center room for at most `most` of its subtrajectories. Returns the room of all. */
static size_t share_out(struct dc_passages *passages, const struct dc_center_order *order,
                        uint64_t most)
{
    size_t total = 0;
    for (size_t center = 0; center < order->center_count; center++) {
        uint64_t count = order->centers[center].subtrajectories;
        uint64_t stride = DC_MAX((count + most - 1) / most, 1);
        passages->centers[center] = (struct dc_center_passages){.stride = stride, .first = total};
        total += (size_t)((count + stride - 1) / stride);
    }
    return total;
}

enum dc_status dc_passages_start(struct dc_passages *passages,
                                 const struct dc_clustering *clustering, bool has_ages)
{
    const struct dc_center_order *order = &clustering->order;
    size_t carried_count = dc_archive_carried_count(clustering->reading.archive);
    *passages = (struct dc_passages){
        .centers = dc_alloc(order->center_count, sizeof *passages->centers),
        .integrals = dc_alloc_zero(order->center_count * carried_count, sizeof(struct dc_integral)),
        .carried_count = carried_count};
    DC_TRY(DC_ALLOCATED(passages->centers && passages->integrals));
    uint64_t most = order->subtrajectory_count + 1;
    size_t total = share_out(passages, order, most);
    while (total > clustering->plan.passes->options.most_held_rows &&
           most / 2 >= 2 * (uint64_t)LEAST_KEPT)
        total = share_out(passages, order, most /= 2);
    passages->days = dc_alloc(total, sizeof(double));
    passages->speeds_ms = dc_alloc(total, sizeof(double));
    passages->ages_days = has_ages ? dc_alloc(total, sizeof(double)) : NULL;
    return DC_ALLOCATED(passages->days && passages->speeds_ms &&
                        (passages->ages_days || !has_ages));
}

void dc_passages_add(struct dc_passages *passages, const struct dc_track_row *row,
                     const struct dc_integral *integrals)
{
    size_t center = (size_t)row->center_id - 1;
    for (size_t k = 0; k < passages->carried_count; k++) {
        struct dc_integral *total = &passages->integrals[center * passages->carried_count + k];
        total->sum += integrals[k].sum;
        total->weight += integrals[k].weight;
    }
    struct dc_center_passages *own = &passages->centers[center];
    uint64_t seen = own->seen++;
    if (own->stride > 1 && seen % own->stride != dc_hash(center, seen / own->stride) % own->stride)
        return;
    size_t at = own->first + own->count++;
    double duration_s = row->duration_s;
    passages->days[at] = duration_s / DC_DAY_S;
    passages->speeds_ms[at] = duration_s > 0 ? 1000 * row->length_km / duration_s : INFINITY;
    if (passages->ages_days)
        passages->ages_days[at] = row->age_s / DC_DAY_S;
}

void dc_passages_free(struct dc_passages *passages)
{
    free(passages->centers);
    free(passages->days);
    free(passages->speeds_ms);
    free(passages->ages_days);
    free(passages->integrals);
}

struct centers {
    const struct dc_clustering *clustering;
    const struct dc_passages *passages;
    struct dc_center_row *rows;
};

struct dc_center_row dc_center_row_of_shape(const double *vertices_km, size_t vertex_count,
                                            size_t dim, double radius_km)
{
    double span_km = dc_curve_span(vertices_km, vertex_count, dim);
    return (struct dc_center_row){
        .is_patch = span_km < radius_km,
        .n_edges = (int64_t)vertex_count - 1,
        .length_km = dc_curve_length(vertices_km, vertex_count, dim),
        .span_km = span_km,
        .flow = dc_no_center_flow(),
        .vertex_count = vertex_count,
        .vertices_km = vertices_km,
    };
}

static void describe_passages(const struct dc_passages *passages, size_t center,
                              struct dc_center_row *row)
{
    size_t first = passages->centers[center].first, count = passages->centers[center].count;
    double *days = passages->days + first, *speeds_ms = passages->speeds_ms + first;
    row->days = dc_quantile(days, count, 0.5);
    row->days_p10 = dc_quantile(days, count, 0.1);
    row->days_p90 = dc_quantile(days, count, 0.9);
    row->drift_ms = row->days > 0 ? 1000 * row->length_km / (row->days * DC_DAY_S) : NAN;
    row->age_days =
        passages->ages_days ? dc_quantile(passages->ages_days + first, count, 0.5) : NAN;

    /* A subtrajectory that takes no time has no speed. */
    size_t timed = 0;
    for (size_t i = 0; i < count; i++)
        if (!isinf(speeds_ms[i]))
            speeds_ms[timed++] = speeds_ms[i];
    row->speed_ms = dc_quantile(speeds_ms, timed, 0.5);

    for (size_t k = 0, carried = passages->carried_count; k < carried; k++)
        row->flow.flow.means[k] = dc_integral_mean(passages->integrals[center * carried + k]);
}

static enum dc_status fill_row(void *context, size_t center, int thread, struct dc_error *error)
{
    (void)thread, (void)error;
    const struct centers *all = context;
    const struct dc_curves *centers = &all->clustering->plan.passes->cover.centers;
    const struct dc_ordered_center *ordered = &all->clustering->order.centers[center];
    struct dc_center_row *row = &all->rows[center];
    *row = dc_center_row_of_shape(dc_curves_points(centers, ordered->center),
                                  dc_curves_size(centers, ordered->center), centers->dim,
                                  all->clustering->settings.radius_km);
    row->center_id = (int64_t)center + 1;
    row->n_subtraj = (int64_t)ordered->subtrajectories;
    row->n_drifters = (int64_t)ordered->drifters;
    row->cover_km = ordered->covered_length;
    row->cum_frac = ordered->cumulative_share;
    if (ordered->center < all->clustering->settings.given.count)
        row->source_id = all->clustering->settings.source_ids[ordered->center];
    const struct dc_matches *matches = &all->clustering->matches;
    row->n_passing = matches->passing ? (int64_t)matches->passing[ordered->center] : -1;
    row->n_against = matches->passing ? (int64_t)matches->against[ordered->center] : -1;
    if (matches->passing)
        row->flow = all->clustering->map.flows[ordered->center];
    describe_passages(all->passages, center, row);
    return DC_OK;
}

enum dc_status dc_center_rows_make(const struct dc_clustering *clustering,
                                   const struct dc_passages *passages, struct dc_center_row **rows,
                                   struct dc_error *error)
{
    size_t count = clustering->order.center_count;
    *rows = dc_alloc(count, sizeof **rows);
    DC_TRY(DC_ALLOCATED(*rows));
    return dc_parallel_for((struct dc_loop){.threads = clustering->workers.count}, count, fill_row,
                           &(struct centers){clustering, passages, *rows}, error);
}

/* Keeps the report's list of the largest differences in order. */
static enum dc_status note_difference(const struct dc_clustering *clustering,
                                      const struct dc_center_row *row,
                                      const struct dc_group_flow *groups, struct dc_error *error)
{
    struct dc_cluster_report *report = clustering->report;
    struct dc_projection *projection = clustering->workers.each[0].projection;
    struct dc_difference own = {row->center_id, .flows_ms = {-INFINITY, INFINITY}};
    for (size_t group = 0; group < report->group_count; group++)
        for (size_t end = 0; end < 2; end++)
            if (end == 0 ? groups[group].flow.flow_ms > own.flows_ms[0]
                         : groups[group].flow.flow_ms < own.flows_ms[1]) {
                own.flows_ms[end] = groups[group].flow.flow_ms;
                own.groups[end] = group;
            }
    double middle_km[3];
    dc_curve_point_at(row->vertices_km, dc_projection_dimension(projection),
                      (double)row->n_edges / 2, middle_km);
    DC_TRY(dc_projection_inverse(projection, 1, middle_km, &own.lon_deg, &own.lat_deg, error));
    struct dc_difference *list = report->differences;
    size_t place = report->difference_count, room = DC_COUNT(report->differences);
    for (; place > 0 && own.flows_ms[0] - own.flows_ms[1] >
                            list[place - 1].flows_ms[0] - list[place - 1].flows_ms[1];
         place--)
        if (place < room)
            list[place] = list[place - 1];
    if (place < room)
        list[place] = own;
    report->differing++;
    report->difference_count = DC_MIN(report->differing, room);
    return DC_OK;
}

enum dc_status dc_group_rows_make(const struct dc_clustering *clustering,
                                  const struct dc_center_row *centers, struct dc_currents *currents,
                                  struct dc_error *error)
{
    const struct dc_currents *found = &clustering->map.currents;
    const struct dc_center_order *order = &clustering->order;
    struct dc_cluster_report *report = clustering->report;
    size_t count = found->group_count;
    *currents = *found;
    currents->group_flow_count = order->center_count * count;
    currents->group_flows = dc_alloc(currents->group_flow_count, sizeof *currents->group_flows);
    report->groups = dc_alloc_zero(count, sizeof *report->groups);
    DC_TRY(DC_ALLOCATED(currents->group_flows && report->groups));
    for (size_t group = 0; group < count; group++) {
        report->groups[report->group_count++] = dc_text_copy(found->group_names[group]);
        DC_TRY(DC_ALLOCATED(report->groups[group]));
    }
    for (size_t center = 0; count > 0 && center < order->center_count; center++) {
        struct dc_group_flow *rows = currents->group_flows + center * count;
        for (size_t group = 0; group < count; group++) {
            rows[group] = found->group_flows[order->centers[center].center * count + group];
            rows[group].center_id = (int64_t)center + 1;
        }
        if (centers[center].flow.differs == 1)
            DC_TRY(note_difference(clustering, &centers[center], rows, error));
    }
    return DC_OK;
}
