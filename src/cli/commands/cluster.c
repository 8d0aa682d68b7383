#include "base/memory.h"
#include "cli/commands/settings.h"
#include "cli/print/printable.h"
#include "cli/print/summary.h"
#include "jobs/versions.h"

#include <string.h>

static enum dc_status make_job(struct invocation *invocation, struct dc_cluster_job *job,
                               struct dc_error *error)
{
    const struct value *values = invocation->arguments.values;
    *job = (struct dc_cluster_job){
        .output = {.path = values[OPTION_OUTPUT].text, .format = DC_FORMAT_BY_NAME},
        .overwrite = values[OPTION_OVERWRITE].given,
        .geometry = (enum dc_geometry)values[OPTION_GEOMETRY].whole,
        .plot = values[OPTION_PLOT].text,
        .basemap = values[OPTION_BASEMAP].text,
        .pathways = (size_t)values[OPTION_PATHWAYS].whole,
        .by = values[OPTION_BY].text,
        .centers = values[OPTION_CENTERS].text,
        .radius = settings_radius(invocation),
        .has_max_edges = values[OPTION_MAX_EDGES].given,
        .has_min_span = values[OPTION_MIN_SPAN].given,
        .has_method = values[OPTION_METHOD].given,
        .crs = values[OPTION_CRS].text,
    };
    job->no_basemap = job->basemap && strcmp(job->basemap, "none") == 0;
    if (job->no_basemap)
        job->basemap = NULL;
    if (values[OPTION_FORMAT].given)
        job->output.format =
            (enum dc_result_format)(DC_FORMAT_GEOPACKAGE + values[OPTION_FORMAT].whole);
    DC_TRY(settings_cover(invocation, &job->cover, error));
    job->cover.comm = invocation->comm;
    invocation->arguments.input.by_input = job->by && strcmp(job->by, "input") == 0;
    return settings_inputs(invocation, 0, &job->inputs, error);
}

static struct cover_figures figures_of(const struct dc_cluster_report *report)
{
    return (struct cover_figures){report->centers, report->subtrajectories,
                                  report->covered_fraction, report->cover.bound,
                                  report->lower_bound};
}

static void print_groups(const struct dc_cluster_report *report)
{
    print_line("Compared", "%s: the flow differs along %s",
               counted(report->group_count, "group", "groups").text,
               counted(report->differing, "center", "centers").text);
    for (size_t i = 0; i < report->difference_count; i++) {
        const struct dc_difference *most = &report->differences[i];
        print_title("");
        (void)printf("center %d at %.2f°%c %.2f°%c", (int)most->center_id, fabs(most->lat_deg),
                     most->lat_deg < 0 ? 'S' : 'N', fabs(most->lon_deg),
                     most->lon_deg < 0 ? 'W' : 'E');
        for (size_t end = 0; end < 2; end++) {
            (void)printf("%c %.2f m/s in ", end == 0 ? ':' : ',', most->flows_ms[end]);
            print_text(stdout, report->groups[most->groups[end]]);
        }
        (void)putchar('\n');
    }
}

static void print_words(const struct invocation *invocation, const struct dc_cluster_job *job,
                        const struct dc_cluster_report *report)
{
    struct cover_figures figures = figures_of(report);
    print_input(&report->input, false);
    print_title("Found");
    if (report->cover.currents)
        (void)printf("%s, in ", counted(report->currents, "current", "currents").text);
    (void)printf("%s at a radius of %g km: %s, %s",
                 counted(report->centers, "center", "centers").text, report->radius_km,
                 counted(report->centers - report->patches, "path", "paths").text,
                 counted(report->patches, "patch", "patches").text);
    if (job->centers)
        (void)printf("; %s", counted(report->given_centers, "was given", "were given").text);
    (void)putchar('\n');
    print_coverage(&figures);
    if (job->by)
        print_groups(report);
    print_written(invocation, job->output.path, job->plot);
}

static void print_json(const struct invocation *invocation, const struct dc_cluster_report *report)
{
    struct json json = {.file = stdout};
    struct cover_figures figures = figures_of(report);
    json_open(&json, NULL, '{');
    json_input(&json, &report->input);
    json_number(&json, "radius_km", report->radius_km);
    json_count(&json, "max_edges", report->cover.max_edges);
    json_cover(&json, &figures);
    json_count(&json, "rejected", report->rejected);
    json_truth(&json, "untested", report->untested);
    json_count(&json, "currents", report->currents);
    json_open(&json, "groups", '[');
    for (size_t group = 0; group < report->group_count; group++)
        json_text(&json, NULL, report->groups[group]);
    json_close(&json, ']');
    json_count(&json, "differing", report->differing);
    json_count(&json, "threads", (uint64_t)invocation->threads);
    json_open(&json, "seconds", '{');
    json_seconds(&json, "total", report->total_s);
    for (size_t stage = 0; stage < DC_STAGE_COUNT; stage++)
        json_seconds(&json, dc_stage_names[stage], report->stage_s[stage]);
    json_close(&json, '}');
    json_number(&json, "peak_memory_mb", dc_peak_memory_mb());
    json_close(&json, '}');
}

static enum dc_status execute(struct invocation *invocation, struct dc_error *error)
{
    struct dc_cluster_job job;
    struct dc_cluster_report report = {0};
    char *line = arguments_quote(&invocation->arguments);
    enum dc_status status = line ? make_job(invocation, &job, error) : DC_ERROR_MEMORY;
    job.command = line;
    if (status == DC_OK)
        status = dc_job_cluster(&job, &invocation->console.monitor, &report, error);
    enum report_form form = status == DC_OK ? report_begin(invocation) : REPORT_NOTHING;
    if (form == REPORT_WORDS)
        print_words(invocation, &job, &report);
    if (form == REPORT_JSON)
        print_json(invocation, &report);
    dc_cluster_report_free(&report);
    free(line);
    return status;
}

static const struct example examples[] = {
    {"A map of the currents, for QGIS and as a picture",
     "driftcover cluster gdp.nc -o currents.gpkg --currents --plot map.png"},
    {"Which currents change with the season?",
     "driftcover cluster gdp.nc -o seasons.gpkg --currents --by season"},
    {"Every stretch of every track within 300 km of a center",
     "driftcover cluster gdp.nc -o cover.gpkg -r 300"},
    {"Drogued drifters of the North Atlantic in winter, as Shapefiles",
     "driftcover cluster netcdf/ -o winter --format shapefile -r 100 \\\n"
     "    --bbox -80,10,0,65 --months 12,1,2 --drogue on"},
    {"Which drifters followed a route that was drawn in QGIS?",
     "driftcover cluster gdp.nc -o followed.gpkg -r 150 \\\n"
     "    --centers route.gpkg --match-only"},
    {NULL, NULL},
};

const struct command cluster_command = {
    .id = CLUSTER,
    .name = "cluster",
    .usage = "INPUT... -o OUTPUT",
    .summary = "find the centers, and write them as GIS layers",
    .description =
        "Finds a few center curves such that every stretch of every track is within the radius of "
        "one, by the continuous Frechet distance. Writes the centers and the subtrajectories of "
        "each as GeoPackage or Shapefile layers.\n" INPUT_DESCRIPTION,
    .examples = examples,
    .least_operands = 1,
    .runs_on_every_rank = true,
    .execute = execute,
};
