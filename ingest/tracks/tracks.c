#include "ingest/tracks/tracks.h"

#include "base/memory.h"
#include "base/sort.h"
#include "geo/sphere.h"
#include "time/date.h"

#include <math.h>
#include <string.h>

/* A leap is farther and faster than any current carries a drifter between two fixes. Both are
 * guesses. */
#define LEAP_KM 1000.0
#define LEAP_KMS 0.01

static bool is_suspect(struct dc_fix_arrays fixes, size_t i)
{
    return (fixes.lon_deg[i] == 0 && fixes.lat_deg[i] == 0) || fabs(fixes.lat_deg[i]) == 90 ||
           fixes.flags[i] & DC_FIX_WRAPPED;
}

static double km_between(struct dc_fix_arrays fixes, size_t a, size_t b)
{
    return dc_step_km(fixes.lon_deg[a], fixes.lat_deg[a], fixes.lon_deg[b], fixes.lat_deg[b]);
}

/* Whether the way from a sound fix to a suspect one is a leap. `other` is a second sound fix near
 * it in time, which shows how far the drifter usually goes. */
static bool is_leap(struct dc_fix_arrays fixes, size_t sound, size_t suspect, size_t other)
{
    double km = km_between(fixes, sound, suspect);
    return km > LEAP_KM && km > 4 * km_between(fixes, sound, other) &&
           (!(fixes.flags[suspect] & DC_FIX_WRAPPED) ||
            km > LEAP_KMS * fabs(fixes.time_s[suspect] - fixes.time_s[sound]));
}

/* Judges the suspects first .. end - 1. The fixes before them have moved to 0 .. kept - 1. */
static bool are_false(struct dc_fix_arrays fixes, size_t count, size_t kept, size_t first,
                      size_t end)
{
    if (kept > 0 && end < count && is_leap(fixes, kept - 1, first, end) &&
        is_leap(fixes, end, end - 1, kept - 1))
        return true;
    size_t later = end + 1;
    while (later < count && is_suspect(fixes, later))
        later++;
    return (kept == 0 || (kept > 1 && is_leap(fixes, kept - 1, first, kept - 2))) &&
           (end == count ? kept > 0 : later < count && is_leap(fixes, end, end - 1, later));
}

size_t dc_drop_false_positions(struct dc_fix_arrays fixes, size_t count)
{
    /* A file written by `ingest` is clean already. */
    if (count == 0 || fixes.flags[count - 1] & (DC_FIX_JOINED | DC_FIX_SPLIT))
        return count;
    size_t kept = 0;
    while (kept < count && !is_suspect(fixes, kept))
        kept++;
    for (size_t first = kept, end = first; first < count; first = end) {
        while (end < count && is_suspect(fixes, end))
            end++;
        if (end > first && are_false(fixes, count, kept, first, end))
            continue;
        end += end == first;
        for (size_t i = first; i < end; i++)
            dc_fix_copy(fixes, kept++, fixes, i);
    }
    return kept;
}

#define HOUR_S 3600.0
/* A gap is three days, or four usual steps for floats that surface rarely. That is a convention,
 * and was fitted to no data. */
#define LEAST_GAP_S (72 * HOUR_S)
#define GAP_MEDIAN_STEPS 4

/* Finds the longest step that stays within a track by the default rule. */
static enum dc_status find_usual_gap(const double *time_s, size_t count, double *gap_s)
{
    *gap_s = LEAST_GAP_S;
    size_t step_count = count - 1;
    size_t long_count = 0;
    for (size_t i = 0; i < step_count; i++)
        long_count += time_s[i + 1] - time_s[i] > LEAST_GAP_S / GAP_MEDIAN_STEPS;
    /* Nearly always the median is too short to matter, and need not be found. */
    if (long_count == 0 || 2 * long_count < step_count)
        return DC_OK;
    double *steps_s = dc_alloc(step_count, sizeof *steps_s);
    DC_TRY(DC_ALLOCATED(steps_s));
    for (size_t i = 0; i < step_count; i++)
        steps_s[i] = time_s[i + 1] - time_s[i];
    *gap_s = fmax(LEAST_GAP_S, GAP_MEDIAN_STEPS * dc_quantile(steps_s, step_count, 0.5));
    free(steps_s);
    return DC_OK;
}

/* A fix at the very time of the drogue's loss is without it, unless it is the drifter's last. */
static void settle_drogue(uint8_t *flags, size_t count)
{
    if ((flags[count - 1] & DC_FIX_DROGUE_MASK) == DC_FIX_DROGUE_AT_LOSS)
        flags[count - 1] ^= DC_FIX_DROGUE_AT_LOSS ^ DC_FIX_DROGUE_ON;
    for (size_t i = 0; i < count; i++)
        if ((flags[i] & DC_FIX_DROGUE_MASK) == DC_FIX_DROGUE_AT_LOSS)
            flags[i] ^= DC_FIX_DROGUE_AT_LOSS ^ DC_FIX_DROGUE_OFF;
}

static bool is_selected(const struct dc_input_options *options, struct dc_fix_arrays fixes,
                        size_t i)
{
    double time_s = fixes.time_s[i];
    unsigned wanted = options->drogue == DC_DROGUE_ON ? DC_FIX_DROGUE_ON : DC_FIX_DROGUE_OFF;
    return !(fixes.flags[i] & DC_FIX_OUTSIDE) &&
           (!options->has_start || time_s >= options->start_s) &&
           (!options->has_end || time_s <= options->end_s) &&
           (options->drogue == DC_DROGUE_ANY || (fixes.flags[i] & DC_FIX_DROGUE_MASK) == wanted) &&
           (!options->has_bbox ||
            dc_bbox_contains(&options->bbox, fixes.lon_deg[i], fixes.lat_deg[i])) &&
           (!options->months || options->months >> dc_date_month(time_s) & 1);
}

/* Moves the selected fixes to the front and returns their count. Each that follows a hole is marked
 * as the start of a track. */
static size_t apply_filters(const struct dc_input_options *options, struct dc_fix_arrays fixes,
                            size_t count)
{
    if (!options->has_start && !options->has_end && !options->has_bbox && !options->months &&
        options->drogue == DC_DROGUE_ANY && options->range_count == 0)
        return count;
    size_t kept = 0;
    bool after_hole = false;
    for (size_t i = 0; i < count; i++) {
        bool selected = is_selected(options, fixes, i);
        if (selected) {
            dc_fix_copy(fixes, kept, fixes, i);
            if (after_hole)
                fixes.flags[kept] |= DC_FIX_SPLIT;
            kept++;
        }
        after_hole = !selected;
    }
    return kept;
}

struct track_rule {
    const double *clock_s;
    double gap_s;
    bool gap_asked; /* so that it also parts fixes that a file says are joined */
    double speed_ms;
};

static bool starts_track(struct track_rule rule, struct dc_fix_arrays fixes, size_t i)
{
    double step_s = rule.clock_s[i] - rule.clock_s[i - 1];
    if (fixes.flags[i] & DC_FIX_SPLIT)
        return true;
    if (step_s > rule.gap_s && (rule.gap_asked || !(fixes.flags[i] & DC_FIX_JOINED)))
        return true;
    return rule.speed_ms > 0 && 1000 * dc_step_km(fixes.lon_deg[i - 1], fixes.lat_deg[i - 1],
                                                  fixes.lon_deg[i], fixes.lat_deg[i]) >
                                    rule.speed_ms * step_s;
}

enum dc_status dc_filter_and_split(struct dc_filtered_fixes *filtered,
                                   const struct dc_input_options *options)
{
    struct dc_fix_arrays fixes = filtered->fixes;
    filtered->track_count = 0;
    if (filtered->fix_count == 0)
        return DC_OK;
    /* Rounded as times are, or else --max-gap 0.35 would end tracks at steps of 21 minutes. */
    double asked_s = dc_time_round(options->max_gap_hours * HOUR_S);
    bool gap_asked = options->max_gap_hours > 0;
    double gap_s = asked_s;
    if (!gap_asked)
        DC_TRY(find_usual_gap(filtered->clock_s, filtered->fix_count, &gap_s));
    const struct track_rule rule = {filtered->clock_s, gap_s, gap_asked, options->max_speed_ms};
    settle_drogue(fixes.flags, filtered->fix_count);
    size_t count = filtered->fix_count = apply_filters(options, fixes, filtered->fix_count);
    if (count > 0 && filtered->clock_s != fixes.time_s) {
        double shift_s = fixes.time_s[0] - filtered->clock_s[0];
        for (size_t i = 0; i < count; i++)
            filtered->clock_s[i] += shift_s;
    }
    for (size_t first = 0, end = 1; first < count; first = end++) {
        while (end < count && !starts_track(rule, fixes, end))
            end++;
        if (end - first < 2)
            continue;
        DC_TRY(DC_RESERVE(filtered->tracks, filtered->track_capacity, filtered->track_count + 1));
        filtered->tracks[filtered->track_count++] = (struct dc_track){first, end - first};
    }
    return DC_OK;
}

void dc_keep_only(struct dc_filtered_fixes *filtered, size_t first, size_t count)
{
    for (size_t i = 0; i < count; i++)
        dc_fix_copy(filtered->fixes, i, filtered->fixes, first + i);
    filtered->fix_count = count;
    filtered->track_count = count >= 2;
    if (count >= 2)
        filtered->tracks[0] = (struct dc_track){0, count};
}
