/* Holds the layers `journeys` and `regions`, and the centers' ages, against the journeys that the
 * inputs give. */
#include "jobs/verify/audit.h"

#include "base/memory.h"
#include "base/sort.h"
#include "jobs/journeys.h"

#include <inttypes.h>
#include <math.h>

struct comparison {
    struct dc_faults *faults;
    struct dc_journey_content content;
    bool has_periods;
    size_t next_journey, journey_rows, region_rows;
};

/* A Shapefile does not keep blanks at the ends of a text, or tell an empty one from none. */
static bool same_text(const char *a, const char *b)
{
    a = a ? a : "";
    b = b ? b : "";
    for (;; a++, b++) {
        while (*a && (unsigned char)*a <= ' ')
            a++;
        while (*b && (unsigned char)*b <= ' ')
            b++;
        if (*a != *b || !*a)
            return *a == *b;
    }
}

static bool same_number(double stored, double found)
{
    return isnan(found) ? isnan(stored) : dc_nearly_equal(stored, found);
}

static const struct dc_journey *take_journey(struct comparison *comparison)
{
    const struct dc_journeys *journeys = comparison->content.journeys;
    while (comparison->next_journey < journeys->count) {
        const struct dc_journey *journey = &journeys->items[comparison->next_journey++];
        if (dc_journey_is_shown(&comparison->content, journey))
            return journey;
    }
    return NULL;
}

static void check_journey(void *context, const struct dc_journey_row *row)
{
    struct comparison *comparison = context;
    const struct dc_journey *journey = take_journey(comparison);
    size_t place = ++comparison->journey_rows;
    if (!journey) {
        dc_faults_add(comparison->faults, DC_FAULT_COUNT, place, "`journeys` has a row too many");
        return;
    }
    struct dc_journey_row found = dc_journey_row_of(comparison->content.journeys, journey);
    if (!same_text(row->drifter_id, found.drifter_id) || !same_text(row->fate, found.fate) ||
        !same_text(row->dest, found.dest) || !same_number(row->days, found.days) ||
        !(fabs(row->start_s - found.start_s) <= 1) || row->lon_deg != found.lon_deg ||
        row->lat_deg != found.lat_deg)
        dc_faults_add(comparison->faults, DC_FAULT_FIELD, place,
                      "row %zu of `journeys` is not the journey of drifter %s", place,
                      found.drifter_id);
}

/* A result that records no periods has no corrected days, and its bounds took the drifters as
 * independent. They must lie within those that allow for the periods. */
static bool same_estimates(const struct dc_destination *a, const struct dc_destination *b,
                           bool has_periods)
{
    bool same_low = same_number(a->share_low, b->share_low),
         same_high = same_number(a->share_high, b->share_high);
    if (!has_periods)
        return (same_low || (b->share_low < a->share_low && a->share_low < b->share)) &&
               (same_high || (b->share < a->share_high && a->share_high < b->share_high));
    return same_low && same_high && same_number(a->est_p10, b->est_p10) &&
           same_number(a->est_p50, b->est_p50) && same_number(a->est_p90, b->est_p90);
}

static bool same_figures(const struct dc_destination *a, const struct dc_destination *b)
{
    return same_text(a->name, b->name) && a->arrived == b->arrived &&
           same_number(a->share, b->share) && same_number(a->days_p10, b->days_p10) &&
           same_number(a->days_p50, b->days_p50) && same_number(a->days_p90, b->days_p90);
}

static void check_region(void *context, const struct dc_region_row *row)
{
    struct comparison *comparison = context;
    size_t place = comparison->region_rows++;
    if (place >= comparison->content.region_count)
        return;
    const struct dc_region_row *found = &comparison->content.regions[place];
    if (!same_text(row->role, found->role) || !same_figures(&row->figures, &found->figures) ||
        !same_estimates(&row->figures, &found->figures, comparison->has_periods) ||
        (comparison->has_periods && row->started != found->started))
        dc_faults_add(comparison->faults, DC_FAULT_FIELD, place,
                      "row %zu of `regions` does not have the figures of '%s'", place + 1,
                      found->figures.name);
}

struct entry {
    int64_t center_id;
    double age_days;
};

struct entries {
    struct dc_audit *audit;
    struct entry *items;
    size_t count, capacity;
    struct dc_drifter_buffer buffer;
    size_t loaded; /* the drifter in it, plus 1 */
};

static enum dc_status add_entry(void *context, const struct dc_track_row *row,
                                struct dc_error *error)
{
    struct entries *entries = context;
    const struct dc_archive *archive = entries->audit->reading.archive;
    size_t drifter;
    if (!dc_archive_find(archive, row->drifter_id, &drifter))
        return DC_OK;
    if (entries->loaded != drifter + 1)
        DC_TRY(dc_archive_load(archive, drifter, &entries->buffer, NULL, error));
    entries->loaded = drifter + 1;
    const struct dc_drifter *fixes = &entries->buffer.drifter;
    if (!(row->from_fix >= 0 && row->from_fix + 1 <= (double)fixes->fix_count))
        return DC_OK;
    DC_TRY(DC_RESERVE(entries->items, entries->capacity, entries->count + 1));
    entries->items[entries->count++] =
        (struct entry){row->center_id, dc_drifter_age_at(fixes, row->from_fix) / DC_DAY_S};
    return DC_OK;
}

static int compare_entries(const void *first, const void *second)
{
    const struct entry *a = first, *b = second;
    return a->center_id != b->center_id ? DC_ORDER(a->center_id, b->center_id)
                                        : DC_ORDER(a->age_days, b->age_days);
}

static enum dc_status check_age(void *context, const struct dc_center_row *center,
                                struct dc_line drawn, struct dc_error *error)
{
    (void)drawn, (void)error;
    const struct entries *entries = context;
    const struct entry *items = entries->items;
    size_t first, end;
    DC_BISECT(first, entries->count, items[first].center_id < center->center_id);
    DC_BISECT(end, entries->count, items[end].center_id <= center->center_id);
    if (first == end)
        return DC_OK;
    double median = (items[(first + end - 1) / 2].age_days + items[(first + end) / 2].age_days) / 2;
    /* A Shapefile rounds the positions among the fixes. */
    if (!(fabs(center->age_days - median) <= 1 / DC_DAY_S))
        dc_faults_add(&entries->audit->faults, DC_FAULT_FIELD, first,
                      "age_days of center %" PRId64 " is not that of its subtrajectories",
                      center->center_id);
    return DC_OK;
}

static enum dc_status check_ages(struct dc_audit *audit, struct dc_error *error)
{
    struct entries entries = {.audit = audit};
    enum dc_status status = dc_result_read_track_rows(audit->reader, DC_SUBTRAJECTORIES, false,
                                                      add_entry, &entries, error);
    if (status == DC_OK && entries.count > 0) {
        qsort(entries.items, entries.count, sizeof *entries.items, compare_entries);
        status = dc_result_read_centers(audit->reader, check_age, &entries, error);
    }
    free(entries.items);
    dc_drifter_buffer_free(&entries.buffer);
    return status;
}

enum dc_status dc_audit_journeys(struct dc_audit *audit, const struct dc_journeys *journeys,
                                 struct dc_error *error)
{
    if (audit->recorded.journeys == 0 || journeys->count == 0)
        return DC_OK;
    DC_TRY(check_ages(audit, error));
    struct comparison comparison = {
        .faults = &audit->faults,
        .has_periods = dc_result_value(audit->reader, DC_RUN_JOURNEY_PERIODS) != NULL};
    DC_TRY(
        dc_journey_content_make(&audit->reading.options->journeys, journeys, &comparison.content));
    enum dc_status status =
        dc_result_read_journeys(audit->reader, check_journey, check_region, &comparison, error);
    const struct dc_journey *missing = take_journey(&comparison);
    if (missing)
        dc_faults_add(&audit->faults, DC_FAULT_COUNT, 1, "`journeys` ends before drifter %s",
                      missing->drifter_id);
    if (comparison.region_rows != comparison.content.region_count)
        dc_faults_add(&audit->faults, DC_FAULT_COUNT, 1, "`regions` has %zu rows for %zu regions",
                      comparison.region_rows, comparison.content.region_count);
    free(comparison.content.regions);
    return status;
}
