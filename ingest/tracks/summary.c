#include "ingest/tracks/summary.h"

#include "base/memory.h"
#include "geo/sphere.h"

#include <math.h>

/* This is a little more than a degree of a great circle, so it bounds a step from above. */
#define DEGREE_KM 111.2

void dc_dropped_add(struct dc_dropped *dropped, const struct dc_dropped *other)
{
    dropped->no_position += other->no_position;
    dropped->no_time += other->no_time;
    dropped->no_id += other->no_id;
    dropped->flagged += other->flagged;
    dropped->repeated += other->repeated;
    dropped->filtered += other->filtered;
}

static void widen_band(struct dc_summary *summary, size_t band, struct dc_bbox box)
{
    struct dc_bbox old = summary->bands[band].seen ? summary->bands[band].box : box;
    summary->bands[band].box =
        (struct dc_bbox){DC_MIN(old.west_deg, box.west_deg), DC_MIN(old.south_deg, box.south_deg),
                         DC_MAX(old.east_deg, box.east_deg), DC_MAX(old.north_deg, box.north_deg)};
    summary->bands[band].seen = true;
}

/* Call it before counting the new fixes. */
static void widen_ranges(struct dc_summary *summary, double start_s, double end_s, double south_deg,
                         double north_deg)
{
    bool first = summary->fixes == 0;
    summary->time_start_s = first ? start_s : fmin(summary->time_start_s, start_s);
    summary->time_end_s = first ? end_s : fmax(summary->time_end_s, end_s);
    summary->south_deg = first ? south_deg : fmin(summary->south_deg, south_deg);
    summary->north_deg = first ? north_deg : fmax(summary->north_deg, north_deg);
}

static void measure_steps(struct dc_summary *summary, const double *lon_deg, const double *lat_deg,
                          size_t count)
{
    double notable_km = fmin(summary->longest_step_km, DC_LONG_STEP_KM);
    for (size_t i = 1; i < count; i++) {
        double bound_deg = fabs(lon_deg[i] - lon_deg[i - 1]) + fabs(lat_deg[i] - lat_deg[i - 1]);
        if (bound_deg * DEGREE_KM <= notable_km)
            continue;
        double step_km = dc_step_km(lon_deg[i - 1], lat_deg[i - 1], lon_deg[i], lat_deg[i]);
        summary->long_steps += step_km >= DC_LONG_STEP_KM;
        summary->longest_step_km = fmax(summary->longest_step_km, step_km);
        notable_km = fmin(summary->longest_step_km, DC_LONG_STEP_KM);
    }
}

void dc_summary_add_drifter(struct dc_summary *summary, const struct dc_drifter *drifter)
{
    size_t count = drifter->fix_count;
    if (count == 0)
        return;
    double south_deg = 90;
    double north_deg = -90;
    const double *lon_deg = drifter->lon_deg, *lat_deg = drifter->lat_deg;
    /* A drifter stays in one band for many fixes, whose box is found first. */
    for (size_t i = 0; i < count;) {
        int band = (int)(lon_deg[i] + 180);
        struct dc_bbox box = {lon_deg[i], lat_deg[i], lon_deg[i], lat_deg[i]};
        while (++i < count && (int)(lon_deg[i] + 180) == band)
            box = (struct dc_bbox){
                DC_MIN(box.west_deg, lon_deg[i]), DC_MIN(box.south_deg, lat_deg[i]),
                DC_MAX(box.east_deg, lon_deg[i]), DC_MAX(box.north_deg, lat_deg[i])};
        widen_band(summary, (size_t)DC_MIN(band, DC_SUMMARY_BANDS - 1), box);
        south_deg = DC_MIN(south_deg, box.south_deg);
        north_deg = DC_MAX(north_deg, box.north_deg);
    }
    widen_ranges(summary, drifter->date_s[0], drifter->date_s[count - 1], south_deg, north_deg);
    summary->drifters++;
    summary->tracks += drifter->track_count;
    summary->fixes += count;
    summary->lone_fixes += count;
    for (size_t i = 0; i < drifter->track_count; i++) {
        struct dc_track track = drifter->tracks[i];
        summary->lone_fixes -= track.fix_count;
        measure_steps(summary, drifter->lon_deg + track.first_fix,
                      drifter->lat_deg + track.first_fix, track.fix_count);
    }
}

void dc_summary_merge(struct dc_summary *summary, const struct dc_summary *other)
{
    if (other->fixes > 0)
        widen_ranges(summary, other->time_start_s, other->time_end_s, other->south_deg,
                     other->north_deg);
    for (size_t band = 0; band < DC_SUMMARY_BANDS; band++)
        if (other->bands[band].seen)
            widen_band(summary, band, other->bands[band].box);
    summary->drifters += other->drifters;
    summary->tracks += other->tracks;
    summary->fixes += other->fixes;
    summary->lone_fixes += other->lone_fixes;
    dc_dropped_add(&summary->dropped, &other->dropped);
    summary->conflicts += other->conflicts;
    summary->lacking_forms |= other->lacking_forms;
    summary->long_steps += other->long_steps;
    summary->longest_step_km = fmax(summary->longest_step_km, other->longest_step_km);
}

struct dc_bbox dc_summary_bbox(const struct dc_summary *summary)
{
    struct dc_bbox whole = {0, summary->south_deg, 0, summary->north_deg};
    struct dc_bbox across = whole;
    /* The bands hide gaps of under a degree, so those do not count. */
    double widest_gap_deg = 1;
    bool any = false;
    for (size_t band = 0; band < DC_SUMMARY_BANDS; band++) {
        if (!summary->bands[band].seen)
            continue;
        double west_deg = summary->bands[band].box.west_deg;
        if (!any) {
            whole.west_deg = west_deg;
        } else if (west_deg - whole.east_deg > widest_gap_deg) {
            widest_gap_deg = west_deg - whole.east_deg;
            across.west_deg = west_deg;
            across.east_deg = whole.east_deg;
        }
        whole.east_deg = summary->bands[band].box.east_deg;
        any = true;
    }
    bool crosses = across.west_deg > across.east_deg &&
                   widest_gap_deg > 360 - (whole.east_deg - whole.west_deg);
    return crosses ? across : whole;
}
