#include "jobs/read_inputs.h"

#include "base/memory.h"
#include "jobs/journeys.h"
#include "jobs/redistribute.h"

enum dc_status dc_reading_open(const struct dc_inputs *inputs, struct dc_comm *comm,
                               const struct dc_monitor *monitor, struct dc_reading *reading,
                               struct dc_error *error)
{
    *reading = (struct dc_reading){
        .options = inputs->options,
        .comm = comm,
        .may_fork = inputs->may_fork && !comm,
        .monitor = monitor,

    };
    DC_TRY(dc_input_options_check(inputs->options, error));
    return dc_archive_open(inputs->arguments, inputs->count, inputs->options, monitor,
                           &reading->archive, error);
}

void dc_reading_close(struct dc_reading *reading)
{
    dc_archive_close(reading->archive);

    *reading = (struct dc_reading){0};
}

static enum dc_status list_skipped(const struct dc_archive *archive, struct dc_input_report *report)
{
    size_t capacity = 0;
    for (size_t input = 0; input < dc_archive_input_count(archive); input++) {
        const char *reason = dc_archive_input_fault(archive, input);
        if (!reason)
            continue;
        DC_TRY(DC_RESERVE(report->skipped, capacity, report->skipped_count + 1));
        struct dc_skipped_file *skipped = &report->skipped[report->skipped_count++];
        skipped->path = dc_text_copy(dc_archive_input_path(archive, input));
        skipped->reason = dc_text_copy(reason);
        DC_TRY(DC_ALLOCATED(skipped->path && skipped->reason));
    }
    return DC_OK;
}

enum dc_status dc_reading_read(struct dc_reading *reading, struct dc_input_report *report,
                               struct dc_error *error)
{
    struct dc_comm *comm = reading->comm;
    struct dc_share share = {(size_t)dc_comm_rank(comm), (size_t)dc_comm_size(comm),
                             reading->may_fork};
    if (share.count > 1)
        DC_TRY(dc_check_same_inputs(reading->archive, comm, error));

    DC_TRY(dc_archive_read(reading->archive, share, error));
    if (share.count > 1)
        DC_TRY(dc_redistribute_drifters(reading->archive, comm, reading->monitor, error));
    DC_TRY(dc_archive_seal(reading->archive, error));
    DC_TRY(dc_journeys_gather(reading, report, error));
    dc_archive_columns(reading->archive, &report->columns);
    report->file_count = dc_archive_input_count(reading->archive);
    return list_skipped(reading->archive, report);
}

enum dc_status dc_reading_conclude(const struct dc_reading *reading, struct dc_workers *workers,
                                   struct dc_summary *summary, struct dc_error *error)
{
    dc_workers_take_summary(workers, summary);
    struct dc_received all;
    enum dc_status status = dc_comm_all_gather(
        reading->comm, (struct dc_byte_view){summary, sizeof *summary}, &all, error);
    for (int rank = 0; status == DC_OK && rank < dc_comm_size(reading->comm); rank++)
        if (rank != dc_comm_rank(reading->comm))
            dc_summary_merge(summary, dc_received_from(&all, rank).bytes);
    dc_received_free(&all);
    DC_TRY(status);
    DC_TRY(dc_archive_conclude(reading->archive, summary, error));
    return dc_archive_need_tracks(reading->archive, summary, error);
}

enum dc_status dc_reading_survey(const struct dc_reading *reading, struct dc_workers *workers,
                                 struct dc_summary *summary, struct dc_error *error)
{
    DC_TRY(dc_archive_survey(reading->archive, dc_workers_loop(workers, "surveying"),
                             &workers->each[0].summary, error));
    return dc_reading_conclude(reading, workers, summary, error);
}

void dc_input_report_free(struct dc_input_report *report)
{
    for (size_t i = 0; i < report->skipped_count; i++) {
        free(report->skipped[i].path);
        free(report->skipped[i].reason);
    }
    free(report->skipped);
    report->skipped = NULL;
    report->skipped_count = 0;
    dc_journeys_free(&report->journeys);
}
