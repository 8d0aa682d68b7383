#include "jobs/options.h"

#include "base/memory.h"

#include <stdio.h>
#include <string.h>

enum {
    COVERING = DC_CLUSTER | DC_CURVES,
    SELECTING = DC_CLUSTER | DC_INFO | DC_INGEST | DC_VERIFY,
    READING = SELECTING | DC_CONNECT,
    WRITING = DC_CLUSTER | DC_INGEST | DC_SIMULATE | DC_CURVES | DC_LABEL | DC_CONNECT,
};

static const char *const format_names[] = {[DC_FORMAT_BY_NAME] = "",
                                           [DC_FORMAT_GEOPACKAGE] = "gpkg",
                                           [DC_FORMAT_SHAPEFILE] = "shapefile",
                                           NULL};
static const char *const drogue_names[] = {
    [DC_DROGUE_ANY] = "any", [DC_DROGUE_ON] = "on", [DC_DROGUE_OFF] = "off", NULL};
static const char *const order_names[] = {
    [DC_DATE_ORDER_UNKNOWN] = "", [DC_DATE_DAY_FIRST] = "dmy", [DC_DATE_MONTH_FIRST] = "mdy", NULL};

_Static_assert(sizeof(enum dc_method) == sizeof(unsigned), "a choice is stored as an unsigned");

/* The offset of a field. It does not compile unless the field has that type, which must be the one
 * that options.h lists for the kind. */
/* NOLINTBEGIN(bugprone-macro-parentheses): a type cannot stand in parentheses here. */
#define AT(type, field)                                                                            \
    _Generic(((struct dc_request *)NULL)->field, type : offsetof(struct dc_request, field))
/* NOLINTEND(bugprone-macro-parentheses) */

static const struct dc_option options[] = {
    {.heading = "Output"},
    {"output", DC_CLUSTER, DC_VALUE_FILE, AT(const char *, job.output.path), .letter = 'o',
     .value_name = "OUTPUT",
     .help = "NAME.gpkg; or NAME.shp for the centers, with the other layers beside it; or, with "
             "--format shapefile, a folder"},
    {"output", DC_CONNECT, DC_VALUE_FILE, AT(const char *, job.output.path), .letter = 'o',
     .value_name = "OUTPUT",
     .help = "NAME.gpkg; NAME.csv for the links alone; NAME.shp for the links, with the regions "
             "beside it; or, with --format shapefile, a folder"},
    {"output", DC_INGEST | DC_SIMULATE, DC_VALUE_FILE, AT(const char *, job.output.path),
     .letter = 'o', .value_name = "TRACKS.nc", .help = "the NetCDF file to write"},
    {"output", DC_CURVES, DC_VALUE_FILE, AT(const char *, job.output.path), .letter = 'o',
     .value_name = "OUTPUT.csv",
     .help = "the subtrajectories; the centers go to OUTPUT.centers.csv"},
    {"output", DC_LABEL, DC_VALUE_FILE, AT(const char *, job.output.path), .letter = 'o',
     .value_name = "LABELS.nc", .help = "the NetCDF file to write, or NAME.csv for a table"},
    {"variables", DC_INFO, DC_VALUE_FLAG, AT(bool, variables),
     .help = "only list the variables of one NetCDF file that would be read"},
    {"format", DC_CLUSTER | DC_CONNECT, DC_VALUE_CHOICE,
     AT(enum dc_result_format, job.output.format), .choices = format_names,
     .help = "of the layers (default: by the output's name)"},
    {"geometry", DC_CLUSTER, DC_VALUE_CHOICE, AT(enum dc_geometry, job.geometry),
     .choices = dc_geometry_names, .help = "of the subtrajectories (default: full)"},
    {"plot", DC_CLUSTER, DC_VALUE_FILE, AT(const char *, job.plot),
     .help = "also draw a map, .png or .svg"},
    {"plot", DC_CONNECT, DC_VALUE_FILE, AT(const char *, job.plot),
     .help = "also draw the matrix and a map of the links, .png or .svg"},
    {"plot", DC_CURVES, DC_VALUE_FILE, AT(const char *, job.plot),
     .help = "also draw the true and the found labels as bands, .png or .svg"},
    {"basemap", DC_CLUSTER | DC_CONNECT, DC_VALUE_FILE, AT(const char *, job.basemap),
     .help = "coastlines for --plot, from any vector file, or none (default: Natural Earth, if "
             "installed)"},
    {"labels", DC_CURVES, DC_VALUE_FILES, AT(struct dc_word_list, labels),
     .help = "score the cover against these true labels; give it once for each curve"},
    {"overwrite", WRITING, DC_VALUE_FLAG, AT(bool, job.overwrite),
     .help = "replace an earlier output"},

    {.heading = "Maps of currents"},
    {"currents", DC_CLUSTER, DC_VALUE_FLAG, AT(bool, job.cover.currents),
     .help = "a map of the currents: each that the drifters give evidence of, as one line with its "
             "speed, width and forks"},
    {"pathways", DC_CLUSTER, DC_VALUE_COUNT, AT(size_t, job.pathways),
     .help = "the same as short arrows: up to N distinct flows that many drifters follow"},
    {"false-rate", DC_CLUSTER, DC_VALUE_SHARE, AT(double, job.cover.false_rate),
     .given = AT(bool, has_false_rate),
     .help = "the share of the currents or pathways that may be due to chance; 1 keeps all "
             "(default 0.05)"},
    {"by", DC_CLUSTER, DC_VALUE_TEXT, AT(const char *, job.by), .value_name = "KEY",
     .help = "compare groups: season, month, year, decade, drogue, input, or dates that divide "
             "the time"},

    {.heading = "The promise"},
    {"radius", COVERING, DC_VALUE_DISTANCE, AT(double, job.radius.radius),
     .given = AT(bool, job.radius.has_radius), .letter = 'r',
     .help = "the most that a subtrajectory may be from its center (default: chosen from the "
             "data's extent, and printed)"},
    {"max-edges", COVERING, DC_VALUE_COUNT, AT(size_t, job.cover.max_edges),
     .given = AT(bool, job.has_max_edges), .letter = 'l',
     .help = "edges that a center may have (default: 10)"},
    {"delta-simp", COVERING, DC_VALUE_DISTANCE_OR_ZERO, AT(double, job.radius.delta_simp),
     .given = AT(bool, job.radius.has_delta_simp),
     .help = "the part of the radius that simplifying may use; any two of this, --delta-free and "
             "--radius give the third"},
    {"delta-free", COVERING, DC_VALUE_DISTANCE, AT(double, job.radius.delta_free),
     .given = AT(bool, job.radius.has_delta_free),
     .help = "the part of the radius that matching may use"},
    {"delta", COVERING, DC_VALUE_DISTANCE, AT(double, job.radius.delta),
     .given = AT(bool, job.radius.has_delta),
     .help = "the paper's Delta: the two parts are 3 and 8 times this"},
    {"crs", DC_CLUSTER, DC_VALUE_TEXT, AT(const char *, job.crs), .value_name = "CRS",
     .help = "measure in this projected CRS, such as EPSG:3413 (default: straight lines between "
             "geocentric points)"},

    {.heading = "Method"},
    {"method", COVERING, DC_VALUE_CHOICE, AT(enum dc_method, job.cover.method),
     .given = AT(bool, job.has_method), .choices = dc_method_names,
     .help = "how candidate centers are chosen (default: fast)"},
    {"effort", COVERING, DC_VALUE_CHOICE, AT(enum dc_effort, job.cover.effort),
     .given = AT(bool, has_effort), .choices = dc_effort_names,
     .help = "the work that the fast method spends on fewer centers (default: normal)"},
    {"gain", COVERING, DC_VALUE_CHOICE, AT(enum dc_gain, job.cover.gain),
     .given = AT(bool, has_gain), .choices = dc_gain_names,
     .help = "what the greedy choice of --method paper counts (default: length)"},
    {"bound", COVERING, DC_VALUE_FLAG, AT(bool, job.cover.bound),
     .help = "with --method paper: find a lower bound on the number of centers"},

    {.heading = "Partial covers"},
    {"max-centers", COVERING, DC_VALUE_COUNT, AT(size_t, job.cover.max_centers),
     .help = "stop at N centers"},
    {"coverage", COVERING, DC_VALUE_SHARE, AT(double, job.cover.coverage),
     .help = "stop once this share of the length is covered, such as 0.9"},
    {"min-span", COVERING, DC_VALUE_DISTANCE_OR_ZERO, AT(double, job.cover.min_span),
     .given = AT(bool, job.has_min_span), .help = "only centers at least this wide"},
    {"min-drifters", DC_CLUSTER, DC_VALUE_COUNT, AT(size_t, job.cover.min_drifters),
     .help = "only centers that at least N drifters follow"},

    {.heading = "Known centers"},
    {"centers", DC_CLUSTER, DC_VALUE_FILE, AT(const char *, job.centers),
     .help = "keep the centers of an earlier result, or the lines of any layer, and add what is "
             "missing"},
    {"match-only", DC_CLUSTER, DC_VALUE_FLAG, AT(bool, job.cover.match_only),
     .help = "with --centers: add none"},

    {.heading = "Drifters"},
    {"drifters", DC_SIMULATE, DC_VALUE_COUNT, AT(size_t, simulation.drifters),
     .help = "how many (default: 1000)"},
    {"days", DC_SIMULATE, DC_VALUE_AMOUNT, AT(double, simulation.days),
     .help = "that each lives (default: 365)"},
    {"step-hours", DC_SIMULATE, DC_VALUE_AMOUNT, AT(double, simulation.step_hours),
     .value_name = "HOURS", .help = "between fixes (default: 6)"},

    {.heading = "Input"},
    {"bbox", READING, DC_RECORDED_BOX, AT(struct dc_bbox, input.bbox),
     .given = AT(bool, input.has_bbox), .value_name = "W,S,E,N",
     .help = "keep the fixes in this box, in degrees; W > E crosses 180"},
    {"start", READING, DC_RECORDED_START, AT(double, input.start_s),
     .given = AT(bool, input.has_start), .value_name = "DATE",
     .help = "keep the fixes from this UTC date or time on"},
    {"end", READING, DC_RECORDED_END, AT(double, input.end_s), .given = AT(bool, input.has_end),
     .value_name = "DATE", .help = "keep the fixes up to this time, or to the end of this day"},
    {"months", READING, DC_RECORDED_MONTHS, AT(unsigned, input.months), .value_name = "LIST",
     .help = "keep the fixes of these months, such as 12,1,2"},
    {"drogue", READING, DC_RECORDED_CHOICE, AT(enum dc_drogue_filter, input.drogue),
     .choices = drogue_names, .value_name = "on|off|any",
     .help = "keep the fixes before, or from, the loss of the drogue"},
    {"ids", READING, DC_RECORDED_IDS, .value_name = "LIST",
     .help = "keep these drifters: ids with commas, or @FILE with one a line"},
    {"range", READING, DC_RECORDED_RANGE, .value_name = "NAME=MIN,MAX",
     .help = "keep the fixes at which this variable is in the range; either end may be empty"},
    {"carry", SELECTING, DC_RECORDED_CARRIED, .value_name = "LIST",
     .help = "variables or columns to keep with each fix, such as sst,depth"},
    {"max-gap", READING, DC_RECORDED_AMOUNT, AT(double, input.max_gap_hours), .value_name = "HOURS",
     .help = "end a track at a longer step (default: over both 72 hours and four median steps)"},
    {"max-speed", READING, DC_RECORDED_AMOUNT, AT(double, input.max_speed_ms), .value_name = "M_S",
     .help = "end a track at a faster step, in metres a second"},
    {"from", SELECTING, DC_RECORDED_ORIGIN, .value_name = "REGION",
     .help = "keep each drifter's journey from its first fix in this region: W,S,E,N, or "
             "LON,LAT,KM, or a file of polygons"},
    {"from", DC_CONNECT, DC_RECORDED_ORIGIN, .value_name = "REGION",
     .help = "an origin: W,S,E,N, or LON,LAT,KM, or a file in which each polygon is one; repeat it "
             "for more"},
    {"to", SELECTING, DC_RECORDED_DESTINATION, .value_name = "REGION",
     .help = "end a journey in this region, and tell what share arrives; repeat it for more "
             "destinations"},
    {"to", DC_CONNECT, DC_RECORDED_DESTINATION, .value_name = "REGION",
     .help = "destinations, given likewise (default: the origins)"},
    {"max-days", SELECTING, DC_RECORDED_AMOUNT, AT(double, input.journeys.max_days),
     .help = "end a journey after N days; with --to and no --from, keep the last N days before the "
             "arrival"},
    {"max-days", DC_CONNECT, DC_RECORDED_AMOUNT, AT(double, input.journeys.max_days),
     .help = "end a journey after N days"},
    {"min-days", SELECTING, DC_RECORDED_AMOUNT_OR_ZERO, AT(double, input.journeys.min_days),
     .given = AT(bool, input.journeys.has_min_days),
     .help = "count an arrival only from this age on"},
    {"min-days", DC_CONNECT, DC_RECORDED_AMOUNT_OR_ZERO, AT(double, input.journeys.min_days),
     .given = AT(bool, input.journeys.has_min_days),
     .help = "count an arrival only from this age on (default: at once, but in the journey's own "
             "origin only after it has left)"},
    {"arrived", SELECTING, DC_RECORDED_FLAG, AT(bool, input.journeys.arrived_only),
     .help = "with --to: keep only the journeys that arrive"},
    {"released", READING, DC_RECORDED_FLAG, AT(bool, input.journeys.released),
     .help = "start a journey only at a drifter's first fix"},
    {"weight", READING, DC_RECORDED_NAME, AT(const char *, input.weight),
     .help = "count each drifter by its first value of this variable"},
    {"eddy-days", READING, DC_RECORDED_AMOUNT, AT(double, input.eddy_days),
     .help = "all that passes, or starts, within one period of N days counts as one piece of "
             "evidence (default: 30)"},
    {"id-var", READING, DC_RECORDED_NAME, AT(const char *, input.id_var),
     .help = "the variable or column of drifter ids; - for none"},
    {"time-var", READING, DC_RECORDED_NAME, AT(const char *, input.time_var),
     .help = "the variable or column of times"},
    {"lat-var", READING, DC_RECORDED_NAME, AT(const char *, input.lat_var),
     .help = "the variable or column of latitudes"},
    {"lon-var", READING, DC_RECORDED_NAME, AT(const char *, input.lon_var),
     .help = "the variable or column of longitudes"},
    {"columns", READING, DC_RECORDED_NAME, AT(const char *, input.columns), .value_name = "LIST",
     .help = "the columns of a table with no usable header, such as id,time,-,lat,lon"},
    {"date-order", READING, DC_RECORDED_CHOICE, AT(enum dc_date_order, input.date_order),
     .choices = order_names, .value_name = "dmy|mdy",
     .help = "how to read a date such as 01/02/2024 in a file"},
    {"skip-bad-files", READING, DC_RECORDED_FLAG, AT(bool, input.skip_bad_files),
     .help = "leave out files with faults, and list them"},
    {"by-input", DC_ONLY_RECORDED, DC_RECORDED_FLAG, AT(bool, input.by_input),
     .help = "set by --by input"},

    {.heading = "General"},
    {"seed", COVERING, DC_VALUE_SEED, AT(uint64_t, job.cover.seed),
     .help = "of the random choices; the same seed gives the same result"},
    {"seed", DC_SIMULATE, DC_VALUE_SEED, AT(uint64_t, simulation.seed),
     .help = "of the random choices; the same seed gives the same result"},
    {"threads", DC_EVERY_COMMAND, DC_VALUE_COUNT, AT(size_t, threads), .most = DC_MOST_THREADS,
     .help = "how many (default: OMP_NUM_THREADS, or else the processors that this job may use)"},
    {"tmpdir", READING | DC_LABEL, DC_VALUE_FOLDER, AT(const char *, input.tmpdir),
     .help = "for temporary files (default: TMPDIR, or else /tmp)"},
    {"quiet", DC_EVERY_COMMAND, DC_VALUE_FLAG, AT(bool, quiet),
     .help = "no progress, notes or summary; warnings and errors stay"},
    {"json", DC_EVERY_COMMAND, DC_VALUE_FLAG, AT(bool, json),
     .help = "print the summary as JSON on standard output"},
    {"help", DC_EVERY_COMMAND, DC_VALUE_FLAG, AT(bool, help), .letter = 'h',
     .help = "show the command's help; with --json, its options"},
    {"version", DC_EVERY_COMMAND, DC_VALUE_FLAG, AT(bool, version),
     .help = "show the versions of driftcover and its libraries"},
};

bool dc_option_next(struct dc_option_cursor *cursor)
{
    cursor->is_first_under_heading = false;
    while (cursor->next < DC_COUNT(options)) {
        cursor->option = &options[cursor->next++];
        if (cursor->option->heading) {
            cursor->heading = cursor->option->heading;
            cursor->is_first_under_heading = true;
        }
        if (cursor->option->commands & cursor->commands)
            return true;
    }
    return false;
}

static const char *join_choices(const char *const *choices, char text[DC_OPTION_TEXT_BYTES])
{
    text[0] = '\0';
    for (; *choices; choices++) {
        size_t used = strlen(text);
        (void)snprintf(text + used, DC_OPTION_TEXT_BYTES - used, "%s%s", used ? "|" : "", *choices);
    }
    return text;
}

const char *dc_option_value_name(const struct dc_option *option, enum dc_command command,
                                 char text[DC_OPTION_TEXT_BYTES])
{
    if (option->value_name || dc_option_is_flag(option))
        return option->value_name;
    switch (option->kind) {
    case DC_VALUE_FILE:
    case DC_VALUE_FILES:
        return "FILE";
    case DC_VALUE_FOLDER:
        return "DIR";
    case DC_VALUE_CHOICE:
        return join_choices(option->choices, text);
    case DC_VALUE_DISTANCE:
    case DC_VALUE_DISTANCE_OR_ZERO:
        return command == DC_CURVES ? "DISTANCE" : "KM";
    case DC_VALUE_SHARE:
        return "F";
    case DC_RECORDED_NAME:
        return "NAME";
    default:
        return "N";
    }
}
