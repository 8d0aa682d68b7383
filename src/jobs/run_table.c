#include "config.h"

#include "jobs/run_table.h"

#include "base/decimal.h"
#include "base/memory.h"
#include "geo/projection.h"
#include "ingest/formats/formats.h"
#include "jobs/options.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

/* The key of an input option is this and its name on the command line, as "option_max-gap". */
#define OPTION_PREFIX "option_"

/* No key is longer, and no value that is made here. */
enum {
    TEXT_BYTES = 128
};

static struct dc_library library(const char *name, const char *key, const char *version)
{
    struct dc_library described = {name, key, ""};
    /* NetCDF-C adds the date of its build after a blank. */
    (void)snprintf(described.version, sizeof described.version, "%.*s", (int)strcspn(version, " "),
                   version);
    return described;
}

void dc_library_versions(struct dc_library libraries[DC_LIBRARY_COUNT])
{
    libraries[0] = library("NetCDF", "netcdf_version", dc_netcdf_version());
    libraries[1] = library("PROJ", "proj_version", dc_proj_version());
    libraries[2] = library("GDAL", "gdal_version", dc_gdal_version());
}

/* A NULL value makes no row. */
static enum dc_status put(struct dc_result_writer *writer, const char *key, const char *value,
                          struct dc_error *error)
{
    return value ? dc_result_write_run(writer, (struct dc_run_row){key, value}, error) : DC_OK;
}

static enum dc_status put_option(void *writer, const char *name, const char *value,
                                 struct dc_error *error)
{
    char key[TEXT_BYTES];
    (void)snprintf(key, sizeof key, OPTION_PREFIX "%s", name);
    return put(writer, key, value, error);
}

/* Returns NULL if the key has no value of its own to store. */
static const char *format_value(const struct dc_key *key, char text[TEXT_BYTES])
{
    switch (key->type) {
    case DC_KEY_COUNT:
        (void)snprintf(text, TEXT_BYTES, "%" PRIu64, key->count);
        return text;
    case DC_KEY_NUMBER:
    case DC_KEY_SHARE:
        return dc_number_format(key->number, text);
    case DC_KEY_CHOICE:
        return key->texts[key->count];
    case DC_KEY_FLAG:
        return key->count ? "yes" : NULL;
    case DC_KEY_DATE:
        return dc_date_format(key->number, text);
    case DC_KEY_BOX:
        (void)snprintf(text, TEXT_BYTES, "%.9g,%.9g,%.9g,%.9g", key->box.west_deg,
                       key->box.south_deg, key->box.east_deg, key->box.north_deg);
        return text;
    default:
        return key->text;
    }
}

static enum dc_status put_keys(struct dc_result_writer *writer, const struct dc_keys *keys,
                               const struct dc_input_options *options, struct dc_error *error)
{
    for (const struct dc_key *key = keys->of; key->name; key++) {
        char name[TEXT_BYTES], value[TEXT_BYTES];
        (void)snprintf(name, sizeof name, "%s%s%s", key->group ? key->group : "",
                       key->group ? "_" : "", key->name);
        if (key->type == DC_KEY_OPTIONS)
            DC_TRY(dc_input_options_list(options, put_option, writer, error));
        for (size_t i = 0; key->type == DC_KEY_LIST && i < key->count; i++)
            DC_TRY(put(writer, key->one, key->texts[i], error));
        if (!key->is_left_out)
            DC_TRY(put(writer, name, format_value(key, value), error));
    }
    return DC_OK;
}

/* Every table ends with what was read, by which versions, and from where. */
static enum dc_status put_input(struct dc_result_writer *writer, const struct dc_archive *archive,
                                const struct dc_input_report *report, struct dc_error *error)
{
    struct dc_keys keys = dc_input_keys(report);
    DC_TRY(put_keys(writer, &keys, NULL, error));
    DC_TRY(put(writer, "driftcover_version", PACKAGE_VERSION, error));
    struct dc_library libraries[DC_LIBRARY_COUNT];
    dc_library_versions(libraries);
    for (size_t i = 0; i < DC_LIBRARY_COUNT; i++)
        DC_TRY(put(writer, libraries[i].key, libraries[i].version, error));
    for (size_t i = 0; i < dc_archive_citation_count(archive); i++)
        DC_TRY(put(writer, "citation", dc_archive_citation(archive, i), error));
    for (size_t i = 0; i < dc_archive_input_count(archive); i++) {
        const char *fault = dc_archive_input_fault(archive, i);
        DC_TRY(put(writer, fault ? "skipped_file" : "input", dc_archive_input_path(archive, i),
                   error));
        DC_TRY(put(writer, "skipped_reason", fault, error));
    }
    return DC_OK;
}

enum dc_status dc_run_table_write(struct dc_result_writer *writer, const struct dc_cluster_job *job,
                                  const struct dc_archive *archive,
                                  const struct dc_cluster_report *report, struct dc_error *error)
{
    struct dc_keys keys = dc_cover_keys(job, report);
    DC_TRY(put_keys(writer, &keys, job->inputs.options, error));
    return put_input(writer, archive, &report->input, error);
}

enum dc_status dc_run_table_write_links(struct dc_result_writer *writer, const char *command,
                                        const struct dc_input_options *options,
                                        const struct dc_archive *archive,
                                        const struct dc_input_report *report,
                                        struct dc_error *error)
{
    DC_TRY(put(writer, "command", command, error));
    DC_TRY(dc_input_options_list(options, put_option, writer, error));
    return put_input(writer, archive, report, error);
}

/* Whether `text` is a value that the key can have. If so, it goes to `field`. */
static bool parse_value(const struct dc_key *key, const char *text, void *field)
{
    if (key->type == DC_KEY_TEXT) {
        *(bool *)field = true;
        return true;
    }
    if (key->type == DC_KEY_CHOICE) {
        unsigned *choice = field;
        while (key->texts[*choice] && strcmp(key->texts[*choice], text) != 0)
            ++*choice;
        return key->texts[*choice] != NULL;
    }
    double value = 0;
    if (!dc_number_parse(text, strlen(text), '.', &value) || value < key->read_back.least)
        return false;
    if (key->type != DC_KEY_COUNT) {
        *(double *)field = value;
        return key->type != DC_KEY_SHARE || value <= 1;
    }
    /* A double holds every whole number up to 2^53. */
    if (value != floor(value) || value > fmin(0x1p53, (double)SIZE_MAX))
        return false;
    *(size_t *)field = (size_t)value;
    return true;
}

enum dc_status dc_run_table_read(const struct dc_result_reader *reader, const char *path,
                                 struct dc_recorded *recorded, struct dc_error *error)
{
    if (dc_result_value(reader, DC_RUN_LINKS))
        return DC_FAIL(error, DC_ERROR_INPUT,
                       "%s has links and no centers. Give a result of driftcover cluster", path);
    *recorded = (struct dc_recorded){0};
    /* A key that even an empty report stores is in every result. The others may be missing. */
    const struct dc_cluster_job job = {0};
    const struct dc_cluster_report empty = {0};
    const struct dc_keys lists[] = {dc_cover_keys(&job, &empty), dc_input_keys(&empty.input)};
    for (size_t list = 0; list < DC_COUNT(lists); list++) {
        for (const struct dc_key *key = lists[list].of; key->name; key++) {
            if (!key->read_back.is_wanted)
                continue;
            const char *text = dc_result_value(reader, key->name);
            bool is_optional = key->is_left_out || key->type == DC_KEY_TEXT;
            if (text ? !parse_value(key, text, (char *)recorded + key->read_back.field)
                     : !is_optional)
                return DC_FAIL(
                    error, DC_ERROR_INPUT,
                    "%s: the run table has no usable '%s'. The result is damaged: make it again",
                    path, key->name);
        }
    }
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
        /* Ids and destinations add up. Those of `own` can replace the recorded ones only if these
         * are left out. */
        if ((own->id_count > 0 && strcmp(name, "id") == 0) ||
            (own->journeys.destinations.count > 0 && is_to))
            continue;
        /* No file is ever recorded, and a result must not name one to read. */
        if (strcmp(name, "ids") == 0 ||
            ((is_to || strcmp(name, "from") == 0) && dc_region_is_file(rows[i].value)))
            continue;
        struct dc_error cause;
        enum dc_status status = dc_input_options_set(options, name, rows[i].value, &cause);
        if (status == DC_ERROR_MEMORY)
            return status;
        if (status != DC_OK)
            return DC_FAIL(error, status == DC_ERROR_USAGE ? DC_ERROR_INPUT : status,
                           "%s: cannot use '%s' of the run table: %s", path, rows[i].key,
                           cause.message);
    }
    return dc_input_options_list(own, set_option, options, error);
}
