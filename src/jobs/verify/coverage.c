/* Walks along every track, to see that its rows leave no gap and to measure what they cover. */
#include "jobs/verify/audit.h"

#include "base/memory.h"

#include <math.h>

/* A position among the fixes loses its last digits in a Shapefile. This is a share of one step. */
static const double ROUNDING_FIXES = 1e-9;

struct amount {
    double km, steps;
};

struct account {
    struct amount total, bare;
};

struct pass {
    struct dc_audit *audit;
    struct account sum;
};

/* A walk along one track, through its spans in the order of their starts. */
struct walk {
    const struct dc_audit *audit;
    struct dc_faults *faults;
    const char *id;
    size_t drifter;
    struct dc_track track;
    const double *lengths_km; /* up to each fix */
    double reached[2];        /* by the spans of each layer */
    struct amount *bare;
};

static int compare_spans(const void *left, const void *right)
{
    const struct dc_audited_span *a = left, *b = right;
    return a->from_fix != b->from_fix ? DC_ORDER(a->from_fix, b->from_fix)
                                      : DC_ORDER(a->layer, b->layer);
}

static void add_fault(const struct walk *walk, enum dc_fault_kind kind, double from, double to,
                      const char *what)
{
    dc_faults_add(walk->faults, kind, walk->drifter, "drifter %s, fixes %.3f to %.3f: %s", walk->id,
                  from, to, what);
}

static double length_at(const struct walk *walk, double position)
{
    double length_km;
    dc_curve_point_at(walk->lengths_km, 1, position - (double)walk->track.first_fix, &length_km);
    return length_km;
}

static void take_span(struct walk *walk, struct dc_audited_span span)
{
    double covered = walk->reached[DC_SUBTRAJECTORIES], listed = walk->reached[DC_UNCOVERED];
    bool covers = span.layer == DC_SUBTRAJECTORIES;
    if (span.from_fix > fmax(covered, listed) + ROUNDING_FIXES)
        add_fault(walk, DC_FAULT_GAP, fmax(covered, listed), span.from_fix,
                  "on no subtrajectory, and not in `uncovered`");
    double overlap_end = fmin(span.to_fix, covers ? listed : covered);
    if (overlap_end > span.from_fix + ROUNDING_FIXES)
        add_fault(walk, DC_FAULT_SHARE, span.from_fix, overlap_end,
                  "in `uncovered`, but on a subtrajectory");
    if (!covers && !walk->audit->recorded.may_be_partial)
        add_fault(walk, DC_FAULT_GAP, span.from_fix, span.to_fix,
                  "in `uncovered`, but a full cover was asked for");
    if (covers && span.from_fix > covered) {
        walk->bare->km += length_at(walk, span.from_fix) - length_at(walk, covered);
        walk->bare->steps += span.from_fix - covered;
    }
    walk->reached[span.layer] = fmax(walk->reached[span.layer], span.to_fix);
}

/* Overwrites the points, which are no longer needed, with the length up to each. */
static void accumulate_lengths(double *points_km, size_t count, size_t dim)
{
    double length_km = 0;
    for (size_t i = 0; i < count; i++) {
        double step_km = i + 1 < count ? dc_curve_length(points_km + i * dim, 2, dim) : 0;
        points_km[i] = length_km;
        length_km += step_km;
    }
}

static enum dc_status check_drifter(void *context, size_t number, int thread,
                                    struct dc_byte_buffer *made, struct dc_error *error)
{
    const struct dc_audit *audit = ((const struct pass *)context)->audit;
    struct dc_worker *worker = &audit->workers.each[thread];
    DC_TRY(
        dc_archive_load(audit->reading.archive, number, &worker->buffer, &worker->summary, error));
    const struct dc_drifter *drifter = &worker->buffer.drifter;
    struct account account = {0};
    struct dc_byte_buffer *sorted = &audit->auditors[thread].spans;
    struct dc_byte_view listed;
    DC_TRY(dc_records_get(&audit->spans, number, thread, &listed, error));
    sorted->size = 0;
    DC_TRY(dc_pack(sorted, listed.bytes, listed.size));
    struct dc_audited_span *spans = (void *)sorted->bytes;
    size_t span = 0, span_count = listed.size / sizeof *spans;
    if (span_count > 0)
        qsort(spans, span_count, sizeof *spans, compare_spans);
    for (size_t i = 0; i < drifter->track_count; i++) {
        struct dc_track track = drifter->tracks[i];
        DC_TRY(dc_worker_project(worker, drifter, track, error));
        accumulate_lengths(worker->points_km, track.fix_count, audit->workers.dim);
        double first = (double)track.first_fix, last = first + (double)(track.fix_count - 1);
        struct walk walk = {.audit = audit,
                            .faults = &audit->auditors[thread].faults,
                            .id = drifter->id,
                            .drifter = number,
                            .track = track,
                            .lengths_km = worker->points_km,
                            .reached = {first, first},
                            .bare = &account.bare};
        for (; span < span_count && spans[span].from_fix <= last; span++)
            take_span(&walk, spans[span]);
        take_span(&walk, (struct dc_audited_span){last, last, DC_SUBTRAJECTORIES});
        account.total.km += length_at(&walk, last);
        account.total.steps += last - first;
    }
    return dc_pack(made, &account, sizeof account);
}

static enum dc_status add_account(void *context, size_t number, struct dc_byte_view made,
                                  struct dc_error *error)
{
    (void)number, (void)error;
    struct account *sum = &((struct pass *)context)->sum;
    const struct account *account = made.bytes;
    sum->total.km += account->total.km;
    sum->total.steps += account->total.steps;
    sum->bare.km += account->bare.km;
    sum->bare.steps += account->bare.steps;
    return DC_OK;
}

enum dc_status dc_audit_coverage(struct dc_audit *audit, double *covered_fraction,
                                 struct dc_error *error)
{
    struct pass pass = {.audit = audit};
    DC_TRY(dc_parallel_map(dc_workers_loop(&audit->workers, "checking coverage"),
                           dc_archive_drifter_count(audit->reading.archive), check_drifter,
                           add_account, &pass, error));
    struct amount total = pass.sum.total, bare = pass.sum.bare;
    /* Where no track has any length, the share counts the steps between fixes. */
    *covered_fraction = total.km > 0      ? 1 - bare.km / total.km
                        : total.steps > 0 ? 1 - bare.steps / total.steps
                                          : 1;
    return DC_OK;
}
