#include "jobs/verify/row_check.h"

#include "base/binary_search.h"
#include "cover/geometry/frechet.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

/* Positions lose their last digits in a Shapefile, and projections differ in theirs by machine. */
static const double ROUNDING_KM = 1e-6;
static const double ROUNDING_S = 1; /* times are stored to the second */

/* Of a distance on a map to the true one. */
static const double MAP_SCALE_ERROR = 1.005;

/* A simplified line is within delta_simp of the track, and moving its ends onto the track can add
 * as much again. Lifting its chords to the surface adds a little more. */
static const double SIMPLIFIED_REACH = 2.1;

void dc_row_fault(struct dc_faults *faults, enum dc_fault_kind kind, const struct dc_row_case *item,
                  const char *what)
{
    const struct dc_track_row *row = &item->row;
    char owner[48] = "uncovered";
    if (row->layer == DC_SUBTRAJECTORIES)
        (void)snprintf(owner, sizeof owner, "center %" PRId64, row->center_id);
    dc_faults_add(faults, kind, item->place, "drifter %s, fixes %.3f to %.3f (%s): %s",
                  row->drifter_id, row->from_fix, row->to_fix, owner, what);
}

static bool lies_on_one_track(const struct dc_drifter *drifter, const struct dc_track_row *row)
{
    size_t low;
    DC_BISECT(low, drifter->track_count, (double)drifter->tracks[low].first_fix <= row->from_fix);
    if (low == 0)
        return false;
    const struct dc_track *track = &drifter->tracks[low - 1];
    return row->from_fix <= row->to_fix &&
           row->to_fix <= (double)(track->first_fix + track->fix_count - 1);
}

static struct dc_track fixes_around(const struct dc_track_row *row)
{
    size_t first = (size_t)row->from_fix;
    return (struct dc_track){first, (size_t)ceil(row->to_fix) - first + 1};
}

/* Leaves the fixes around the piece in the worker's points. */
static enum dc_status cut_piece(struct dc_worker *worker, const struct dc_drifter *drifter,
                                const struct dc_track_row *row, struct dc_curves *piece,
                                struct dc_error *error)
{
    struct dc_track fixes = fixes_around(row);
    double first = (double)fixes.first_fix;
    DC_TRY(dc_worker_project(worker, drifter, fixes, error));
    piece->count = 0;
    DC_TRY(
        dc_curves_add_piece(piece, worker->points_km, row->from_fix - first, row->to_fix - first));
    return DC_OK;
}

static void check_fields(struct dc_auditor *auditor, const struct dc_drifter *drifter,
                         const struct dc_row_case *item)
{
    const struct dc_track_row *row = &item->row;
    const struct dc_curves *piece = &auditor->piece;
    if (!(fabs(row->start_s - dc_drifter_date_at(drifter, row->from_fix)) <= ROUNDING_S &&
          fabs(row->end_s - dc_drifter_date_at(drifter, row->to_fix)) <= ROUNDING_S))
        dc_row_fault(&auditor->faults, DC_FAULT_FIELD, item,
                     "t_start and t_end are not the times of those fixes");
    if (!dc_nearly_equal(row->length_km,
                         dc_curve_length(piece->coords, dc_curves_size(piece, 0), piece->dim)))
        dc_row_fault(&auditor->faults, DC_FAULT_FIELD, item,
                     "length_km is not the length of those fixes");
}

static enum dc_status is_within(const struct dc_audit *audit, const struct dc_curves *piece,
                                size_t center, double distance_km, bool *within)
{
    const struct dc_curves *centers = &audit->center_curves;
    return dc_frechet_within(dc_curves_points(centers, center), dc_curves_size(centers, center),
                             piece->coords, dc_curves_size(piece, 0), piece->dim,
                             distance_km + ROUNDING_KM, within);
}

static enum dc_status check_distance(const struct dc_audit *audit, struct dc_auditor *auditor,
                                     const struct dc_row_case *item)
{
    double radius_km = audit->recorded.radius_km;
    size_t center = item->center->curve;
    bool within = false;
    if (item->row.dist_km >= 0)
        DC_TRY(
            is_within(audit, &auditor->piece, center, fmin(item->row.dist_km, radius_km), &within));
    if (within)
        return DC_OK;
    DC_TRY(is_within(audit, &auditor->piece, center, radius_km, &within));
    char what[96];
    (void)snprintf(what, sizeof what, "more than %s%g km from its center",
                   within ? "its dist_km of " : "", within ? item->row.dist_km : radius_km);
    dc_row_fault(&auditor->faults, within ? DC_FAULT_FIELD : DC_FAULT_DISTANCE, item, what);
    return DC_OK;
}

static bool has_long_step(const double *points_km, size_t count, size_t dim)
{
    for (size_t i = 0; i + 1 < count; i++)
        if (dc_curve_length(points_km + i * dim, 2, dim) >= DC_LONG_STEP_KM)
            return true;
    return false;
}

static enum dc_status check_drawing(const struct dc_audit *audit, struct dc_auditor *auditor,
                                    const struct dc_row_case *item, bool on_long_step,
                                    struct dc_error *error)
{
    const struct dc_recorded *recorded = &audit->recorded;
    bool simplified = recorded->geometry == DC_GEOMETRY_SIMPLIFIED, near;
    double tolerance_km = dc_drawing_tolerance_km(recorded->radius_km);
    double distance_km = tolerance_km;
    /* Across long steps nothing is promised of a simplified line but its ends. */
    if (simplified)
        distance_km += on_long_step ? INFINITY : SIMPLIFIED_REACH * recorded->delta_simp_km;
    DC_TRY(dc_tracer_follow(&auditor->tracer, item->row.line, error));
    DC_TRY(dc_tracer_compare(&auditor->tracer, auditor->piece.coords,
                             dc_curves_size(&auditor->piece, 0), distance_km, tolerance_km, &near));
    if (!near) {
        dc_row_fault(&auditor->faults, DC_FAULT_GEOMETRY, item, "its line is not those fixes");
    } else if (simplified && item->center && isfinite(distance_km)) {
        const struct dc_curves *centers = &audit->center_curves;
        double promise_km = MAP_SCALE_ERROR * recorded->radius_km + tolerance_km;
        DC_TRY(dc_tracer_compare(&auditor->tracer, dc_curves_points(centers, item->center->curve),
                                 dc_curves_size(centers, item->center->curve), promise_km,
                                 promise_km, &near));
        if (!near)
            dc_row_fault(&auditor->faults, DC_FAULT_GEOMETRY, item,
                         "its line is farther than the radius from its center");
    }
    return DC_OK;
}

enum dc_status dc_row_check(const struct dc_audit *audit, int thread,
                            const struct dc_drifter *drifter, const struct dc_row_case *item,
                            bool *on_track, struct dc_error *error)
{
    struct dc_auditor *auditor = &audit->auditors[thread];
    *on_track = lies_on_one_track(drifter, &item->row);
    if (!*on_track) {
        dc_row_fault(&auditor->faults, DC_FAULT_REFERENCE, item,
                     "the input has no track with those fixes");
        return DC_OK;
    }
    struct dc_worker *worker = &audit->workers.each[thread];
    DC_TRY(cut_piece(worker, drifter, &item->row, &auditor->piece, error));
    check_fields(auditor, drifter, item);
    if (item->center)
        DC_TRY(check_distance(audit, auditor, item));
    if (audit->recorded.geometry == DC_GEOMETRY_NONE)
        return DC_OK;
    bool on_long_step =
        has_long_step(worker->points_km, fixes_around(&item->row).fix_count, audit->workers.dim);
    return check_drawing(audit, auditor, item, on_long_step, error);
}
