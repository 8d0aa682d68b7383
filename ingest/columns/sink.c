#include "ingest/columns/sink.h"

#include "base/memory.h"
#include "geo/sphere.h"
#include "ingest/files/encoding.h"
#include "time/date.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* Longitudes that run on past 360 are taken for metres if they move faster than storms travel. */
#define STORM_KMS 0.03

static void keep_note(void *context, enum dc_note_level level, const char *message)
{
    struct dc_sink *sink = context;
    enum dc_file_note_kind kind = level == DC_NOTE_WARNING ? DC_FILE_WARNING : DC_FILE_INFO;
    if (dc_sink_note(sink, kind, message) != DC_OK)
        sink->out_of_memory = true;
}

static bool is_cancelled(void *context)
{
    const struct dc_sink *sink = context;
    struct dc_error error;
    return dc_monitor_check(sink->monitor, &error) != DC_OK;
}

void dc_sink_begin(struct dc_sink *sink, const struct dc_input *input, size_t number, size_t slice)
{
    dc_fix_batch_clear(&sink->batch);
    sink->name = dc_input_name(input);
    sink->origin =
        (struct dc_segment){.input = (uint32_t)number,
                            .slice = (uint32_t)slice,
                            .value_count = (uint8_t)dc_input_options_kept_count(sink->options)};
    sink->has_reported = sink->has_ended_one || slice > 0;
    if (sink->options->by_input)
        (void)snprintf(sink->id_suffix, sizeof sink->id_suffix, "@%zu",
                       sink->options->first_input + input->argument + 1);
    sink->counts = (struct dc_row_counts){0};

    sink->suggested_id[0] = '\0';
    free(sink->last_wrapped);
    sink->last_wrapped = NULL;
    sink->wrapped_capacity = 0;
    sink->reader_monitor = (struct dc_monitor){NULL, keep_note, is_cancelled, sink};
}

enum dc_status dc_sink_end(struct dc_sink *sink, struct dc_error *error)
{
    if (sink->out_of_memory)
        return DC_ERROR_MEMORY;
    sink->has_ended_one |= sink->has_reported && sink->origin.slice == 0;
    dc_row_counts_merge(&sink->notes->counts[sink->origin.input], &sink->counts);
    return dc_fix_batch_flush(&sink->batch, sink->spool, sink->origin, error);
}

void dc_sink_free(struct dc_sink *sink)
{
    dc_fix_batch_free(&sink->batch);
    free(sink->last_wrapped);
}

enum dc_status dc_sink_drifter(struct dc_sink *sink, const char *id, size_t length,
                               uint32_t *drifter, struct dc_error *error)
{
    length = length > 0 ? strnlen(id, length) : 0;
    *drifter = DC_NO_DRIFTER;
    if (length == 0)
        return DC_OK;
    char converted[DC_UTF8_GROWTH * DC_ID_LIMIT_BYTES];
    if (length <= DC_ID_LIMIT_BYTES && !dc_is_ascii(id, length) && !dc_is_utf8(id, length)) {
        length = dc_latin_to_utf8(id, length, converted);
        id = converted;
    }
    if (length > DC_ID_LIMIT_BYTES)
        return DC_FAIL(error, DC_ERROR_INPUT,
                       "%s: a drifter id has %zu bytes, and the limit is %d. Name the right "
                       "variable or column with --id-var",
                       sink->name, length, DC_ID_LIMIT_BYTES);
    size_t suffix = strlen(sink->id_suffix);
    if (suffix > 0) {
        id = memmove(converted, id, length);
        memcpy(converted + length, sink->id_suffix, suffix);
    }
    return dc_spool_drifter(sink->spool, id, length + suffix, drifter);
}

/* Whether a coordinate is NaN, huge, or a row of nines such as -999, 999.99 or -99999.9. */
static bool is_fill(double value)
{
    double size = fabs(value);
    if (!(size < 1e9))
        return true;
    for (int32_t power = 1000; power <= 10000000; power *= 10)
        if (size >= power - 1 && size <= power)
            return true;
    return false;
}

/* Whether a longitude is one that has run on past 360. Only the exact rows of nines are not, since
 * a track may go on through 999.4. */
static bool runs_on(double lon_deg)
{
    double size = fabs(lon_deg), gap = ceil(size + 1e-9) - size;
    bool nines = is_fill(size) && fmod(size, 10) != 0 &&
                 (gap > 0.9999 || gap < 0.0101 || fabs(gap - 0.1) < 1e-3);
    return size > 360 && size < DC_MOST_LON_DEG && !nines;
}

/* Brings such a longitude into -180..180, and counts the steps that are absurdly fast, as those of
 * metres taken for degrees are. */
static enum dc_status wrap_far(struct dc_sink *sink, struct dc_fix *fix)
{
    fix->flags |= DC_FIX_WRAPPED;
    fix->lon_deg = remainder(fix->lon_deg, 360);
    sink->counts.wrapped++;
    size_t known = sink->wrapped_capacity;
    if (fix->drifter == DC_NO_DRIFTER)
        return DC_OK;
    DC_TRY(DC_RESERVE(sink->last_wrapped, sink->wrapped_capacity, (size_t)fix->drifter + 1));
    memset(sink->last_wrapped + known, 0, (sink->wrapped_capacity - known) * sizeof *fix);
    struct dc_fix *last = &sink->last_wrapped[fix->drifter];
    sink->counts.wrapped_too_fast +=
        last->flags && dc_step_km(last->lon_deg, last->lat_deg, fix->lon_deg, fix->lat_deg) >
                           STORM_KMS * fabs(fix->time_s - last->time_s);
    *last = *fix;
    return DC_OK;
}

/* Counts the fix as dropped if it is not valid. */
static bool is_valid(const struct dc_fix *fix, struct dc_row_counts *counts)
{
    /* The IABP and AIS write these for no position. */
    bool coded = (fix->lat_deg == -90 && fix->lon_deg == -180) ||
                 (fix->lat_deg == 91 && fix->lon_deg == 181);
    if (coded || !(fabs(fix->lat_deg) <= 90 && fabs(fix->lon_deg) <= 360)) {
        counts->dropped.no_position++;
        if (!coded && !is_fill(fix->lat_deg) && !is_fill(fix->lon_deg) &&
            !(fix->flags & DC_FIX_BAD))
            counts->beyond_degrees++;
        return false;
    }
    counts->in_degrees++;
    if (!dc_date_in_range(fix->time_s))
        counts->dropped.no_time++;
    else if (fix->drifter == DC_NO_DRIFTER)
        counts->dropped.no_id++;
    else if (fix->flags & DC_FIX_BAD)
        counts->dropped.flagged++;
    else
        return true;
    return false;
}

/* A float that was written as an end of the range counts as that end. */
static bool is_in_ranges(const struct dc_input_options *options, const double *values)
{
    for (size_t i = 0; i < options->range_count; i++) {
        struct dc_value_range range = options->ranges[i];
        if (!(values[i] >= range.least && values[i] <= range.most) &&
            values[i] != (float)range.least && values[i] != (float)range.most)
            return false;
    }
    return true;
}

/* Returns whether the fix is valid, and then gives it with its longitude in -180..180. */
static bool mend(struct dc_sink *sink, struct dc_fix fix, struct dc_fix *mended)
{
    if (fabs(fix.lon_deg) > 360 && fabs(fix.lat_deg) <= 90 && runs_on(fix.lon_deg))
        sink->out_of_memory |= wrap_far(sink, &fix) != DC_OK;
    *mended = fix;
    mended->flags |= fix.lon_deg == 181 ? DC_FIX_WRAPPED : 0;
    mended->lon_deg = dc_lon_wrap(fix.lon_deg);
    return is_valid(&fix, &sink->counts);
}

static void keep_valid(struct dc_sink *sink, const struct dc_fix *fixes, const double *values,
                       size_t count)
{
    struct dc_fix_batch *batch = &sink->batch;
    size_t width = sink->origin.value_count, ranges = sink->options->range_count,
           count_kept = batch->count, plain = 0;
    struct dc_fix *restrict kept = batch->fixes;
    for (size_t i = 0; i < count; i++) {
        struct dc_fix fix = fixes[i];
        /* Nearly every fix is plainly valid, and is spared the mending. */
        if (fabs(fix.lon_deg) <= 180 && fabs(fix.lat_deg) < 90 && dc_date_in_range(fix.time_s) &&
            fix.drifter != DC_NO_DRIFTER && !(fix.flags & DC_FIX_BAD))
            plain++;
        else if (!mend(sink, fixes[i], &kept[count_kept]))
            continue;
        else
            fix = kept[count_kept];
        if (fix.time_s != (double)(int64_t)fix.time_s)
            fix.time_s = dc_time_round(fix.time_s);
        if (width + ranges > 0) {
            const double *own = values + i * (width + ranges);
            memcpy(batch->values + count_kept * width, own, width * sizeof *own);
            fix.flags |= is_in_ranges(sink->options, own + width) ? 0 : DC_FIX_OUTSIDE;
        }
        kept[count_kept++] = fix;
    }
    batch->count = count_kept;
    sink->counts.in_degrees += plain;
}

enum dc_status dc_sink_put(struct dc_sink *sink, const struct dc_fix *fixes, const double *values,
                           size_t count, struct dc_error *error)
{
    size_t width = sink->origin.value_count + sink->options->range_count;
    for (size_t done = 0; done < count;) {
        if (sink->free_slots == 0) {
            DC_TRY(dc_fix_batch_reserve(&sink->batch, sink->spool, sink->origin, error));
            sink->free_slots = DC_FIX_BATCH_STEP;
        }
        size_t step = DC_MIN(count - done, sink->free_slots);
        keep_valid(sink, fixes + done, values + done * width, step);
        sink->free_slots -= step;
        done += step;
    }
    return DC_OK;
}

enum dc_status dc_sink_progress(struct dc_sink *sink, double share, struct dc_error *error)
{
    double overall = sink->progress_start + sink->progress_width * fmin(fmax(share, 0), 1);
    return dc_monitor_progress(sink->monitor, "reading", sink->progress_width < 0 ? -1 : overall,
                               error);
}
