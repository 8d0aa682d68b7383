#include "jobs/connect.h"

#include "base/memory.h"
#include "cli/commands/settings.h"
#include "cli/print/summary.h"

#include <string.h>

static enum dc_status execute(struct invocation *invocation, struct dc_error *error)
{
    const struct value *values = invocation->arguments.values;
    const char *basemap = values[OPTION_BASEMAP].text;
    struct dc_connect_job job = {
        .outputs = {{.path = values[OPTION_OUTPUT].text},
                    values[OPTION_OVERWRITE].given,
                    .plot = values[OPTION_PLOT].text},
        .no_basemap = basemap && strcmp(basemap, "none") == 0,
    };
    job.outputs.basemap = job.no_basemap ? NULL : basemap;
    if (values[OPTION_FORMAT].given)
        job.outputs.result.format =
            (enum dc_result_format)(DC_FORMAT_GEOPACKAGE + values[OPTION_FORMAT].whole);
    DC_TRY(settings_inputs(invocation, 0, &job.inputs, error));
    char *line = arguments_quote(&invocation->arguments);
    DC_TRY(DC_ALLOCATED(line));
    job.command = line;
    struct dc_input_report report;
    enum dc_status status = dc_job_connect(&job, &invocation->console.monitor, &report, error);
    enum report_form form = status == DC_OK ? report_begin(invocation) : REPORT_NOTHING;
    if (form == REPORT_WORDS) {
        print_input(&report, false);
        print_written(invocation, job.outputs.result.path, job.outputs.plot);
    }
    if (form == REPORT_JSON)
        print_input_json(&report);
    dc_input_report_free(&report);
    free(line);
    return status;
}

static const struct example examples[] = {
    {"Which of these boxes supply which, for QGIS and as a picture?",
     "driftcover connect gdp.nc -o links.gpkg --plot matrix.svg \\\n"
     "    --from -90,18,-80,28 --from -80,28,-60,42 --from -60,35,-30,50"},
    {"Larvae from each reef that can settle from day 10 to day 60, as a table",
     "driftcover connect larvae.nc -o links.csv --from reefs.gpkg --released \\\n"
     "    --min-days 10 --max-days 60"},
    {NULL, NULL},
};

const struct command connect_command = {
    .id = CONNECT,
    .name = "connect",
    .usage = "INPUT... --from REGION -o OUTPUT",
    .summary = "tell which regions supply which, in what shares and how soon",
    .description = "Follows each drifter from every origin that it enters to the first destination "
                   "that it reaches. Writes a link for each pair with an arrival, with its share "
                   "and its days, both corrected for lost drifters.\n" INPUT_DESCRIPTION,
    .examples = examples,
    .least_operands = 1,
    .execute = execute,
};
