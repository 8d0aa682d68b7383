#include "jobs/verify/audit.h"

#include "base/memory.h"

#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

const char *const dc_fault_names[DC_FAULT_KIND_COUNT] = {
    [DC_FAULT_INPUT] = "not the input that was clustered",
    [DC_FAULT_COUNT] = "rows missing or added",
    [DC_FAULT_CENTER] = "damaged center",
    [DC_FAULT_EDGES] = "too many edges",
    [DC_FAULT_REFERENCE] = "unknown drifter, center or fix",
    [DC_FAULT_DISTANCE] = "farther than the radius",
    [DC_FAULT_FIELD] = "wrong value in a field",
    [DC_FAULT_GEOMETRY] = "drawn in the wrong place",
    [DC_FAULT_GAP] = "not covered",
    [DC_FAULT_SHARE] = "wrong account of what is covered",
};

static bool comes_first(const struct dc_faults *faults, size_t kind, uint64_t place)
{
    return faults->kinds[kind].count == 0 || place < faults->first_place[kind];
}

void dc_faults_add(struct dc_faults *faults, enum dc_fault_kind kind, uint64_t place,
                   const char *format, ...)
{
    struct dc_fault *fault = &faults->kinds[kind];
    if (comes_first(faults, kind, place)) {
        faults->first_place[kind] = place;
        va_list arguments;
        va_start(arguments, format);
        (void)vsnprintf(fault->first, sizeof fault->first, format, arguments);
        va_end(arguments);
    }
    fault->count++;
}

static void merge_faults(struct dc_faults *faults, const struct dc_faults *other)
{
    for (size_t kind = 0; kind < DC_FAULT_KIND_COUNT; kind++) {
        const struct dc_fault *found = &other->kinds[kind];
        if (found->count > 0 && comes_first(faults, kind, other->first_place[kind])) {
            faults->first_place[kind] = other->first_place[kind];
            memcpy(faults->kinds[kind].first, found->first, sizeof found->first);
        }
        faults->kinds[kind].count += found->count;
    }
}

bool dc_nearly_equal(double stored, double measured)
{
    return fabs(stored - measured) <= 1e-6 + 1e-9 * fabs(measured);
}

static enum dc_status create_auditors(struct dc_audit *audit, int threads,
                                      const struct dc_monitor *monitor, struct dc_error *error)
{
    struct dc_workers *workers = &audit->workers;
    enum dc_status status =
        dc_workers_create(threads, dc_result_crs(audit->reader), monitor, workers, error);
    /* The CRS is the result's, so it cannot be the command line that is wrong. */
    if (status != DC_OK)
        return status == DC_ERROR_USAGE ? DC_ERROR_INPUT : status;
    audit->center_curves.dim = workers->dim;
    audit->auditors = dc_alloc_zero((size_t)workers->count, sizeof *audit->auditors);
    DC_TRY(DC_ALLOCATED(audit->auditors));
    for (int w = 0; w < workers->count; w++) {
        struct dc_auditor *auditor = &audit->auditors[w];
        auditor->tracer.projection = workers->each[w].projection;
        auditor->tracer.radius_km = audit->recorded.radius_km;
        auditor->piece.dim = workers->dim;
    }
    return DC_OK;
}

static void check_count(struct dc_audit *audit, enum dc_fault_kind kind, const char *what,
                        uint64_t found, uint64_t recorded)
{
    if (found != recorded)
        dc_faults_add(&audit->faults, kind, 0,
                      "there are %" PRIu64 " %s, but the run table has %" PRIu64, found, what,
                      recorded);
}

static void check_totals(struct dc_audit *audit, const struct dc_verify_report *report)
{
    const struct dc_recorded *recorded = &audit->recorded;
    const struct dc_summary *summary = &report->input.summary;
    check_count(audit, DC_FAULT_INPUT, "drifters", summary->drifters, recorded->drifters);
    check_count(audit, DC_FAULT_INPUT, "fixes", summary->fixes, recorded->fixes);
    check_count(audit, DC_FAULT_INPUT, "tracks", summary->tracks, recorded->tracks);
    check_count(audit, DC_FAULT_INPUT, "journeys", report->input.journeys.count,
                recorded->journeys);
    check_count(audit, DC_FAULT_COUNT, "centers", report->centers, recorded->centers);
    check_count(audit, DC_FAULT_COUNT, "subtrajectories", report->subtrajectories,
                recorded->subtrajectories);
    check_count(audit, DC_FAULT_COUNT, "uncovered pieces", audit->row_counts[DC_UNCOVERED],
                recorded->uncovered);
    for (size_t i = 0; i < report->centers; i++) {
        const struct dc_audited_center *center = &audit->centers[i];
        if (center->rows_seen != center->n_subtraj)
            dc_faults_add(&audit->faults, DC_FAULT_COUNT, i + 1,
                          "center %" PRId64 " has %" PRId64 " subtrajectories, but an n_subtraj "
                          "of %" PRId64,
                          center->id, center->rows_seen, center->n_subtraj);
    }
    if (!dc_nearly_equal(recorded->covered_fraction, report->covered_fraction))
        dc_faults_add(&audit->faults, DC_FAULT_SHARE, UINT64_MAX - 1,
                      "the subtrajectories cover a share of %.6f, but the run table has %.6f",
                      report->covered_fraction, recorded->covered_fraction);
}

static void complete_report(struct dc_audit *audit, struct dc_verify_report *report)
{
    report->radius_km = audit->recorded.radius_km;
    report->max_edges = audit->recorded.max_edges;
    report->centers = audit->center_curves.count;
    report->subtrajectories = audit->row_counts[DC_SUBTRAJECTORIES];
    check_totals(audit, report);
    for (int w = 0; w < audit->workers.count; w++)
        merge_faults(&audit->faults, &audit->auditors[w].faults);
    memcpy(report->faults, audit->faults.kinds, sizeof report->faults);
    for (size_t kind = 0; kind < DC_FAULT_KIND_COUNT; kind++)
        report->fault_count += report->faults[kind].count;
}

static enum dc_status audit_result(struct dc_audit *audit, const struct dc_inputs *inputs,
                                   const struct dc_monitor *monitor,
                                   struct dc_verify_report *report, struct dc_error *error)
{
    DC_TRY(create_auditors(audit, inputs->options->threads, monitor, error));
    DC_TRY(dc_reading_open(inputs, NULL, monitor, &audit->reading, error));
    DC_TRY(dc_audit_centers(audit, error));
    DC_TRY(dc_reading_read(&audit->reading, &report->input, error));
    DC_TRY(dc_audit_rows(audit, error));
    DC_TRY(dc_audit_counts(audit, error));
    DC_TRY(dc_audit_coverage(audit, &report->covered_fraction, error));
    DC_TRY(dc_reading_conclude(&audit->reading, &audit->workers, &report->input.summary, error));
    DC_TRY(dc_audit_journeys(audit, &report->input.journeys, error));
    complete_report(audit, report);
    return DC_OK;
}

static void free_audit(struct dc_audit *audit)
{
    for (int w = 0; audit->auditors && w < audit->workers.count; w++) {
        dc_tracer_free(&audit->auditors[w].tracer);
        dc_curves_free(&audit->auditors[w].piece);
        free(audit->auditors[w].spans.bytes);
    }
    free(audit->auditors);
    free(audit->centers);
    dc_records_free(&audit->spans);
    dc_curves_free(&audit->center_curves);
    dc_workers_free(&audit->workers);
    dc_reading_close(&audit->reading);
    dc_result_close(audit->reader);
}

enum dc_status dc_job_verify(const char *result, const struct dc_inputs *inputs,
                             const struct dc_monitor *monitor, struct dc_verify_report *report,
                             struct dc_error *error)
{
    *report = (struct dc_verify_report){0};
    struct dc_audit audit = {0};
    struct dc_input_options options = {0};
    struct dc_inputs as_recorded = *inputs;
    as_recorded.options = &options;
    enum dc_status status = dc_result_open(result, &audit.reader, error);
    DC_THEN(status, dc_run_table_read(audit.reader, result, &audit.recorded, error));
    DC_THEN(status,
            dc_run_table_input_options(audit.reader, result, inputs->options, &options, error));
    DC_THEN(status, audit_result(&audit, &as_recorded, monitor, report, error));
    free_audit(&audit);
    dc_input_options_free(&options);
    return status;
}
