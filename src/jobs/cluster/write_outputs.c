#include "jobs/cluster/write_outputs.h"

#include "base/memory.h"
#include "jobs/cluster/center_rows.h"
#include "jobs/cluster/subtrajectory_rows.h"
#include "jobs/cluster/write_rows.h"
#include "jobs/journeys.h"
#include "jobs/outputs.h"
#include "jobs/run_table.h"

struct writing {
    const struct dc_cluster_job *job;
    const struct dc_reading *reading;
    const struct dc_settings *settings;
    const struct dc_solution *solution;
    struct dc_staging *staging;
    struct dc_cluster_report *report;
    struct dc_result_plan plan;
    struct dc_row_sink sink;
    struct dc_passages passages;
    struct dc_center_row *centers;
    struct dc_currents currents; /* with the groups' rows in the order of the centers */
    char *coastlines;
    struct dc_journey_content journeys; /* all zeros if there are none */
};

static struct dc_result_target target_of(const struct dc_cluster_job *job)
{
    struct dc_result_target target = job->output;
    target.layers =
        (unsigned)DC_COVER_LAYERS |
        (dc_journeys_are_asked(&job->inputs.options->journeys) ? (unsigned)DC_JOURNEY_LAYERS : 0U) |
        (job->cover.currents ? (unsigned)DC_CURRENT_LAYERS : 0U) |
        (job->by ? 1U << DC_LAYER_GROUPS : 0U);
    return target;
}

enum dc_status dc_outputs_check(const struct dc_cluster_job *job, const struct dc_archive *archive,
                                struct dc_error *error)
{
    struct dc_outputs outputs = {target_of(job), job->overwrite, .plot = job->plot,
                                 .basemap = job->basemap};
    return dc_outputs_check_files(&outputs, job->centers, &job->inputs.options->journeys, archive,
                                  error);
}

static enum dc_status create_map(const struct dc_summary *summary, struct dc_map **map)
{
    double lon_deg[4 * DC_SUMMARY_BANDS], lat_deg[4 * DC_SUMMARY_BANDS];
    struct dc_line corners = {0, lon_deg, lat_deg};
    for (size_t corner = 0; corner < DC_COUNT(lon_deg); corner++) {
        struct dc_bbox band = summary->bands[corner / 4].box;
        lon_deg[corners.count] = corner & 1 ? band.east_deg : band.west_deg;
        lat_deg[corners.count] = corner & 2 ? band.north_deg : band.south_deg;
        corners.count += summary->bands[corner / 4].seen;
    }
    struct dc_bbox box = dc_summary_bbox(summary);
    return dc_map_create((double[]){box.west_deg, box.south_deg, box.east_deg, box.north_deg},
                         corners, map);
}

static enum dc_status open_sink(struct writing *writing, struct dc_error *error)
{
    const struct dc_cluster_job *job = writing->job;
    struct dc_row_sink *sink = &writing->sink;
    writing->plan = (struct dc_result_plan){
        .crs = writing->settings->crs,
        .radius_km = writing->settings->radius_km,
        .longest_id_bytes = writing->solution->roster.longest_id_bytes,
    };
    dc_track_rows_count(writing->solution, job->geometry, &writing->plan);
    sink->plan = &writing->plan;
    sink->passages = &writing->passages;
    const struct dc_archive *archive = writing->reading->archive;
    size_t carried = dc_archive_carried_count(archive);
    for (size_t k = 0; k < carried; k++)
        writing->plan.carried[writing->plan.carried_count++] = (struct dc_carried){
            dc_archive_carried_name(archive, k), dc_archive_carried_units(archive, k)};
    bool has_journeys = dc_has_layer(target_of(job).layers, DC_LAYER_JOURNEYS);
    DC_TRY(dc_passages_start(sink->passages, writing->solution, carried, has_journeys));
    if (job->plot)
        DC_TRY(create_map(&writing->report->input.summary, &sink->map));
    return dc_result_writer_create(target_of(job), sink->plan, writing->staging, &sink->writer,
                                   error);
}

static void complete_report(const struct writing *writing)
{
    const struct dc_solution *solution = writing->solution;
    struct dc_cluster_report *report = writing->report;
    report->radius_km = writing->settings->radius_km;
    report->cover = solution->plan.passes->options;
    report->cover.given = NULL;
    report->cover.comm = NULL;
    report->cover.storage.folder = NULL;
    report->centers = solution->order.center_count;
    for (size_t center = 0; center < report->centers; center++)
        report->patches += writing->centers[center].is_patch;
    report->given_centers = writing->settings->given.count;
    report->subtrajectories = solution->order.subtrajectory_count;
    report->uncovered = solution->order.gap_count;
    report->covered_fraction = solution->order.covered_share;
    report->rejected = solution->map.rejected;
    report->untested =
        solution->map.untested > 0 && solution->map.untested == solution->map.centers.count;
    report->currents = solution->map.currents.count;
    report->lower_bound = solution->plan.passes->cover.lower_bound;
}

/* Keeps the report's list of the largest differences in order. */
static enum dc_status note_difference(struct writing *writing, struct dc_projection *projection,
                                      size_t center, struct dc_error *error)
{
    struct dc_cluster_report *report = writing->report;
    const struct dc_center_row *row = &writing->centers[center];
    const struct dc_group_flow *groups =
        writing->currents.group_flows + center * report->group_count;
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

static enum dc_status compare_groups(struct writing *writing, struct dc_projection *projection,
                                     struct dc_error *error)
{
    const struct dc_currents *found = &writing->solution->map.currents;
    struct dc_cluster_report *report = writing->report;
    size_t count = found->group_count;
    writing->currents = *found;
    writing->currents.group_flow_count = report->centers * count;
    struct dc_group_flow *row = dc_alloc(report->centers * count, sizeof *row);
    writing->currents.group_flows = row;
    report->groups = dc_alloc_zero(count, sizeof *report->groups);
    DC_TRY(DC_ALLOCATED(row && report->groups));
    for (size_t group = 0; group < count; group++) {
        report->groups[report->group_count++] = dc_text_copy(found->group_names[group]);
        DC_TRY(DC_ALLOCATED(report->groups[group]));
    }
    for (size_t center = 0; count > 0 && center < report->centers; center++) {
        for (size_t group = 0; group < count; group++, row++) {
            *row =
                found->group_flows[writing->solution->order.centers[center].center * count + group];
            row->center_id = (int64_t)center + 1;
        }
        if (writing->centers[center].flow.differs == 1)
            DC_TRY(note_difference(writing, projection, center, error));
    }
    return DC_OK;
}

static enum dc_status write_plot(struct writing *writing, struct dc_error *error)
{
    if (!writing->job->basemap && !writing->job->no_basemap)
        DC_TRY(dc_outputs_find_coastlines(dc_summary_bbox(&writing->report->input.summary),
                                          writing->reading->monitor, &writing->coastlines, error));
    const struct dc_archive *archive = writing->reading->archive;
    struct dc_map_content content = {
        .centers = writing->centers,
        .center_count = writing->report->centers,
        .crs = writing->plan.crs,
        .radius_km = writing->plan.radius_km,
        .drifter_count = (size_t)writing->report->input.summary.drifters,
        .basemap = writing->coastlines ? writing->coastlines : writing->job->basemap,
        .journeys = writing->journeys.journeys ? &writing->journeys : NULL,
        .currents = &writing->currents,
        .credit = dc_archive_citation_count(archive) > 0 ? dc_archive_citation(archive, 0) : NULL,
    };
    DC_TRY(dc_monitor_progress(writing->reading->monitor, "plotting", -1, error));
    return dc_map_write(writing->sink.map, &content, writing->job->plot, writing->staging, error);
}

static enum dc_status write_journeys(struct writing *writing, struct dc_error *error)
{
    if (!dc_has_layer(target_of(writing->job).layers, DC_LAYER_JOURNEYS))
        return DC_OK;
    DC_TRY(dc_journey_content_make(&writing->job->inputs.options->journeys,
                                   &writing->report->input.journeys, &writing->journeys));
    return dc_result_write_journeys(writing->sink.writer, &writing->journeys, error);
}

static enum dc_status write_all(struct writing *writing, struct dc_workers *workers,
                                struct dc_error *error)
{
    DC_TRY(dc_threads_start(workers->count, error));
    DC_TRY(open_sink(writing, error));
    const struct dc_row_sink *sink = &writing->sink;
    DC_TRY(dc_rows_stream(writing->reading, workers, writing->solution, sink, error));
    DC_TRY(dc_center_rows_make(writing->solution, writing->settings, sink->passages,
                               &writing->centers, error));
    complete_report(writing);
    const struct dc_cluster_report *report = writing->report;
    DC_TRY(compare_groups(writing, workers->each[0].projection, error));
    DC_TRY(dc_result_write_currents(sink->writer, &writing->currents, error));
    DC_TRY(dc_result_write_centers(sink->writer, writing->centers, report->centers, error));
    DC_TRY(write_journeys(writing, error));
    DC_TRY(
        dc_run_table_write(sink->writer, writing->job, writing->reading->archive, report, error));
    DC_TRY(dc_monitor_progress(workers->monitor, "indexing", -1, error));
    DC_TRY(dc_result_writer_finish(sink->writer, error));
    return sink->map ? write_plot(writing, error) : DC_OK;
}

enum dc_status dc_outputs_write(const struct dc_cluster_job *job, const struct dc_reading *reading,
                                struct dc_workers *workers, const struct dc_settings *settings,
                                const struct dc_solution *solution, struct dc_staging *staging,
                                struct dc_cluster_report *report, struct dc_error *error)
{
    struct writing writing = {.job = job,
                              .reading = reading,
                              .settings = settings,
                              .solution = solution,
                              .staging = staging,
                              .report = report,
                              .sink = {.geometry = job->geometry, .has_map = job->plot != NULL}};
    if (dc_comm_rank(reading->comm) > 0)
        return dc_rows_stream(reading, workers, solution, &writing.sink, error);
    enum dc_status status = write_all(&writing, workers, error);
    dc_result_writer_free(writing.sink.writer);
    dc_map_free(writing.sink.map);
    dc_passages_free(&writing.passages);
    free(writing.currents.group_flows);
    free(writing.centers);
    free(writing.coastlines);
    free(writing.journeys.regions);
    return status;
}
