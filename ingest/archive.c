/* Opens and seals an archive, answers questions about it, and sums it up. */
#include "ingest/archive_parts.h"

#include "base/atomic_files.h"
#include "base/memory.h"
#include "base/temp_file.h"
#include "ingest/formats/formats.h"

#include <inttypes.h>
#include <string.h>

enum dc_status dc_archive_open(const char *const *arguments, size_t argument_count,
                               const struct dc_input_options *options,
                               const struct dc_monitor *monitor, struct dc_archive **archive,
                               struct dc_error *error)
{
    *archive = NULL;
    struct dc_archive *made = dc_alloc_zero(1, sizeof *made);
    DC_TRY(DC_ALLOCATED(made));
    made->options = options;
    made->monitor = monitor;
    dc_spool_init(&made->spool, dc_temp_folder(options->tmpdir));
    const struct dc_search_rules rules = {options->skip_bad_files, options->by_input,
                                          dc_points_absent};
    enum dc_status status =
        dc_inputs_find(arguments, argument_count, rules, monitor, &made->inputs, error);
    DC_THEN(status, dc_file_notes_init(&made->notes, made->inputs.files.count));
    if (status == DC_OK)
        *archive = made;
    else
        dc_archive_close(made);
    return status;
}

void dc_archive_close(struct dc_archive *archive)
{
    if (!archive)
        return;
    dc_inputs_free(&archive->inputs);
    dc_spool_free(&archive->spool);
    dc_file_notes_free(&archive->notes);
    free(archive->journeys);
    free(archive);
}

size_t dc_archive_input_count(const struct dc_archive *archive)
{
    return archive->inputs.files.count;
}

const char *dc_archive_input_path(const struct dc_archive *archive, size_t input)
{
    return archive->inputs.files.items[input].path;
}

enum dc_status dc_archive_check_output(const struct dc_archive *archive, const char *path,
                                       struct dc_error *error)
{
    const struct dc_input *input = dc_inputs_holding(&archive->inputs, path);
    const char *name = input ? dc_input_name(input) : NULL;
    const struct dc_journey_rule *rule = &archive->options->journeys;
    for (size_t i = 0; !name && dc_journey_region(rule, i); i++) {
        const char *file = dc_journey_region(rule, i)->file;
        name = file && dc_same_file(path, file) ? file : NULL;
    }
    if (!name)
        return DC_OK;
    return DC_FAIL(error, DC_ERROR_OUTPUT,
                   "the output %s is one of the inputs (%s). Write it somewhere else", path, name);
}

/* The count of digits, or 0 for text that is not a whole number in its plain spelling. */
static size_t digit_count(const char *id)
{
    size_t count = strspn(id, "0123456789");
    return id[count] == '\0' && (id[0] != '0' || count == 1) ? count : 0;
}

int dc_id_compare(const char *a, const char *b)
{
    /* For text the count of 0 wraps round to the greatest size, so numbers come first. */
    size_t a_size = digit_count(a) - 1;
    size_t b_size = digit_count(b) - 1;
    return a_size != b_size ? DC_ORDER(a_size, b_size) : strcmp(a, b);
}

static int compare_drifters(const void *a, const void *b)
{
    return dc_id_compare(((const struct dc_spooled_drifter *)a)->id,
                         ((const struct dc_spooled_drifter *)b)->id);
}

/* One slice of an input may turn out bad after others have been spooled. */
static enum dc_status drop_fixes_left_out(struct dc_archive *archive, struct dc_error *error)
{
    const struct dc_file_notes *notes = &archive->notes;
    struct dc_spool *spool = &archive->spool;
    bool has_any = false;
    for (size_t input = 0; input < notes->input_count; input++)
        has_any |= notes->left_out[input] && notes->counts[input].in_degrees > 0;
    struct dc_gathered gathered = {0};
    enum dc_status status = DC_OK;
    for (uint32_t drifter = 0; has_any && status == DC_OK && drifter < spool->drifter_count;
         drifter++) {
        status = dc_monitor_check(archive->monitor, error);
        DC_THEN(status, dc_spool_gather(spool, drifter, &gathered, error));
        spool->drifters[drifter].latest = (struct dc_segment){0};
        for (size_t i = 0; i < gathered.count; i++)
            if (!notes->left_out[gathered.items[i].segment.input])
                DC_THEN(status, dc_spool_adopt(spool, drifter, gathered.items[i].segment, error));
    }
    dc_gathered_free(&gathered);
    return status;
}

enum dc_status dc_archive_seal(struct dc_archive *archive, struct dc_error *error)
{
    DC_TRY(dc_file_notes_finish(&archive->notes, &archive->inputs.files, archive->options,
                                archive->monitor, error));
    DC_TRY(drop_fixes_left_out(archive, error));
    struct dc_spool *spool = &archive->spool;
    size_t kept = 0;
    for (size_t i = 0; i < spool->drifter_count; i++)
        if (dc_spooled_has_fixes(&spool->drifters[i]))
            spool->drifters[kept++] = spool->drifters[i];
    spool->drifter_count = kept;
    if (kept > 0)
        qsort(spool->drifters, kept, sizeof *spool->drifters, compare_drifters);
    return DC_OK;
}

void dc_archive_keep_journeys(struct dc_archive *archive, struct dc_track *journeys)
{
    archive->journeys = journeys;
}

size_t dc_archive_drifter_count(const struct dc_archive *archive)
{
    return archive->spool.drifter_count;
}

const char *dc_archive_drifter_id(const struct dc_archive *archive, size_t drifter)
{
    return archive->spool.drifters[drifter].id;
}

bool dc_archive_find(const struct dc_archive *archive, const char *id, size_t *drifter)
{
    const struct dc_spool *spool = &archive->spool;
    const struct dc_spooled_drifter key = {.id = id};
    const struct dc_spooled_drifter *found =
        spool->drifter_count == 0
            ? NULL
            : bsearch(&key, spool->drifters, spool->drifter_count, sizeof key, compare_drifters);
    if (found)
        *drifter = (size_t)(found - spool->drifters);
    return found != NULL;
}

const char *dc_archive_input_fault(const struct dc_archive *archive, size_t input)
{
    const struct dc_file_note *reason = archive->notes.left_out[input];
    return reason && reason->kind == DC_FILE_FAULT ? reason->text : NULL;
}

size_t dc_archive_carried_count(const struct dc_archive *archive)
{
    return archive->options->carried_count;
}

const char *dc_archive_carried_name(const struct dc_archive *archive, size_t variable)
{
    return archive->options->carried[variable];
}

const char *dc_archive_carried_units(const struct dc_archive *archive, size_t variable)
{
    const char *units = archive->notes.units[variable];
    return units ? units : "";
}

void dc_archive_columns(const struct dc_archive *archive, struct dc_column_report *report)
{
    const char *line = archive->notes.columns;
    *report = (struct dc_column_report){0};
    for (size_t i = 0; line && i < DC_REPORT_TEXTS; i++, line = strchr(line, '\n') + 1)
        memcpy(dc_column_report_text(report, i), line, strcspn(line, "\n"));
}

size_t dc_archive_citation_count(const struct dc_archive *archive)
{
    return archive->notes.citation_count;
}

const char *dc_archive_citation(const struct dc_archive *archive, size_t index)
{
    return archive->notes.citations[index];
}

static enum dc_status fail_for_no_fix(const struct dc_archive *archive,
                                      const struct dc_dropped *dropped, struct dc_error *error)
{
    const struct dc_input_options *options = archive->options;
    const struct dc_input_list *files = &archive->inputs.files;
    size_t left_out = 0;
    for (size_t input = 0; input < files->count; input++)
        left_out += archive->notes.left_out[input] != NULL;
    if (dropped->filtered > 0)
        dc_error_set(
            error,
            "none of the %" PRIu64 " valid fixes passes the filters%s%s%s%s%s%s%s. Run "
            "`driftcover info` without them to see the area and the period",
            dropped->filtered, options->has_bbox ? " --bbox" : "",
            options->has_start ? " --start" : "", options->has_end ? " --end" : "",
            options->months ? " --months" : "", options->drogue != DC_DROGUE_ANY ? " --drogue" : "",
            options->id_count > 0 ? " --ids" : "", options->range_count > 0 ? " --range" : "");
    else if (left_out == files->count)
        dc_error_set(
            error,
            "no file could be read as tracks. Name NetCDF, Zarr, CSV, buoydata or GIS files");
    else
        dc_error_set(error,
                     "there is no valid fix (%" PRIu64 " rows have no position, %" PRIu64
                     " no time, %" PRIu64 " no id, and %" PRIu64 " are flagged as bad). Check the "
                     "data, or name its variables with --time-var, --lat-var and --lon-var",
                     dropped->no_position, dropped->no_time, dropped->no_id, dropped->flagged);
    return DC_FAIL(error, DC_ERROR_INPUT, "%s%s: %s", dc_input_name(&files->items[0]),
                   files->count > 1 ? " and the other inputs" : "", error->message);
}

enum dc_status dc_archive_need_tracks(const struct dc_archive *archive,
                                      const struct dc_summary *summary, struct dc_error *error)
{
    const struct dc_input_list *files = &archive->inputs.files;
    if (summary->tracks > 0)
        return DC_OK;
    return DC_FAIL(error, DC_ERROR_INPUT,
                   "%s%s: there is no track, since each of the %" PRIu64 " fixes stands alone. %s",
                   dc_input_name(&files->items[0]), files->count > 1 ? " and the other inputs" : "",
                   summary->fixes,
                   summary->dropped.filtered > 0 ? "Select more of them"
                   : summary->fixes == summary->drifters
                       ? "If the ids only number the rows, name the drifters' with --id-var, or "
                         "give --id-var - for one drifter"
                       : "Allow longer steps with --max-gap or --max-speed");
}

enum dc_status dc_archive_conclude(const struct dc_archive *archive, struct dc_summary *summary,
                                   struct dc_error *error)
{
    dc_dropped_add(&summary->dropped, &archive->notes.total.dropped);
    if (summary->fixes == 0)
        return fail_for_no_fix(archive, &summary->dropped, error);
    /* A few lone fixes are worth a summary, but this many are a misreading. */
    if (summary->drifters == summary->fixes && summary->fixes >= 10 &&
        summary->dropped.filtered == 0)
        return dc_archive_need_tracks(archive, summary, error);
    size_t id_count = archive->options->id_count;
    if (summary->drifters < id_count)
        dc_monitor_note(archive->monitor, DC_NOTE_WARNING,
                        "no fix was selected for %" PRIu64 " of the %zu drifters of --ids",
                        id_count - summary->drifters, id_count);
    if (summary->conflicts > 0)
        dc_monitor_note(archive->monitor, DC_NOTE_WARNING,
                        "dropped as repeats: %" PRIu64 " of the fixes that have the id and time of "
                        "another lie far from it. If different drifters share an id, name a better "
                        "one with --id-var, or run their files apart",
                        summary->conflicts);
    if (summary->long_steps > 0)
        dc_monitor_note(archive->monitor, DC_NOTE_WARNING,
                        "steps of %.0f km or more: %" PRIu64 ", the longest %.0f km. A map may "
                        "draw them farther from their center than the radius; --max-speed or "
                        "--max-gap ends a track at such steps",
                        DC_LONG_STEP_KM, summary->long_steps, summary->longest_step_km);
    return DC_OK;
}

struct surveyor {
    const struct dc_archive *archive;
    struct dc_drifter_buffer buffer;
    struct dc_summary summary;
};

static enum dc_status survey_drifter(void *context, size_t drifter, int worker,
                                     struct dc_error *error)
{
    struct surveyor *surveyor = (struct surveyor *)context + worker;
    return dc_archive_load(surveyor->archive, drifter, &surveyor->buffer, &surveyor->summary,
                           error);
}

enum dc_status dc_archive_survey(const struct dc_archive *archive, struct dc_loop loop,
                                 struct dc_summary *summary, struct dc_error *error)
{
    struct surveyor *surveyors = dc_alloc_zero((size_t)loop.threads, sizeof *surveyors);
    DC_TRY(DC_ALLOCATED(surveyors));
    for (int i = 0; i < loop.threads; i++)
        surveyors[i].archive = archive;
    enum dc_status status =
        dc_parallel_for(loop, archive->spool.drifter_count, survey_drifter, surveyors, error);
    *summary = (struct dc_summary){0};
    for (int i = 0; i < loop.threads; i++) {
        dc_summary_merge(summary, &surveyors[i].summary);
        dc_drifter_buffer_free(&surveyors[i].buffer);
    }
    free(surveyors);
    return status;
}

enum dc_status dc_archive_summarize(const struct dc_archive *archive, struct dc_summary *summary,
                                    struct dc_error *error)
{
    struct dc_loop loop = {DC_MAX(archive->options->threads, 1), archive->monitor, "cleaning"};
    DC_TRY(dc_archive_survey(archive, loop, summary, error));
    return dc_archive_conclude(archive, summary, error);
}
