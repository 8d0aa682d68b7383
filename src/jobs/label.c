/* The file is read as `cluster` read it, which gives `from_fix` and `to_fix` their meaning, and
 * each fix keeps the number of its row. */
#include "jobs/label.h"

#include "base/atomic_files.h"
#include "base/memory.h"
#include "base/temp_file.h"
#include "geo/projection.h"
#include "geo/sphere.h"
#include "ingest/rows.h"
#include "jobs/read_inputs.h"
#include "jobs/run_table.h"

#include <math.h>
#include <string.h>

/* Stored times are whole seconds. */
#define TIME_TOLERANCE_S 1.001
/* The fixes may have been rounded to floats since, by up to a metre each. */
#define PLACE_TOLERANCE_KM 0.002

struct labelling {
    const char *result, *input;
    struct dc_result_reader *reader;
    struct dc_projection *projection;
    struct dc_input_options options;
    struct dc_reading reading;
    struct dc_input_report report;
    struct dc_drifter_buffer fixes;
    struct dc_staging staging;
    struct dc_row_labels labels;
    double *points_km;
    size_t point_capacity;
    size_t subtrajectories, seen, found;
};

enum dc_status dc_job_variables(const struct dc_inputs *inputs, struct dc_byte_buffer *names,
                                struct dc_error *error)
{
    struct dc_reading reading;
    enum dc_status status = dc_reading_open(inputs, NULL, NULL, &reading, error);
    DC_THEN(status, dc_archive_list_columns(reading.archive, names, error));
    dc_reading_close(&reading);
    return status;
}

static bool is_at_time(const struct dc_drifter *drifter, double fix, double time_s)
{
    return fix >= 0 && fix + 1 <= (double)drifter->fix_count &&
           fabs(dc_drifter_date_at(drifter, fix) - time_s) <= TIME_TOLERANCE_S;
}

/* Particles of one run share their times, so only the positions tell whether these are the fixes:
 * the piece must have its length, and start where its line does if it has one. */
static enum dc_status compare_places(struct labelling *work, const struct dc_track_row *piece,
                                     bool *same, struct dc_error *error)
{
    const struct dc_drifter *drifter = &work->fixes.drifter;
    size_t first = (size_t)piece->from_fix, count = (size_t)ceil(piece->to_fix) - first + 1;
    size_t dim = dc_projection_dimension(work->projection);
    DC_TRY(DC_RESERVE(work->points_km, work->point_capacity, (count + 1) * dim));
    double *points = work->points_km, length_km = 0, start_km[3] = {0}, lon_deg = 0, lat_deg = 0;
    DC_TRY(dc_projection_forward(work->projection, count, drifter->lon_deg + first,
                                 drifter->lat_deg + first, points, error));
    memcpy(points + count * dim, points + (count - 1) * dim, dim * sizeof *points);
    for (size_t i = 0; i + 1 < count; i++) {
        double square = 0, fix = (double)(first + i);
        for (const double *at = points + i * dim; at < points + (i + 1) * dim; at++)
            square += (at[dim] - at[0]) * (at[dim] - at[0]);
        length_km += sqrt(square) * (fmin(piece->to_fix, fix + 1) - fmax(piece->from_fix, fix));
    }
    *same = fabs(length_km - piece->length_km) <= PLACE_TOLERANCE_KM * sqrt((double)count);
    if (!*same || piece->line.count == 0)
        return DC_OK;
    for (size_t k = 0; k < dim; k++)
        start_km[k] = points[k] + (piece->from_fix - (double)first) * (points[dim + k] - points[k]);
    DC_TRY(dc_projection_inverse(work->projection, 1, start_km, &lon_deg, &lat_deg, error));
    *same = dc_step_km(lon_deg, lat_deg, piece->line.lon_deg[0], piece->line.lat_deg[0]) <=
            PLACE_TOLERANCE_KM;
    return DC_OK;
}

/* A result has each drifter's subtrajectories together, so each is loaded once. */
static enum dc_status label_subtrajectory(void *context, const struct dc_track_row *piece,
                                          struct dc_error *error)
{
    struct labelling *work = context;
    const struct dc_drifter *fixes = &work->fixes.drifter;
    DC_TRY(dc_monitor_progress(work->reading.monitor, "labelling",
                               (double)work->seen++ / (double)(work->subtrajectories + 1), error));
    size_t number;
    if (!dc_archive_find(work->reading.archive, piece->drifter_id, &number))
        return DC_OK;
    if (work->found++ == 0 || strcmp(fixes->id, piece->drifter_id) != 0)
        DC_TRY(dc_archive_load(work->reading.archive, number, &work->fixes, NULL, error));
    bool same = piece->from_fix <= piece->to_fix &&
                is_at_time(fixes, piece->from_fix, piece->start_s) &&
                is_at_time(fixes, piece->to_fix, piece->end_s);
    if (same)
        DC_TRY(compare_places(work, piece, &same, error));
    if (!same)
        return DC_FAIL(
            error, DC_ERROR_INPUT,
            "%s does not have the fixes of drifter %s that %s was made from. Label the data that "
            "was clustered, with each drifter whole, and select from it afterwards",
            work->input, piece->drifter_id, work->result);
    const double *rows = fixes->values + (fixes->value_count - 1) * fixes->fix_count;
    for (size_t fix = (size_t)ceil(piece->from_fix); (double)fix <= piece->to_fix; fix++)
        DC_TRY(dc_row_labels_offer(&work->labels, (uint64_t)rows[fix], (int32_t)piece->center_id,
                                   error));
    return DC_OK;
}

/* With `--by input` the ids end in the number of their input, which is found by its name. */
static enum dc_status find_input(struct labelling *work, struct dc_error *error)
{
    size_t count, group = 0;
    const struct dc_run_row *rows = dc_result_run(work->reader, &count);
    for (size_t i = 0; work->options.by_input && i < count; i++) {
        if (strcmp(rows[i].key, "group") != 0)
            continue;
        work->options.first_input = group++;
        if (strcmp(rows[i].value, work->input) == 0 || dc_same_file(rows[i].value, work->input))
            return DC_OK;
    }
    if (group == 0)
        return DC_OK;
    return DC_FAIL(error, DC_ERROR_INPUT,
                   "%s was made with --by input, and %s is none of its inputs. Name one as it was "
                   "typed then, such as %s",
                   work->result, work->input, dc_result_value(work->reader, "group"));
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
    DC_TRY(find_input(work, error));
    work->options.number_rows = true;
    inputs.options = &work->options;
    DC_TRY(dc_reading_open(&inputs, NULL, monitor, &work->reading, error));
    DC_TRY(dc_archive_need_one_file(work->reading.archive, error));
    DC_TRY(dc_archive_check_output(work->reading.archive, output, error));
    DC_TRY(dc_reading_read(&work->reading, &work->report, error));
    dc_input_report_free(&work->report);
    DC_TRY(
        dc_row_labels_create(&work->labels, dc_temp_folder(work->options.tmpdir), DC_LABEL_SLOTS));
    DC_TRY(dc_projection_create(dc_result_crs(work->reader), &work->projection, error));
    work->subtrajectories = recorded.subtrajectories;
    DC_TRY(dc_result_read_track_rows(work->reader, DC_SUBTRAJECTORIES,
                                     recorded.geometry != DC_GEOMETRY_NONE, label_subtrajectory,
                                     work, error));
    if (work->seen > 0 && work->found == 0)
        return DC_FAIL(
            error, DC_ERROR_INPUT,
            "%s has no drifter that follows a center of %s. Label the data that was clustered",
            work->input, work->result);
    const char *temporary;
    DC_TRY(dc_staging_add(&work->staging, output, &temporary, error));
    DC_TRY(dc_archive_write_labels(work->reading.archive, &work->labels, temporary, output, error));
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
    *report = (struct dc_label_report){work.labels.row_count, work.labels.labelled};
    dc_staging_discard(&work.staging);
    dc_row_labels_free(&work.labels);
    free(work.points_km);
    dc_projection_free(work.projection);
    dc_drifter_buffer_free(&work.fixes);
    dc_input_report_free(&work.report);
    dc_reading_close(&work.reading);
    dc_input_options_free(&work.options);
    dc_result_close(work.reader);
    return status;
}
