/* The `ingest` command's file: an archive's selected fixes, in the narrowest exact types. */
#include "ingest/archive_parts.h"

#include "base/memory.h"
#include "gdal/text_buffer.h"
#include "ingest/formats/netcdf/ragged_writer.h"
#include "ingest/formats/table.h"

#include <string.h>

/* Any number of 18 digits fits an int64. */
static bool spells_number(const char *id)
{
    size_t digits = strspn(id, "0123456789");
    return digits > 0 && digits <= 18 && id[digits] == '\0' && (id[0] != '0' || digits == 1);
}

static bool has_number_ids(const struct dc_spool *spool)
{
    for (size_t drifter = 0; drifter < spool->drifter_count; drifter++)
        if (!spells_number(spool->drifters[drifter].id))
            return false;
    return true;
}

enum text {
    HISTORY,
    CITATIONS,
    SKIPPED,
    TEXT_COUNT
};

static enum dc_status describe(const struct dc_archive *archive, const char *history,
                               struct dc_text_buffer *texts)
{
    dc_buffer_add(&texts[HISTORY], history, strlen(history));
    for (size_t i = 0; i < dc_archive_citation_count(archive); i++)
        dc_buffer_print(&texts[CITATIONS], "%s%s", i > 0 ? "\n" : "",
                        dc_archive_citation(archive, i));
    for (size_t i = 0; i < dc_archive_input_count(archive); i++)
        if (dc_archive_input_fault(archive, i))
            dc_buffer_print(&texts[SKIPPED], "%s%s", texts[SKIPPED].length > 0 ? "\n" : "",
                            dc_archive_input_path(archive, i));
    return texts[HISTORY].failed || texts[CITATIONS].failed || texts[SKIPPED].failed
               ? DC_ERROR_MEMORY
               : DC_OK;
}

static enum dc_status create(const struct dc_archive *archive, const char *history,
                             struct dc_ragged_plan plan, struct dc_ragged_writer **writer,
                             struct dc_error *error)
{
    static const char *const names[TEXT_COUNT] = {"history", "citation", "skipped_files"};
    struct dc_text_buffer texts[TEXT_COUNT] = {{0}};
    struct dc_attribute attributes[TEXT_COUNT + 1], variables[DC_MOST_CARRIED + 1];
    enum dc_status status = describe(archive, history, texts);
    plan.attributes = attributes;
    for (size_t i = 0; i < TEXT_COUNT; i++)
        if (texts[i].length > 0)
            attributes[plan.attribute_count++] = (struct dc_attribute){names[i], texts[i].text};
    if (dc_calendar_is_model(archive->notes.calendar))
        attributes[plan.attribute_count++] = (struct dc_attribute){
            DC_RAGGED_CALENDAR_NAME, dc_calendar_name(archive->notes.calendar)};
    plan.variables = variables;
    plan.variable_count = dc_input_options_kept_count(archive->options);
    for (size_t k = 0; k < plan.variable_count; k++)
        variables[k] = (struct dc_attribute){dc_input_options_variable(archive->options, k),
                                             dc_archive_carried_units(archive, k)};
    DC_THEN(status, dc_ragged_create(&plan, writer, error));
    for (size_t i = 0; i < TEXT_COUNT; i++)
        free(texts[i].text);
    return status;
}

static enum dc_status add_drifters(const struct dc_archive *archive, uint64_t fix_count,
                                   struct dc_ragged_writer *writer,
                                   struct dc_drifter_buffer *buffer, struct dc_error *error)
{
    double done = 0;
    for (size_t i = 0; i < archive->spool.drifter_count; i++) {
        DC_TRY(dc_monitor_progress(archive->monitor, "writing", done / (double)fix_count, error));
        DC_TRY(dc_archive_load(archive, i, buffer, NULL, error));
        if (buffer->drifter.fix_count > 0)
            DC_TRY(dc_ragged_add(writer, &buffer->drifter, buffer->flags, error));
        done += (double)buffer->drifter.fix_count;
    }
    return dc_ragged_finish(writer, error);
}

enum dc_status dc_archive_write(const struct dc_archive *archive, const char *path,
                                const char *name, const char *history, struct dc_summary *summary,
                                struct dc_error *error)
{
    DC_TRY(dc_archive_summarize(archive, summary, error));
    const struct dc_ragged_plan plan = {
        .path = path,
        .name = name,
        .drifter_count = (size_t)summary->drifters,
        .fix_count = summary->fixes,
        .number_ids = has_number_ids(&archive->spool),
        .whole_seconds = !(summary->lacking_forms & DC_SEGMENT_WHOLE_TIMES),
        .float_positions = !(summary->lacking_forms & DC_SEGMENT_FLOATS),
        .track_ends = true,
        .drogue = archive->notes.total.drogue_known != 0,
    };
    struct dc_ragged_writer *writer = NULL;
    struct dc_drifter_buffer buffer = {0};
    enum dc_status status = create(archive, history, plan, &writer, error);
    DC_THEN(status, add_drifters(archive, summary->fixes, writer, &buffer, error));
    dc_drifter_buffer_free(&buffer);
    dc_ragged_free(writer);
    return status;
}
