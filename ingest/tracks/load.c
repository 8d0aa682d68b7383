/* From a drifter's segments to its fixes in time order, each time once. */
#include "ingest/archive_parts.h"

#include "base/memory.h"
#include "ingest/tracks/false_positions.h"
#include "ingest/tracks/filter_and_split.h"
#include "ingest/tracks/normalize.h"

#include <string.h>

/* A guess: farther apart than the errors of two fixes of one drifter at one time. */
#define CONFLICT_KM 25.0

struct numbered_fix {
    double time_s;
    double lon_deg;
    double lat_deg;
    size_t place; /* by input, and then as in that input */
    uint32_t input;
    uint8_t flags;
};

struct dc_load_space {
    struct dc_filtered_fixes filtered;
    void *arrays; /* behind selection.fixes */
    size_t fix_capacity;
    struct dc_segment *segments;
    size_t segment_count;
    size_t segment_capacity;
    unsigned char *bytes;
    size_t byte_capacity;
    struct numbered_fix *numbered;
    size_t numbered_capacity;
};

void dc_drifter_buffer_free(struct dc_drifter_buffer *buffer)
{
    struct dc_load_space *space = buffer->space;
    if (space) {
        free(space->filtered.tracks);
        free(space->arrays);
        free(space->segments);
        free(space->bytes);
        free(space->numbered);
        free(space);
    }
    *buffer = (struct dc_drifter_buffer){0};
}

static bool reserve_fixes(struct dc_load_space *space, size_t count)
{
    if (space->arrays && count <= space->fix_capacity)
        return true;
    size_t capacity = DC_MAX(count, space->fix_capacity + space->fix_capacity / 2);
    double *arrays = dc_alloc(capacity, 3 * sizeof(double) + 1);
    if (!arrays)
        return false;
    free(space->arrays);
    space->arrays = arrays;
    space->fix_capacity = capacity;
    space->filtered.fixes = (struct dc_fix_arrays){arrays, arrays + capacity, arrays + 2 * capacity,
                                                   (uint8_t *)(arrays + 3 * capacity)};
    return true;
}

/* The segments of one slice lie in one store, in the order in which they were read. */
static int compare_segments(const void *first, const void *second)
{
    const struct dc_segment *a = first;
    const struct dc_segment *b = second;
    if (a->input != b->input)
        return DC_ORDER(a->input, b->input);
    return a->slice != b->slice ? DC_ORDER(a->slice, b->slice) : DC_ORDER(a->offset, b->offset);
}

static enum dc_status gather(const struct dc_spool *spool, const struct dc_spooled_drifter *drifter,
                             struct dc_load_space *space, struct dc_error *error)
{
    if (!reserve_fixes(space, (size_t)drifter->fix_count))
        return DC_FAIL_MEMORY(error);
    space->segment_count = 0;
    for (uint32_t at = drifter->first_segment; at != DC_NO_SEGMENT; at = spool->segments[at].next) {
        if (!DC_RESERVE(space->segments, space->segment_capacity, space->segment_count + 1))
            return DC_FAIL_MEMORY(error);
        space->segments[space->segment_count++] = spool->segments[at];
    }
    if (space->segment_count > 1)
        qsort(space->segments, space->segment_count, sizeof *space->segments, compare_segments);
    struct dc_fix_arrays to = space->filtered.fixes;
    for (size_t i = 0; i < space->segment_count; i++) {
        const struct dc_segment *segment = &space->segments[i];
        size_t size = dc_segment_bytes(segment);
        if (!DC_RESERVE(space->bytes, space->byte_capacity, size))
            return DC_FAIL_MEMORY(error);
        DC_TRY(dc_spool_read(spool, segment, space->bytes, error));
        dc_segment_decode(segment, space->bytes, to);
        to = (struct dc_fix_arrays){to.time_s + segment->count, to.lon_deg + segment->count,
                                    to.lat_deg + segment->count, to.flags + segment->count};
    }
    space->filtered.fix_count = (size_t)drifter->fix_count;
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

/* For a model that was run backwards. */
static void reverse(struct dc_fix_arrays fixes, size_t count)
{
    double *const columns[] = {fixes.time_s, fixes.lon_deg, fixes.lat_deg};
    for (size_t first = 0, last = count - 1; first < count / 2; first++, last--) {
        for (size_t i = 0; i < DC_COUNT(columns); i++) {
            double value = columns[i][first];
            columns[i][first] = columns[i][last];
            columns[i][last] = value;
        }
        uint8_t flags = fixes.flags[first];
        fixes.flags[first] = fixes.flags[last];
        fixes.flags[last] = flags;
    }
}

static int compare_fixes(const void *first, const void *second)
{
    const struct numbered_fix *a = first;
    const struct numbered_fix *b = second;
    return a->time_s != b->time_s ? DC_ORDER(a->time_s, b->time_s) : DC_ORDER(a->place, b->place);
}

/* Between inputs. The flags come last only so that the inputs' names cannot matter. */
static bool is_preferred(const struct numbered_fix *a, const struct numbered_fix *b)
{
    if (a->lat_deg != b->lat_deg)
        return a->lat_deg < b->lat_deg;
    return a->lon_deg != b->lon_deg ? a->lon_deg < b->lon_deg : a->flags > b->flags;
}

/* Of sorted fixes with one time, the one that stays. */
static const struct numbered_fix *choose(const struct numbered_fix *fixes, size_t count)
{
    const struct numbered_fix *chosen = fixes;
    for (size_t i = 1; i < count; i++)
        if (fixes[i].input != fixes[i - 1].input && is_preferred(&fixes[i], chosen))
            chosen = &fixes[i];
    return chosen;
}

static void count_repeats(const struct numbered_fix *fixes, size_t count,
                          const struct numbered_fix *chosen, struct dc_summary *summary)
{
    summary->dropped.repeated += count - 1;
    for (const struct numbered_fix *fix = fixes; fix < fixes + count; fix++)
        if (fix->lon_deg != chosen->lon_deg || fix->lat_deg != chosen->lat_deg)
            summary->conflicts += dc_step_km(fix->lon_deg, fix->lat_deg, chosen->lon_deg,
                                             chosen->lat_deg) > CONFLICT_KM;
}

static enum dc_status sort_and_drop_repeats(struct dc_load_space *space, struct dc_summary *summary,
                                            struct dc_error *error)
{
    struct dc_fix_arrays fixes = space->filtered.fixes;
    if (!DC_RESERVE(space->numbered, space->numbered_capacity, space->filtered.fix_count))
        return DC_FAIL_MEMORY(error);
    struct numbered_fix *numbered = space->numbered;
    size_t count = 0;
    for (size_t segment = 0; segment < space->segment_count; segment++)
        for (size_t end = count + space->segments[segment].count; count < end; count++)
            numbered[count] = (struct numbered_fix){fixes.time_s[count],
                                                    fixes.lon_deg[count],
                                                    fixes.lat_deg[count],
                                                    count,
                                                    space->segments[segment].input,
                                                    fixes.flags[count]};
    qsort(numbered, count, sizeof *numbered, compare_fixes);
    size_t kept = 0;
    for (size_t first = 0, end = 1; first < count; first = end++) {
        while (end < count && numbered[end].time_s == numbered[first].time_s)
            end++;
        const struct numbered_fix *chosen = choose(numbered + first, end - first);
        if (summary)
            count_repeats(numbered + first, end - first, chosen, summary);
        fixes.time_s[kept] = chosen->time_s;
        fixes.lon_deg[kept] = chosen->lon_deg;
        fixes.lat_deg[kept] = chosen->lat_deg;
        fixes.flags[kept++] = chosen->flags;
    }
    space->filtered.fix_count = kept;
    return DC_OK;
}

enum dc_status dc_archive_load(const struct dc_archive *archive, size_t drifter,
                               struct dc_drifter_buffer *buffer, struct dc_summary *summary,
                               struct dc_error *error)
{
    const struct dc_spooled_drifter *spooled = &archive->spool.drifters[drifter];
    const struct dc_journey *journey = archive->journeys ? &archive->journeys[drifter] : NULL;
    bool wanted = journey ? dc_journey_is_kept(&archive->options->journeys, journey)
                          : dc_input_options_keep_id(archive->options, spooled->id);
    buffer->drifter = (struct dc_drifter){.id = spooled->id};
    if (!wanted && !summary)
        return DC_OK;
    if (!buffer->space)
        buffer->space = dc_alloc_zero(1, sizeof *buffer->space);
    if (!buffer->space)
        return DC_FAIL_MEMORY(error);
    struct dc_filtered_fixes *filtered = &buffer->space->filtered;
    DC_TRY(gather(&archive->spool, spooled, buffer->space, error));
    if (is_in_order(filtered->fixes.time_s, filtered->fix_count, -1))
        reverse(filtered->fixes, filtered->fix_count);
    else if (!is_in_order(filtered->fixes.time_s, filtered->fix_count, 1))
        DC_TRY(sort_and_drop_repeats(buffer->space, summary, error));
    size_t valid_count = dc_drop_false_positions(filtered->fixes, filtered->fix_count);
    if (summary)
        summary->dropped.no_position += filtered->fix_count - valid_count;
    filtered->fix_count = valid_count;
    if (!wanted)
        filtered->fix_count = 0;
    DC_TRY(dc_filter_and_split(filtered, archive->options, error));
    if (wanted && journey)
        dc_keep_only(filtered, journey->first_fix, journey->fix_count);
    buffer->drifter = (struct dc_drifter){
        .id = spooled->id,
        .fix_count = filtered->fix_count,
        .time_s = filtered->fixes.time_s,
        .lon_deg = filtered->fixes.lon_deg,
        .lat_deg = filtered->fixes.lat_deg,
        .track_count = filtered->track_count,
        .tracks = filtered->tracks,
    };
    buffer->flags = filtered->fixes.flags;
    if (summary) {
        summary->dropped.filtered += valid_count - filtered->fix_count;
        dc_summary_add_drifter(summary, &buffer->drifter);
    }
    return DC_OK;
}
