/* Loads a drifter: gathers its segments, sorts the fixes by time and keeps one for each time.
 * ingest/tracks/ then makes tracks of them. */
#include "ingest/archive_parts.h"

#include "base/memory.h"
#include "geo/sphere.h"
#include "ingest/tracks/tracks.h"

#include <math.h>
#include <string.h>

/* Two fixes with one id and one time are taken for two drifters if they are this far apart. It is a
 * guess at the worst error of Argos positions, and only decides a warning. */
#define CONFLICT_KM 25.0

struct numbered_fix {
    double time_s;
    size_t place; /* by input, and then as in that input */
    uint32_t input;
};

struct dc_load_space {
    struct dc_filtered_fixes filtered;
    struct dc_fix_arrays spare; /* into which fixes are put in order, after which the two swap */
    struct dc_gathered gathered;
    struct numbered_fix *numbered;
    size_t numbered_capacity;
};

void dc_drifter_buffer_free(struct dc_drifter_buffer *buffer)
{
    struct dc_load_space *space = buffer->space;
    if (space) {
        free(space->filtered.tracks);
        free(space->filtered.fixes.time_s);
        free(space->spare.time_s);
        dc_gathered_free(&space->gathered);
        free(space->numbered);
        free(space);
    }
    *buffer = (struct dc_drifter_buffer){0};
}

/* All the arrays lie in one block, which starts with the times. */
static enum dc_status reserve_fixes(struct dc_fix_arrays *fixes, size_t count, size_t value_count)
{
    if (fixes->time_s && count <= fixes->stride && value_count == fixes->value_count)
        return DC_OK;
    size_t stride = DC_MAX(count, fixes->stride + fixes->stride / 2);
    double *block = dc_alloc(stride, (3 + value_count) * sizeof(double) + 1);
    DC_TRY(DC_ALLOCATED(block));
    free(fixes->time_s);
    *fixes = (struct dc_fix_arrays){block,
                                    block + stride,
                                    block + 2 * stride,
                                    (uint8_t *)(block + (3 + value_count) * stride),
                                    block + 3 * stride,
                                    value_count,
                                    stride};
    return DC_OK;
}

static enum dc_status gather(const struct dc_spool *spool, size_t drifter, size_t value_count,
                             struct dc_load_space *space, struct dc_error *error)
{
    struct dc_gathered *gathered = &space->gathered;
    DC_TRY(dc_spool_gather(spool, drifter, gathered, error));
    DC_TRY(reserve_fixes(&space->filtered.fixes, gathered->fix_count, value_count));
    space->filtered.fix_count = 0;
    for (size_t i = 0; i < gathered->count; i++) {
        const struct dc_gathered_segment *item = &gathered->items[i];
        dc_segment_decode(&item->segment, gathered->bytes.bytes + item->place,
                          space->filtered.fixes, space->filtered.fix_count);
        space->filtered.fix_count += item->segment.count;
    }
    return DC_OK;
}

/* `way` is 1 for times that rise, and -1 for times that fall. */
static bool is_in_order(const double *time_s, size_t count, double way)
{
    for (size_t i = 1; i < count; i++)
        if (way * time_s[i] <= way * time_s[i - 1])
            return false;
    return true;
}

static int compare_fixes(const void *first, const void *second)
{
    const struct numbered_fix *a = first;
    const struct numbered_fix *b = second;
    return a->time_s != b->time_s ? DC_ORDER(a->time_s, b->time_s) : DC_ORDER(a->place, b->place);
}

/* Whether fix `a` should stay rather than fix `b`, which has the same time. A row that --range
 * keeps wins, since a table may have a row for each depth. The other rules are arbitrary: they only
 * keep the names of the inputs from mattering. */
static bool is_preferred(struct dc_fix_arrays fixes, size_t a, size_t b)
{
    if ((fixes.flags[a] ^ fixes.flags[b]) & DC_FIX_OUTSIDE)
        return fixes.flags[b] & DC_FIX_OUTSIDE;
    if (fixes.lat_deg[a] != fixes.lat_deg[b])
        return fixes.lat_deg[a] < fixes.lat_deg[b];
    if (fixes.lon_deg[a] != fixes.lon_deg[b])
        return fixes.lon_deg[a] < fixes.lon_deg[b];
    for (const double *v = fixes.values; v < fixes.values + fixes.value_count * fixes.stride;
         v += fixes.stride)
        if (v[a] != v[b] && !(isnan(v[a]) && isnan(v[b])))
            return isnan(v[b]) || v[a] < v[b];
    return fixes.flags[a] > fixes.flags[b];
}

/* Returns the place of the one that stays among sorted fixes with one time, and counts the others.
 * Within an input the first stays. */
static size_t choose(struct dc_fix_arrays fixes, const struct numbered_fix *same, size_t count,
                     struct dc_summary *summary)
{
    size_t chosen = same[0].place;
    for (size_t i = 1; i < count; i++)
        if ((same[i].input != same[i - 1].input ||
             fixes.flags[same[i - 1].place] & DC_FIX_OUTSIDE) &&
            !(fixes.flags[same[i].place] & DC_FIX_OUTSIDE) &&
            is_preferred(fixes, same[i].place, chosen))
            chosen = same[i].place;
    for (size_t i = 0; summary && count > 1 && i < count; i++) {
        size_t at = same[i].place;
        summary->dropped.repeated += at != chosen;
        summary->conflicts +=
            (fixes.lon_deg[at] != fixes.lon_deg[chosen] ||
             fixes.lat_deg[at] != fixes.lat_deg[chosen]) &&
            dc_step_km(fixes.lon_deg[at], fixes.lat_deg[at], fixes.lon_deg[chosen],
                       fixes.lat_deg[chosen]) > CONFLICT_KM;
    }
    return chosen;
}

static enum dc_status sort_and_drop_repeats(struct dc_load_space *space, struct dc_summary *summary)
{
    struct dc_fix_arrays fixes = space->filtered.fixes;
    size_t count = space->filtered.fix_count, kept = 0;
    DC_TRY(DC_RESERVE(space->numbered, space->numbered_capacity, count));
    DC_TRY(reserve_fixes(&space->spare, count, fixes.value_count));
    const struct dc_fix_arrays spare = space->spare;
    /* A model that was run backwards needs no sorting. */
    for (bool backwards = is_in_order(fixes.time_s, count, -1); backwards && count > 0;)
        dc_fix_copy(spare, kept++, fixes, --count);
    struct numbered_fix *numbered = space->numbered;
    const struct dc_gathered_segment *item = space->gathered.items;
    for (size_t at = 0; at < count; item++)
        for (size_t end = at + item->segment.count; at < end; at++)
            numbered[at] = (struct numbered_fix){fixes.time_s[at], at, item->segment.input};
    qsort(numbered, count, sizeof *numbered, compare_fixes);
    for (size_t first = 0, end = 1; first < count; first = end++) {
        while (end < count && numbered[end].time_s == numbered[first].time_s)
            end++;
        dc_fix_copy(spare, kept++, fixes, choose(fixes, numbered + first, end - first, summary));
    }
    space->filtered.fixes = spare;
    space->filtered.fix_count = kept;
    space->spare = fixes;
    return DC_OK;
}

/* On a model's calendar each fix gets the model's own time, as one more value. */
static void set_clock(struct dc_filtered_fixes *filtered, enum dc_calendar calendar)
{
    struct dc_fix_arrays fixes = filtered->fixes;
    filtered->clock_s = fixes.time_s;
    if (!dc_calendar_is_model(calendar))
        return;
    filtered->clock_s = fixes.values + (fixes.value_count - 1) * fixes.stride;
    for (size_t i = 0; i < filtered->fix_count; i++)
        filtered->clock_s[i] = dc_calendar_time_s(calendar, fixes.time_s[i]);
}

enum dc_status dc_archive_load(const struct dc_archive *archive, size_t drifter,
                               struct dc_drifter_buffer *buffer, struct dc_summary *summary,
                               struct dc_error *error)
{
    const struct dc_spooled_drifter *spooled = &archive->spool.drifters[drifter];
    const struct dc_track *journey = archive->journeys ? &archive->journeys[drifter] : NULL;
    bool wanted =
        journey ? journey->fix_count > 0 : dc_input_options_keep_id(archive->options, spooled->id);
    buffer->drifter = (struct dc_drifter){.id = spooled->id};
    if (!wanted && !summary)
        return DC_OK;
    if (!buffer->space)
        buffer->space = dc_alloc_zero(1, sizeof *buffer->space);
    DC_TRY(DC_ALLOCATED(buffer->space));
    struct dc_filtered_fixes *filtered = &buffer->space->filtered;
    size_t value_count = dc_input_options_kept_count(archive->options);
    enum dc_calendar calendar = archive->notes.calendar;
    DC_TRY(gather(&archive->spool, drifter, value_count + (size_t)dc_calendar_is_model(calendar),
                  buffer->space, error));
    if (dc_calendar_is_model(calendar))
        memset(filtered->fixes.values + value_count * filtered->fixes.stride, 0,
               filtered->fix_count * sizeof(double));
    if (!is_in_order(filtered->fixes.time_s, filtered->fix_count, 1))
        DC_TRY(sort_and_drop_repeats(buffer->space, summary));
    size_t valid_count = dc_drop_false_positions(filtered->fixes, filtered->fix_count);
    if (summary)
        summary->dropped.no_position += filtered->fix_count - valid_count;
    filtered->fix_count = valid_count;
    if (!wanted)
        filtered->fix_count = 0;
    double first_s = filtered->fixes.time_s[0];
    set_clock(filtered, calendar);
    DC_TRY(dc_filter_and_split(filtered, archive->options));
    bool lacks_start = filtered->fixes.time_s[0] != first_s;
    if (wanted && journey)
        dc_keep_only(filtered, journey->first_fix, journey->fix_count);
    double *values = filtered->fixes.values;
    for (size_t k = 1; k < value_count; k++)
        memmove(values + k * filtered->fix_count, values + k * filtered->fixes.stride,
                filtered->fix_count * sizeof *values);
    buffer->drifter = (struct dc_drifter){
        .id = spooled->id,
        .fix_count = filtered->fix_count,
        .time_s = filtered->clock_s,
        .date_s = filtered->fixes.time_s,
        .lon_deg = filtered->fixes.lon_deg,
        .lat_deg = filtered->fixes.lat_deg,
        .track_count = filtered->track_count,
        .tracks = filtered->tracks,
        .value_count = value_count,
        .values = values,
        .input =
            archive->inputs.files.items[buffer->space->gathered.items[0].segment.input].argument,
        .lacks_start = lacks_start,
    };
    buffer->flags = filtered->fixes.flags;
    if (summary) {
        const struct dc_gathered *gathered = &buffer->space->gathered;
        for (size_t i = 0; i < gathered->count; i++)
            summary->lacking_forms |= ~(uint32_t)gathered->items[i].segment.form;
        summary->dropped.filtered += valid_count - filtered->fix_count;
        dc_summary_add_drifter(summary, &buffer->drifter);
    }
    return DC_OK;
}
