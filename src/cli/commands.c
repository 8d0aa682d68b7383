#include "cli/command.h"

#include "base/memory.h"
#include "cli/print.h"
#include "cli/process.h"
#include "cli/summary.h"
#include "jobs/cluster/job.h"
#include "jobs/connect.h"
#include "jobs/info_ingest_simulate.h"
#include "ranks/launch.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static enum dc_status run_cluster(struct invocation *invocation, struct dc_error *error)
{
    struct dc_cluster_report report = {0};
    enum dc_status status =
        dc_job_cluster(&invocation->request.job, &invocation->console.monitor, &report, error);
    if (status == DC_OK)
        summarize_cluster(invocation, &report);
    dc_cluster_report_free(&report);
    return status;
}

/* Ends a command that reports only what it read, and frees the report. */
static enum dc_status end_reading(struct invocation *invocation, struct dc_input_report *report,
                                  enum dc_status status)
{
    if (status == DC_OK)
        summarize_input(invocation, report);
    dc_input_report_free(report);
    return status;
}

static enum dc_status run_info(struct invocation *invocation, struct dc_error *error)
{
    const struct dc_inputs *inputs = &invocation->request.job.inputs;
    if (invocation->request.variables) {
        struct dc_byte_buffer names = {0};
        enum dc_status status = dc_job_variables(inputs, &names, error);
        if (status == DC_OK)
            summarize_variables(invocation, dc_byte_buffer_view(&names));
        free(names.bytes);
        return status;
    }
    struct dc_input_report report;
    return end_reading(invocation, &report,
                       dc_job_info(inputs, &invocation->console.monitor, &report, error));
}

static enum dc_status run_ingest(struct invocation *invocation, struct dc_error *error)
{
    const struct dc_cluster_job *job = &invocation->request.job;
    struct dc_input_report report;
    return end_reading(invocation, &report,
                       dc_job_ingest(&job->inputs, job->output.path, job->overwrite,
                                     &invocation->console.monitor, &report, error));
}

static enum dc_status run_connect(struct invocation *invocation, struct dc_error *error)
{
    const struct dc_cluster_job *asked = &invocation->request.job;
    const struct dc_connect_job job = {
        .inputs = asked->inputs,
        .outputs = {asked->output, asked->overwrite, .plot = asked->plot,
                    .basemap = asked->basemap},
        .no_basemap = asked->no_basemap,
        .command = asked->command,
    };
    struct dc_input_report report;
    return end_reading(invocation, &report,
                       dc_job_connect(&job, &invocation->console.monitor, &report, error));
}

/* Names the first fault of each kind, and fails. */
static enum dc_status reject(struct console *console, const char *result,
                             const struct dc_verify_report *report, struct dc_error *error)
{
    (void)fflush(stdout);
    for (size_t kind = 0; kind < DC_FAULT_KIND_COUNT; kind++) {
        const struct dc_fault *fault = &report->faults[kind];
        if (fault->count == 0)
            continue;
        dc_error_set(error, "%s (%s): %s", dc_fault_names[kind],
                     counted(fault->count, "case", "cases; the first").text, fault->first);
        console_error(console, error->message);
    }
    return DC_FAIL(error, DC_ERROR_INPUT,
                   "%s does not keep its promise for these inputs (%s). Check that they are the "
                   "ones it was made from, or cluster them again",
                   result, counted(report->fault_count, "fault", "faults").text);
}

static enum dc_status run_verify(struct invocation *invocation, struct dc_error *error)
{
    const char *result = invocation->operands.words[0];
    struct dc_verify_report report;
    enum dc_status status = dc_job_verify(result, &invocation->request.job.inputs,
                                          &invocation->console.monitor, &report, error);
    if (status == DC_OK)
        summarize_verify(invocation, &report);
    if (status == DC_OK && report.fault_count > 0)
        status = reject(&invocation->console, result, &report, error);
    dc_input_report_free(&report.input);
    return status;
}

static enum dc_status run_label(struct invocation *invocation, struct dc_error *error)
{
    const struct dc_cluster_job *job = &invocation->request.job;
    struct dc_label_report report;
    DC_TRY(dc_job_label(invocation->operands.words[0], &job->inputs, job->output.path,
                        job->overwrite, &invocation->console.monitor, &report, error));
    summarize_label(invocation, &report);
    return DC_OK;
}

static enum dc_status run_simulate(struct invocation *invocation, struct dc_error *error)
{
    const struct dc_request *request = &invocation->request;
    DC_TRY(dc_job_simulate(&request->simulation, request->job.output.path, request->job.overwrite,
                           &invocation->console.monitor, error));
    summarize_simulate(invocation);
    return DC_OK;
}

static enum dc_status run_curves(struct invocation *invocation, struct dc_error *error)
{
    const struct dc_cluster_job *asked = &invocation->request.job;
    struct dc_curves_job job = {
        .inputs = asked->inputs.arguments,
        .input_count = asked->inputs.count,
        .labels = invocation->request.labels.words,
        .label_count = invocation->request.labels.count,
        .output = asked->output.path,
        .plot = asked->plot,
        .overwrite = asked->overwrite,
        .cover = asked->cover,
    };
    double radius;
    DC_TRY(dc_radius_resolve(&asked->radius, &job.cover, &radius, error));
    struct dc_curves_summary summary;
    DC_TRY(dc_job_curves(&job, &invocation->console.monitor, &summary, error));
    summarize_curves(invocation, &summary);
    return DC_OK;
}

#define INPUT_DESCRIPTION                                                                          \
    "INPUT is a file, gzipped or not; a folder, which is searched recursively; @LIST, a file "     \
    "with one path a line; or - for standard input. The formats are " INPUT_FORMATS "."

const struct command commands[] = {
    {.id = DC_CLUSTER,
     .name = "cluster",
     .usage = "INPUT... -o OUTPUT",
     .summary = "find the centers, and write them as GIS layers",
     .description =
         "Finds a few center curves such that every stretch of every track is within the radius of "
         "one, by the continuous Frechet distance. Writes the centers and the subtrajectories of "
         "each as GeoPackage or Shapefile layers.\n" INPUT_DESCRIPTION,
     .examples = {{"A map of the currents, for QGIS and as a picture",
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
                  {NULL, NULL}},
     .least_operands = 1,
     .run = run_cluster},
    {.id = DC_INFO,
     .name = "info",
     .usage = "INPUT...",
     .summary = "tell what is in the files, and what would be dropped",
     .description = "Reads the inputs as cluster would, and counts the drifters, tracks and fixes, "
                    "and the rows that are dropped. It shows which columns it took, and what it "
                    "made of the first fix.\n" INPUT_DESCRIPTION,
     .examples = {{"What is in a folder?", "driftcover info netcdf/"},
                  {"What would a filter leave?",
                   "driftcover info gdp.nc --drogue on --start 2010-01-01 --json"},
                  {NULL, NULL}},
     .least_operands = 1,
     .run = run_info},
    {.id = DC_INGEST,
     .name = "ingest",
     .usage = "INPUT... -o TRACKS.nc",
     .summary = "write any inputs, cleaned and filtered, as one NetCDF file",
     .description = "Writes the valid and selected fixes as one compressed CF contiguous ragged "
                    "file. It stores where the tracks end, and clusters to the same result as the "
                    "inputs.\n" INPUT_DESCRIPTION,
     .examples = {{"Read thousands of files once, to cluster them many times",
                   "driftcover ingest netcdf/ -o drogued.nc --drogue on"},
                  {"From a pipe", "zcat buoydata_*.dat.gz | driftcover ingest - -o tracks.nc"},
                  {NULL, NULL}},
     .least_operands = 1,
     .run = run_ingest},
    {.id = DC_VERIFY,
     .name = "verify",
     .usage = "RESULT INPUT...",
     .summary = "check a result's promise against the original fixes",
     .description =
         "Measures every subtrajectory of a result against its center with a plain Frechet test, "
         "checks that nothing is left out, and names what is wrong. The input options are those "
         "recorded in the result, unless they are given. The exit status is 1 if there is a "
         "fault.\n"
         "RESULT is what cluster was given as its output. " INPUT_DESCRIPTION,
     .examples = {{"Check a result", "driftcover verify cover.gpkg gdp.nc"}, {NULL, NULL}},
     .least_operands = 2,
     .run = run_verify},
    {.id = DC_LABEL,
     .name = "label",
     .usage = "RESULT INPUT -o OUTPUT",
     .summary = "give each fix of a file the number of its center",
     .description =
         "Writes the variable center_id, with the dimensions of the input's positions. A "
         "table is written again as CSV, with that column, unless OUTPUT ends in .nc. A "
         "fix on several centers gets the lowest number. One on none gets 0, as does a "
         "row that was dropped. The input options are those recorded in the result.",
     .examples = {{"The pathway of each fix", "driftcover label currents.gpkg gdp.nc -o labels.nc"},
                  {"The same for a table",
                   "driftcover label currents.gpkg buoys.csv -o labelled.csv"},
                  {NULL, NULL}},
     .least_operands = 2,
     .run = run_label},
    {.id = DC_CONNECT,
     .name = "connect",
     .usage = "INPUT... --from REGION -o OUTPUT",
     .summary = "tell which regions supply which, in what shares and how soon",
     .description =
         "Follows each drifter from every origin that it enters to the first destination "
         "that it reaches. Writes a link for each pair with an arrival, with its share "
         "and its days, both corrected for lost drifters.\n" INPUT_DESCRIPTION,
     .examples = {{"Which of these boxes supply which, for QGIS and as a picture?",
                   "driftcover connect gdp.nc -o links.gpkg --plot matrix.svg \\\n"
                   "    --from -90,18,-80,28 --from -80,28,-60,42 --from -60,35,-30,50"},
                  {"Larvae from each reef that can settle from day 10 to day 60, as a table",
                   "driftcover connect larvae.nc -o links.csv --from reefs.gpkg --released \\\n"
                   "    --min-days 10 --max-days 60"},
                  {NULL, NULL}},
     .least_operands = 1,
     .run = run_connect},
    {.id = DC_SIMULATE,
     .name = "simulate",
     .usage = "-o TRACKS.nc",
     .summary = "make up drifters, for demonstrations and benchmarks",
     .description =
         "Lets made-up drifters float through gyres, jets and eddies, and writes them in "
         "NOAA's ragged layout. The file says that it is simulated.",
     .examples = {{"Something to try cluster on", "driftcover simulate -o tracks.nc"},
                  {"Some 200 million hourly fixes",
                   "driftcover simulate -o large.nc --drifters 20000 --days 417 --step-hours 1"},
                  {NULL, NULL}},
     .run = run_simulate},
    {.id = DC_CURVES,
     .name = "curves",
     .usage = "FILE... -o OUTPUT.csv",
     .summary = "cluster plain curves of any dimension",
     .description = "Clusters curves that are not on the Earth. Distances are in the data's own "
                    "units.\n"
                    "Each FILE is one curve, gzipped or not: a point a line, its numbers separated "
                    "by blanks or commas.",
     .examples = {{"Cluster three curves",
                   "driftcover curves a.txt b.txt c.txt -o cover.csv -r 2.5 -l 4"},
                  {"Segment a motion capture by the paper's method, and score it",
                   "driftcover curves poses.txt.gz -o moves.csv --method paper -l 6 \\\n"
                   "    --delta-simp 1.87 --delta-free 1.35 --labels true.csv --plot bands.svg"},
                  {NULL, NULL}},
     .least_operands = 1,
     .run = run_curves},
    {.name = NULL},
};

const struct command *command_named(const char *name)
{
    for (const struct command *command = commands; command->name; command++)
        if (strcmp(command->name, name) == 0)
            return command;
    return NULL;
}

const struct command *command_first_of(unsigned ids)
{
    for (const struct command *command = commands; command->name; command++)
        if (command->id & ids)
            return command;
    return NULL;
}

static enum dc_status read_kernel(enum dc_kernel_kind *kernel, struct dc_error *error)
{
    static const char *const names[] = {
        [DC_KERNEL_AUTO] = "",
        [DC_KERNEL_PLAIN] = "plain",
        [DC_KERNEL_AVX2] = "avx2",
        [DC_KERNEL_AVX512] = "avx512",
    };
    const char *name = getenv("DRIFTCOVER_KERNEL");
    for (size_t i = 0; i < DC_COUNT(names); i++) {
        if (strcmp(name ? name : "", names[i]) == 0) {
            *kernel = (enum dc_kernel_kind)i;
            return DC_OK;
        }
    }
    return DC_FAIL(error, DC_ERROR_USAGE,
                   "DRIFTCOVER_KERNEL is '%.200s'. Set it to plain, avx2 or avx512, or unset it",
                   name);
}

/* Looks for options of the cover that would have no effect. */
static enum dc_status check_cover(const struct invocation *invocation, struct dc_error *error)
{
    const struct dc_request *request = &invocation->request;
    const struct dc_cluster_job *job = &request->job;
    if (request->has_false_rate && !job->pathways && !job->cover.currents && !job->by)
        return DC_FAIL(error, DC_ERROR_USAGE,
                       "--false-rate is a share of the currents. Add --currents or --pathways N, "
                       "or leave it out");
    /* An earlier result in --centers may hand on the paper's method. */
    bool method_is_known = job->has_method || !job->centers;
    if (request->has_gain && method_is_known && job->cover.method != DC_METHOD_PAPER)
        return DC_FAIL(error, DC_ERROR_USAGE,
                       "--gain belongs to the paper's method. Add --method paper, or leave it out");
    if (request->has_effort && job->cover.method == DC_METHOD_PAPER)
        dc_monitor_note(&invocation->console.monitor, DC_NOTE_WARNING,
                        "--effort has no effect with --method paper");
    return DC_OK;
}

/* Small inputs never touch the folder, so a wrong one would show only deep into a large run. */
static enum dc_status check_tmpdir(const char *folder, struct dc_error *error)
{
    struct stat facts;
    if (stat(folder, &facts) == 0) {
        if (!S_ISDIR(facts.st_mode))
            errno = ENOTDIR;
        else if (access(folder, W_OK | X_OK) == 0)
            return DC_OK;
    }
    return DC_FAIL(error, DC_ERROR_OUTPUT, "--tmpdir %s: %s. Name a folder that you can write to",
                   folder, strerror(errno));
}

/* Adds to the request what follows from the operands, the environment and other options. */
static enum dc_status complete_request(struct invocation *invocation, struct dc_error *error)
{
    struct dc_request *request = &invocation->request;
    struct dc_cluster_job *job = &request->job;
    if (request->threads == 0)
        request->threads = (size_t)default_thread_count(dc_launched_with_others());
    job->cover.threads = request->input.threads = request->simulation.threads =
        (int)request->threads;
    job->cover.comm = invocation->comm;
    job->inputs = (struct dc_inputs){invocation->operands.words, invocation->operands.count,
                                     &request->input, .may_fork = invocation->comm == NULL};
    if (invocation->command->least_operands == 2) {
        job->inputs.arguments++;
        job->inputs.count--;
    }
    job->no_basemap = job->basemap && strcmp(job->basemap, "none") == 0;
    if (job->no_basemap)
        job->basemap = NULL;
    request->input.by_input = job->by && strcmp(job->by, "input") == 0;
    if (invocation->command->id & (DC_CLUSTER | DC_CURVES)) {
        DC_TRY(check_cover(invocation, error));
        DC_TRY(read_kernel(&job->cover.kernel, error));
    }
    return request->input.tmpdir ? check_tmpdir(request->input.tmpdir, error) : DC_OK;
}

enum dc_status command_run(struct invocation *invocation, struct dc_error *error)
{
    DC_TRY(complete_request(invocation, error));
    char *line = arguments_quote(invocation);
    invocation->request.job.command = line;
    enum dc_status status = line ? invocation->command->run(invocation, error) : DC_ERROR_MEMORY;
    free(line);
    return status;
}
