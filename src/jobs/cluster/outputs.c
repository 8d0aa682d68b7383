/* The files of a cluster job: the result and the plot. They appear together or not at all. */
#include "jobs/cluster/stages.h"

#include "base/memory.h"
#include "jobs/journeys.h"
#include "jobs/outputs.h"
#include "jobs/run_table.h"

struct writing {
    struct dc_result_plan plan;
    struct dc_row_sink sink;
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

enum dc_status dc_outputs_check(const struct dc_clustering *clustering, struct dc_error *error)
{
    const struct dc_cluster_job *job = clustering->job;
    struct dc_outputs outputs = {target_of(job), job->overwrite, .plot = job->plot,
                                 .basemap = job->basemap};
    return dc_outputs_check_files(&outputs, job->centers, &job->inputs.options->journeys,
                                  clustering->reading.archive, error);
}

/* The corners of the bands of longitude show the plot where there are tracks. */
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

static enum dc_status open_sink(struct dc_clustering *clustering, struct writing *writing,
                                struct dc_error *error)
{
    const struct dc_cluster_job *job = clustering->job;
    struct dc_row_sink *sink = &writing->sink;
    writing->plan = (struct dc_result_plan){
        .crs = clustering->settings.crs,
        .radius_km = clustering->settings.radius_km,
        .longest_id_bytes = clustering->roster.longest_id_bytes,
    };
    dc_track_rows_count(clustering, &writing->plan);
    const struct dc_archive *archive = clustering->reading.archive;
    size_t carried = dc_archive_carried_count(archive);
    for (size_t k = 0; k < carried; k++)
        writing->plan.carried[writing->plan.carried_count++] = (struct dc_carried){
            dc_archive_carried_name(archive, k), dc_archive_carried_units(archive, k)};
    bool has_journeys = dc_has_layer(target_of(job).layers, DC_LAYER_JOURNEYS);
    DC_TRY(dc_passages_start(&sink->passages, clustering, has_journeys));
    if (job->plot)
        DC_TRY(create_map(&clustering->report->input.summary, &sink->map));
    return dc_result_writer_create(target_of(job), &writing->plan, &clustering->staging,
                                   &sink->writer, error);
}

static void complete_report(const struct dc_clustering *clustering, const struct writing *writing)
{
    struct dc_cluster_report *report = clustering->report;
    report->radius_km = clustering->settings.radius_km;
    report->cover = clustering->plan.passes->options;
    report->cover.given = NULL;
    report->cover.comm = NULL;
    report->cover.storage.folder = NULL;
    report->centers = clustering->order.center_count;
    for (size_t center = 0; center < report->centers; center++)
        report->patches += writing->centers[center].is_patch;
    report->given_centers = clustering->settings.given.count;
    report->subtrajectories = clustering->order.subtrajectory_count;
    report->uncovered = clustering->order.gap_count;
    report->covered_fraction = clustering->order.covered_share;
    report->rejected = clustering->map.rejected;
    report->untested =
        clustering->map.untested > 0 && clustering->map.untested == clustering->map.centers.count;
    report->currents = clustering->map.currents.count;
    report->lower_bound = clustering->plan.passes->cover.lower_bound;
}

static enum dc_status write_plot(struct dc_clustering *clustering, struct writing *writing,
                                 struct dc_error *error)
{
    if (!clustering->job->basemap && !clustering->job->no_basemap)
        DC_TRY(dc_outputs_find_coastlines(dc_summary_bbox(&clustering->report->input.summary),
                                          clustering->monitor, &writing->coastlines, error));
    const struct dc_archive *archive = clustering->reading.archive;
    struct dc_map_content content = {
        .centers = writing->centers,
        .center_count = clustering->report->centers,
        .crs = writing->plan.crs,
        .radius_km = writing->plan.radius_km,
        .drifter_count = (size_t)clustering->report->input.summary.drifters,
        .basemap = writing->coastlines ? writing->coastlines : clustering->job->basemap,
        .journeys = writing->journeys.journeys ? &writing->journeys : NULL,
        .currents = &writing->currents,
        .credit = dc_archive_citation_count(archive) > 0 ? dc_archive_citation(archive, 0) : NULL,
    };
    DC_TRY(dc_monitor_progress(clustering->monitor, "plotting", -1, error));
    return dc_map_write(writing->sink.map, &content, clustering->job->plot, &clustering->staging,
                        error);
}

static enum dc_status write_journeys(const struct dc_clustering *clustering,
                                     struct writing *writing, struct dc_error *error)
{
    if (!dc_has_layer(target_of(clustering->job).layers, DC_LAYER_JOURNEYS))
        return DC_OK;
    DC_TRY(dc_journey_content_make(&clustering->job->inputs.options->journeys,
                                   &clustering->report->input.journeys, &writing->journeys));
    return dc_result_write_journeys(writing->sink.writer, &writing->journeys, error);
}

static enum dc_status write_all(struct dc_clustering *clustering, struct writing *writing,
                                struct dc_error *error)
{
    struct dc_row_sink *sink = &writing->sink;
    const struct dc_cluster_report *report = clustering->report;
    DC_TRY(dc_threads_start(clustering->workers.count, error));
    DC_TRY(open_sink(clustering, writing, error));
    DC_TRY(dc_track_rows_write(clustering, sink, error));
    DC_TRY(dc_center_rows_make(clustering, &sink->passages, &writing->centers, error));
    complete_report(clustering, writing);
    DC_TRY(dc_group_rows_make(clustering, writing->centers, &writing->currents, error));
    DC_TRY(dc_result_write_currents(sink->writer, &writing->currents, error));
    DC_TRY(dc_result_write_centers(sink->writer, writing->centers, report->centers, error));
    DC_TRY(write_journeys(clustering, writing, error));
    DC_TRY(dc_run_table_write(sink->writer, clustering->job, clustering->reading.archive, report,
                              error));
    DC_TRY(dc_monitor_progress(clustering->monitor, "indexing", -1, error));
    DC_TRY(dc_result_writer_finish(sink->writer, error));
    return sink->map ? write_plot(clustering, writing, error) : DC_OK;
}

enum dc_status dc_outputs_write(struct dc_clustering *clustering, struct dc_error *error)
{
    struct writing writing = {0};
    if (dc_comm_rank(clustering->comm) > 0)
        return dc_track_rows_write(clustering, &writing.sink, error);
    enum dc_status status = write_all(clustering, &writing, error);
    dc_result_writer_free(writing.sink.writer);
    dc_map_free(writing.sink.map);
    dc_passages_free(&writing.sink.passages);
    free(writing.currents.group_flows);
    free(writing.centers);
    free(writing.coastlines);
    free(writing.journeys.regions);
    return status;
}
