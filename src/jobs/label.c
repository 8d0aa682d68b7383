/* The spool does not keep the row of a fix. So the file is read twice: as `cluster` read it, which
 * gives `from_fix` and `to_fix` their meaning, and with each valid fix's row in place of its
 * position. Both readings keep the same one of repeated times, so a time pairs them exactly. */
#include "jobs/label.h"

#include "base/atomic_files.h"
#include "base/binary_search.h"
#include "base/memory.h"
#include "ingest/read/reader.h"
#include "jobs/read_inputs.h"
#include "jobs/run_table.h"

#include <math.h>
#include <string.h>

/* Stored times are whole seconds. */
#define TIME_TOLERANCE_S 1.001

struct labelling {
    const char *result, *input;
    struct dc_result_reader *reader;
    struct dc_input_options options, numbering;
    struct dc_reading selected, numbered;
    struct dc_input_report selected_report, numbered_report;
    struct dc_drifter_buffer fixes, rows; /* of one drifter, from each reading */
    struct dc_monitor without_notes;      /* which the first reading has given */
    struct dc_staging staging;
    struct dc_rows_header header;
    int32_t *labels;
    size_t subtrajectories, seen, found;
    uint64_t labelled;
};

enum dc_status dc_job_variables(const struct dc_inputs *inputs, struct dc_rows_header *header,
                                struct dc_error *error)
{
    if (inputs->count != 1)
        return DC_FAIL(error, DC_ERROR_USAGE, "%zu inputs are named. Name one NetCDF file",
                       inputs->count);
    return dc_rows_read_header(inputs->arguments[0], inputs->options, header, error);
}

static enum dc_status refuse(const struct labelling *work, const char *id, struct dc_error *error)
{
    return DC_FAIL(error, DC_ERROR_INPUT,
                   "%s does not have the fixes of drifter %s that %s was made from. Label the data "
                   "that was clustered, with each drifter whole, and select from it afterwards",
                   work->input, id, work->result);
}

static bool is_at(const struct dc_drifter *drifter, double fix, double time_s)
{
    return fix >= 0 && fix + 1 <= (double)drifter->fix_count &&
           fabs(dc_drifter_time_at(drifter, fix) - time_s) <= TIME_TOLERANCE_S;
}

/* A result has each drifter's subtrajectories together, so each is loaded once. */
static enum dc_status label_subtrajectory(void *context, const struct dc_track_row *piece,
                                          struct dc_error *error)
{
    struct labelling *work = context;
    const struct dc_drifter *fixes = &work->fixes.drifter, *rows = &work->rows.drifter;
    DC_TRY(dc_monitor_progress(work->selected.monitor, "labelling",
                               (double)work->seen++ / (double)(work->subtrajectories + 1), error));
    size_t selected, numbered;
    if (!dc_archive_find(work->selected.archive, piece->drifter_id, &selected) ||
        !dc_archive_find(work->numbered.archive, piece->drifter_id, &numbered))
        return DC_OK;
    if (work->found++ == 0 || strcmp(fixes->id, piece->drifter_id) != 0) {
        DC_TRY(dc_archive_load(work->selected.archive, selected, &work->fixes, NULL, error));
        DC_TRY(dc_archive_load(work->numbered.archive, numbered, &work->rows, NULL, error));
    }
    if (!is_at(fixes, piece->from_fix, piece->start_s) ||
        !is_at(fixes, piece->to_fix, piece->end_s))
        return refuse(work, piece->drifter_id, error);
    size_t fix = (size_t)ceil(piece->from_fix), at;
    DC_BISECT(at, rows->fix_count, rows->time_s[at] < fixes->time_s[fix]);
    for (; (double)fix <= piece->to_fix; fix++, at++) {
        while (at < rows->fix_count && rows->time_s[at] < fixes->time_s[fix])
            at++;
        double row = at < rows->fix_count ? rows->lon_deg[at] / DC_ROW_STEP_DEG : -1;
        if (row < 0 || row >= (double)work->header.row_count ||
            rows->time_s[at] != fixes->time_s[fix])
            return refuse(work, piece->drifter_id, error);
        int32_t *label = &work->labels[(size_t)row];
        work->labelled += *label == 0;
        if (*label == 0 || piece->center_id < *label)
            *label = (int32_t)piece->center_id;
    }
    return DC_OK;
}

static enum dc_status read_twice(struct labelling *work, struct dc_inputs inputs,
                                 const char *output, const struct dc_monitor *monitor,
                                 struct dc_error *error)
{
    const struct dc_input_options *options = inputs.options;
    DC_TRY(dc_reading_open(&inputs, NULL, monitor, &work->selected, error));
    DC_TRY(dc_archive_check_output(work->selected.archive, output, error));
    DC_TRY(dc_reading_read(&work->selected, &work->selected_report, error));
    work->numbering = (struct dc_input_options){
        .id_var = options->id_var,
        .time_var = options->time_var,
        .lat_var = options->lat_var,
        .lon_var = options->lon_var,
        .date_order = options->date_order,
        .number_rows = true,
        .tmpdir = options->tmpdir,
        .threads = options->threads,
    };
    inputs.options = &work->numbering;
    if (monitor)
        work->without_notes = *monitor;
    work->without_notes.note = NULL;
    DC_TRY(dc_reading_open(&inputs, NULL, &work->without_notes, &work->numbered, error));
    return dc_reading_read(&work->numbered, &work->numbered_report, error);
}

static enum dc_status label(struct labelling *work, struct dc_inputs inputs, const char *output,
                            const struct dc_monitor *monitor, struct dc_error *error)
{
    struct dc_recorded recorded;
    if (dc_same_file(output, work->result))
        return DC_FAIL(error, DC_ERROR_OUTPUT, "%s is the result. Name another output", output);
    DC_TRY(dc_output_check(output, work->staging.overwrite, error));
    DC_TRY(dc_result_open(work->result, &work->reader, error));
    DC_TRY(dc_run_table_read(work->reader, work->result, &recorded, error));
    DC_TRY(dc_run_table_input_options(work->reader, work->result, inputs.options, &work->options,
                                      error));
    inputs.options = &work->options;
    DC_TRY(dc_job_variables(&inputs, &work->header, error));
    DC_TRY(read_twice(work, inputs, output, monitor, error));
    work->subtrajectories = recorded.subtrajectories;
    work->labels = dc_alloc_zero(work->header.row_count, sizeof *work->labels);
    if (!work->labels)
        return DC_FAIL_MEMORY(error);
    DC_TRY(dc_result_read_track_rows(work->reader, DC_SUBTRAJECTORIES, false, label_subtrajectory,
                                     work, error));
    if (work->seen > 0 && work->found == 0)
        return DC_FAIL(error, DC_ERROR_INPUT,
                       "%s has no drifter that follows a center of %s. Label the data that was "
                       "clustered",
                       work->input, work->result);
    const char *temporary;
    DC_TRY(dc_staging_add(&work->staging, output, &temporary, error));
    DC_TRY(dc_rows_write_labels(&work->header, work->labels, temporary, output, error));
    DC_TRY(dc_monitor_check(monitor, error));
    return dc_staging_commit(&work->staging, error);
}

enum dc_status dc_job_label(const char *result, const struct dc_inputs *inputs, const char *output,
                            bool overwrite, const struct dc_monitor *monitor,
                            struct dc_label_report *report, struct dc_error *error)
{
    struct labelling work = {
        .result = result, .input = inputs->arguments[0], .staging = {.overwrite = overwrite}};
    enum dc_status status = label(&work, *inputs, output, monitor, error);
    *report = (struct dc_label_report){work.header.row_count, work.labelled};
    dc_staging_discard(&work.staging);
    free(work.labels);
    dc_drifter_buffer_free(&work.fixes);
    dc_drifter_buffer_free(&work.rows);
    dc_input_report_free(&work.selected_report);
    dc_input_report_free(&work.numbered_report);
    dc_reading_close(&work.selected);
    dc_reading_close(&work.numbered);
    dc_input_options_free(&work.options);
    dc_result_close(work.reader);
    return status;
}
