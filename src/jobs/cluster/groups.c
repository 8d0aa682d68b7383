#include "jobs/cluster/groups.h"

#include "base/memory.h"
#include "base/sort.h"
#include "flow/steps.h"
#include "time/date.h"

#include <string.h>

static const char *const KEYS[] = {"season", "month", "year", "decade", "drogue", "input"};
static const char *const SEASONS[] = {"DJF", "MAM", "JJA", "SON"};
static const char *const MONTHS[] = {"Jan", "Feb", "Mar", "Apr", "May", "Jun",
                                     "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"};

enum dc_status dc_grouping_parse(const char *by, struct dc_grouping *grouping,
                                 struct dc_error *error)
{
    *grouping = (struct dc_grouping){.by = by};
    if (!by)
        return DC_OK;
    while (grouping->key < DC_BY_DATES && strcmp(by, KEYS[grouping->key]) != 0)
        grouping->key++;
    size_t capacity = 0;
    for (const char *rest = by; grouping->key == DC_BY_DATES; rest++) {
        struct dc_date date;
        size_t length = strcspn(rest, ","), count = grouping->date_count++;
        if (dc_date_parse(rest, length, DC_DATE_ORDER_UNKNOWN, &date) != DC_DATE_OK ||
            (count > 0 && date.time_s <= grouping->dates_s[count - 1]))
            return DC_FAIL(error, DC_ERROR_USAGE,
                           "--by %.200s: give season, month, year, decade, drogue, input, or "
                           "rising dates such as 2005-01-01,2015-01-01",
                           by);
        DC_TRY(DC_RESERVE(grouping->dates_s, capacity, count + 1));
        grouping->dates_s[count] = date.time_s;
        rest += length;
        if (!*rest)
            break;
    }
    return DC_OK;
}

static size_t group_of_time(const struct dc_grouping *grouping, double time_s)
{
    if (grouping->key == DC_BY_DATES) {
        size_t group;
        DC_BISECT(group, grouping->date_count, grouping->dates_s[group] <= time_s);
        return group;
    }
    struct dc_civil_time date = dc_date_to_civil(time_s);
    return (size_t)(grouping->key == DC_BY_SEASON  ? date.month % 12 / 3
                    : grouping->key == DC_BY_MONTH ? date.month - 1
                    : grouping->key == DC_BY_YEAR  ? date.year - grouping->first_year
                                                   : date.year / 10 - grouping->first_year / 10);
}

/* Without its time of day, if that is midnight. */
static const char *date_text(double time_s, char text[DC_DATE_TEXT_BYTES])
{
    char *midnight = strstr(dc_date_format(time_s, text), "T00:00:00Z");
    if (midnight)
        *midnight = '\0';
    return text;
}

static char *name_of(const struct dc_grouping *grouping, const struct dc_inputs *inputs,
                     size_t group)
{
    char from[DC_DATE_TEXT_BYTES], to[DC_DATE_TEXT_BYTES];
    const double *dates_s = grouping->dates_s;
    switch (grouping->key) {
    case DC_BY_SEASON:
        return dc_text_copy(SEASONS[group]);
    case DC_BY_MONTH:
        return dc_text_copy(MONTHS[group]);
    case DC_BY_YEAR:
        return dc_text_format("%d", grouping->first_year + (int)group);
    case DC_BY_DECADE:
        return dc_text_format("%d0s", grouping->first_year / 10 + (int)group);
    case DC_BY_DROGUE:
        return dc_text_copy(group == 0 ? "drogued" : "undrogued");
    case DC_BY_INPUT:
        return dc_text_copy(inputs->arguments[group]);
    default:
        if (group == 0)
            return dc_text_format("before %s", date_text(dates_s[0], to));
        date_text(dates_s[group - 1], from);
        return group == grouping->date_count
                   ? dc_text_format("from %s", from)
                   : dc_text_format("%s to %s", from, date_text(dates_s[group], to));
    }
}

enum dc_status dc_grouping_name(struct dc_grouping *grouping, const struct dc_inputs *inputs,
                                const struct dc_summary *summary, struct dc_error *error)
{
    if (!grouping->by)
        return DC_OK;
    grouping->first_year = dc_date_to_civil(summary->time_start_s).year;
    size_t count = grouping->key == DC_BY_SEASON   ? DC_COUNT(SEASONS)
                   : grouping->key == DC_BY_MONTH  ? DC_COUNT(MONTHS)
                   : grouping->key == DC_BY_DROGUE ? 2
                   : grouping->key == DC_BY_INPUT
                       ? inputs->count
                       : group_of_time(grouping, summary->time_end_s) + 1;
    if (count > DC_MOST_GROUPS)
        return DC_FAIL(error, DC_ERROR_USAGE,
                       "--by %.200s makes %zu groups, and at most %d can be compared. Choose a "
                       "coarser key, or give each group's files as one folder",
                       grouping->by, count, DC_MOST_GROUPS);
    grouping->names = dc_alloc(count, sizeof *grouping->names);
    for (; grouping->names && grouping->count < count; grouping->count++) {
        grouping->names[grouping->count] = name_of(grouping, inputs, grouping->count);
        if (!grouping->names[grouping->count])
            break;
    }
    return DC_ALLOCATED(grouping->count == count);
}

void dc_grouping_free(struct dc_grouping *grouping)
{
    for (size_t group = 0; group < grouping->count; group++)
        free(grouping->names[group]);
    free(grouping->names);
    free(grouping->dates_s);
}

enum dc_status dc_fix_groups_find(const struct dc_grouping *grouping,
                                  const struct dc_drifter_buffer *buffer,
                                  struct dc_fix_groups *groups)
{
    const struct dc_drifter *drifter = &buffer->drifter;
    if (!grouping->by)
        return DC_OK;
    DC_TRY(DC_RESERVE(groups->items, groups->capacity, drifter->fix_count));
    for (size_t fix = 0; fix < drifter->fix_count; fix++) {
        unsigned drogue = buffer->flags[fix] & DC_FIX_DROGUE_MASK;
        groups->items[fix] =
            (uint16_t)(grouping->key == DC_BY_INPUT ? drifter->input
                       : grouping->key != DC_BY_DROGUE
                           ? group_of_time(grouping, drifter->date_s[fix])
                       : drogue == DC_FIX_DROGUE_UNCERTAIN ? (size_t)DC_NO_GROUP
                                                           : (size_t)(drogue != DC_FIX_DROGUE_ON));
    }
    return DC_OK;
}
