#include "config.h"

#include "jobs/run_table.h"

#include "base/decimal.h"
#include "base/memory.h"
#include "jobs/versions.h"

#include <ctype.h>
#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

/* The key of an input option is this and its name on the command line, as "option_max-gap". */
#define OPTION_PREFIX "option_"

static const char *const COVER_NAMES[] = {[false] = "full cover", [true] = "partial cover", NULL};

/* Keeps the first failure, so that a list of keys reads as a list. */
struct writing {
    struct dc_result_writer *writer;
    enum dc_status status;
    struct dc_error *error;
};

static void put_text(struct writing *table, const char *key, const char *value)
{
    if (table->status == DC_OK && value)
        table->status =
            dc_result_write_run(table->writer, (struct dc_run_row){key, value}, table->error);
}

static void put_count(struct writing *table, const char *key, uint64_t value)
{
    char text[32];
    (void)snprintf(text, sizeof text, "%" PRIu64, value);
    put_text(table, key, text);
}

static void put_real(struct writing *table, const char *key, double value)
{
    char text[DC_NUMBER_TEXT_BYTES];
    put_text(table, key, dc_number_format(value, text));
}

static enum dc_status put_option(void *context, const char *name, const char *value,
                                 struct dc_error *error)
{
    char key[64];
    (void)snprintf(key, sizeof key, OPTION_PREFIX "%s", name);
    return dc_result_write_run(context, (struct dc_run_row){key, value ? value : "yes"}, error);
}

static void put_parameters(struct writing *table, const struct dc_cluster_job *job,
                           const struct dc_cluster_report *report)
{
    const struct dc_cover_options *cover = &report->cover;
    put_real(table, "radius_km", report->radius_km);
    put_real(table, "delta_simp_km", cover->delta_simp);
    put_real(table, "delta_free_km", cover->delta_free);
    put_count(table, "max_edges", cover->max_edges);
    put_text(table, "method", dc_method_names[cover->method]);
    if (cover->method == DC_METHOD_PAPER)
        put_text(table, "gain", dc_gain_names[cover->gain]);
    else
        put_text(table, "effort", dc_effort_names[cover->effort]);
    put_count(table, "seed", cover->seed);
    put_text(table, "geometry", dc_geometry_names[job->geometry]);
    put_text(table, "asked_for", COVER_NAMES[dc_cover_may_be_partial(cover)]);
    if (job->pathways > 0) {
        put_count(table, "pathways", job->pathways);
        put_count(table, "rejected", report->rejected);
    }
    if (cover->currents)
        put_count(table, DC_RUN_CURRENTS, report->currents);
    if (dc_cover_is_tested(cover))
        put_real(table, "false_rate", cover->false_rate);
    put_text(table, "untested", report->untested ? "yes" : NULL);
    put_text(table, DC_RUN_BY, job->by);
    for (size_t group = 0; group < report->group_count; group++)
        put_text(table, "group", report->groups[group]);
    if (cover->max_centers > 0)
        put_count(table, "max_centers", cover->max_centers);
    if (cover->coverage < 1)
        put_real(table, "coverage", cover->coverage);
    if (cover->min_span > 0)
        put_real(table, "min_span_km", cover->min_span);
    if (cover->min_drifters > 1)
        put_count(table, "min_drifters", cover->min_drifters);
    put_text(table, "centers_file", job->centers);
    put_text(table, "match_only", cover->match_only ? "yes" : NULL);
}

static void put_input_options(struct writing *table, const struct dc_input_options *options)
{
    if (table->status == DC_OK)
        table->status = dc_input_options_list(options, put_option, table->writer, table->error);
}

static void put_input_summary(struct writing *table, const struct dc_summary *summary)
{
    put_count(table, "drifters", summary->drifters);
    put_count(table, "tracks", summary->tracks);
    put_count(table, "fixes", summary->fixes);
    put_count(table, "lone_fixes", summary->lone_fixes);
    put_count(table, "dropped_no_position", summary->dropped.no_position);
    put_count(table, "dropped_no_time", summary->dropped.no_time);
    put_count(table, "dropped_no_id", summary->dropped.no_id);
    put_count(table, "dropped_flagged", summary->dropped.flagged);
    put_count(table, "dropped_repeated", summary->dropped.repeated);
    put_count(table, "dropped_filtered", summary->dropped.filtered);
    char text[128];
    put_text(table, "time_start", dc_date_format(summary->time_start_s, text));
    put_text(table, "time_end", dc_date_format(summary->time_end_s, text));
    struct dc_bbox box = dc_summary_bbox(summary);
    (void)snprintf(text, sizeof text, "%.9g,%.9g,%.9g,%.9g", box.west_deg, box.south_deg,
                   box.east_deg, box.north_deg);
    put_text(table, "bbox", text);
}

static void put_cover_summary(struct writing *table, const struct dc_cluster_report *report)
{
    put_count(table, "centers", report->centers);
    put_count(table, "subtrajectories", report->subtrajectories);
    put_count(table, "uncovered", report->uncovered);
    put_real(table, "covered_fraction", report->covered_fraction);
    if (report->cover.bound)
        put_count(table, "lower_bound", report->lower_bound);
}

static void put_versions(struct writing *table)
{
    put_text(table, "driftcover_version", PACKAGE_VERSION);
    struct dc_library libraries[DC_LIBRARY_COUNT];
    dc_library_versions(libraries);
    for (size_t i = 0; i < DC_LIBRARY_COUNT; i++) {
        char key[64];
        (void)snprintf(key, sizeof key, "%s_version", libraries[i].name);
        for (char *letter = key; *letter; letter++)
            *letter = (char)tolower((unsigned char)*letter);
        put_text(table, key, libraries[i].version);
    }
}

static void put_sources(struct writing *table, const struct dc_archive *archive)
{
    for (size_t i = 0; i < dc_archive_citation_count(archive); i++)
        put_text(table, "citation", dc_archive_citation(archive, i));
    for (size_t input = 0; input < dc_archive_input_count(archive); input++) {
        const char *fault = dc_archive_input_fault(archive, input);
        put_text(table, fault ? "skipped_file" : "input", dc_archive_input_path(archive, input));
        put_text(table, "skipped_reason", fault);
    }
}

enum dc_status dc_run_table_write(struct dc_result_writer *writer, const struct dc_cluster_job *job,
                                  const struct dc_archive *archive,
                                  const struct dc_cluster_report *report, struct dc_error *error)
{
    struct writing table = {writer, DC_OK, error};
    put_text(&table, "command", job->command);
    put_parameters(&table, job, report);
    put_input_options(&table, job->inputs.options);
    put_cover_summary(&table, report);
    put_input_summary(&table, &report->input.summary);
    if (report->input.journeys.count > 0) {
        put_count(&table, DC_RUN_JOURNEYS, report->input.journeys.count);
        put_count(&table, "journeys_lost", report->input.journeys.lost);
        put_count(&table, "journeys_expired", report->input.journeys.expired);
        put_count(&table, DC_RUN_JOURNEY_PERIODS, report->input.journeys.periods);
    }
    put_versions(&table);
    put_sources(&table, archive);
    return table.status;
}

enum dc_status dc_run_table_write_links(struct dc_result_writer *writer, const char *command,
                                        const struct dc_input_options *options,
                                        const struct dc_archive *archive,
                                        const struct dc_input_report *report,
                                        struct dc_error *error)
{
    struct writing table = {writer, DC_OK, error};
    put_text(&table, "command", command);
    put_input_options(&table, options);
    put_count(&table, DC_RUN_LINKS, report->journeys.link_count);
    put_input_summary(&table, &report->summary);
    put_versions(&table);
    put_sources(&table, archive);
    return table.status;
}

struct lookup {
    const struct dc_result_reader *reader;
    const char *bad_key; /* the first */
};

static void require(struct lookup *table, const char *key, bool good)
{
    if (!good && !table->bad_key)
        table->bad_key = key;
}

static double get_real(struct lookup *table, const char *key, double least, double most)
{
    const char *text = dc_result_value(table->reader, key);
    double value = 0;
    bool good =
        text && dc_number_parse(text, strlen(text), '.', &value) && value >= least && value <= most;
    require(table, key, good);
    return good ? value : least;
}

static size_t get_count(struct lookup *table, const char *key, size_t least)
{
    double value = get_real(table, key, (double)least, fmin(0x1p53, (double)SIZE_MAX));
    require(table, key, value == floor(value));
    return (size_t)value;
}

static unsigned get_choice(struct lookup *table, const char *key, const char *const *names)
{
    const char *text = dc_result_value(table->reader, key);
    for (unsigned choice = 0; text && names[choice]; choice++)
        if (strcmp(text, names[choice]) == 0)
            return choice;
    require(table, key, false);
    return 0;
}

enum dc_status dc_run_table_read(const struct dc_result_reader *reader, const char *path,
                                 struct dc_recorded *recorded, struct dc_error *error)
{
    if (dc_result_value(reader, DC_RUN_LINKS))
        return DC_FAIL(error, DC_ERROR_INPUT,
                       "%s has links and no centers. Give a result of driftcover cluster", path);
    struct lookup table = {reader, NULL};
    recorded->radius_km = get_real(&table, "radius_km", DBL_MIN, INFINITY);
    recorded->delta_simp_km = get_real(&table, "delta_simp_km", 0, INFINITY);
    recorded->delta_free_km = get_real(&table, "delta_free_km", DBL_MIN, INFINITY);
    recorded->max_edges = get_count(&table, "max_edges", 1);
    recorded->method = (enum dc_method)get_choice(&table, "method", dc_method_names);
    recorded->geometry = (enum dc_geometry)get_choice(&table, "geometry", dc_geometry_names);
    recorded->may_be_partial = get_choice(&table, "asked_for", COVER_NAMES);
    recorded->has_given_centers = dc_result_value(reader, "centers_file") != NULL;
    recorded->drifters = get_count(&table, "drifters", 0);
    recorded->tracks = get_count(&table, "tracks", 0);
    recorded->fixes = get_count(&table, "fixes", 0);
    recorded->journeys =
        dc_result_value(reader, DC_RUN_JOURNEYS) ? get_count(&table, DC_RUN_JOURNEYS, 1) : 0;
    recorded->centers = get_count(&table, "centers", 0);
    recorded->subtrajectories = get_count(&table, "subtrajectories", 0);
    recorded->uncovered = get_count(&table, "uncovered", 0);
    recorded->covered_fraction = get_real(&table, "covered_fraction", 0, 1);
    if (table.bad_key)
        return DC_FAIL(error, DC_ERROR_INPUT,
                       "%s: the run table has no usable '%s'. The result is damaged: make it again",
                       path, table.bad_key);
    return DC_OK;
}

static enum dc_status set_option(void *options, const char *name, const char *value,
                                 struct dc_error *error)
{
    return dc_input_options_set(options, name, value, error);
}

enum dc_status dc_run_table_input_options(const struct dc_result_reader *reader, const char *path,
                                          const struct dc_input_options *own,
                                          struct dc_input_options *options, struct dc_error *error)
{
    *options = (struct dc_input_options){.tmpdir = own->tmpdir, .threads = own->threads};
    size_t count;
    const struct dc_run_row *rows = dc_result_run(reader, &count);
    for (size_t i = 0; i < count; i++) {
        if (strncmp(rows[i].key, OPTION_PREFIX, strlen(OPTION_PREFIX)) != 0)
            continue;
        const char *name = rows[i].key + strlen(OPTION_PREFIX);
        bool is_to = strcmp(name, "to") == 0;
        /* Ids and destinations add up, so own ones must keep the recorded ones out. */
        if ((own->id_count > 0 && strcmp(name, "id") == 0) ||
            (own->journeys.destinations.count > 0 && is_to))
            continue;
        /* No file is ever recorded, and a result must not name one to read. */
        if (strcmp(name, "ids") == 0 ||
            ((is_to || strcmp(name, "from") == 0) && dc_region_is_file(rows[i].value)))
            continue;
        struct dc_error cause;
        enum dc_status status = dc_input_options_set(options, name, rows[i].value, &cause);
        if (status != DC_OK)
            return DC_FAIL(error, status == DC_ERROR_USAGE ? DC_ERROR_INPUT : status,
                           "%s: cannot use '%s' of the run table: %s", path, rows[i].key,
                           dc_error_text(status, &cause));
    }
    return dc_input_options_list(own, set_option, options, error);
}
