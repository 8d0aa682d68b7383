#include "ingest/journeys/find.h"

#include "base/memory.h"
#include "base/sort.h"
#include "time/date.h"

#include <string.h>

/* A fix in a region. */
struct dc_visit {
    size_t fix, region;
};

enum dc_status dc_journey_rule_add_origin(struct dc_journey_rule *rule, const char *value,
                                          struct dc_error *error)
{
    if (!rule->connects)
        dc_region_list_free(&rule->origin);
    return dc_region_list_add(&rule->origin, "from", value, !rule->connects, error);
}

enum dc_status dc_journey_rule_check(const struct dc_journey_rule *rule, bool has_weight,
                                     struct dc_error *error)
{
    if (rule->connects && rule->origin.count == 0)
        return DC_FAIL(error, DC_ERROR_USAGE, "no origin is named. Add --from REGION");
    if ((rule->has_min_days || has_weight) && dc_journey_destinations(rule)->count == 0)
        return DC_FAIL(error, DC_ERROR_USAGE, "--%s needs a destination. Add --to REGION",
                       has_weight ? "weight" : "min-days");
    if (rule->released && !dc_journeys_are_asked(rule))
        return DC_FAIL(error, DC_ERROR_USAGE,
                       "--released is about journeys. Add --from REGION, or leave it out");
    if (rule->max_days > 0 && rule->min_days > rule->max_days && !dc_journeys_look_back(rule))
        return DC_FAIL(error, DC_ERROR_USAGE,
                       "--min-days is above --max-days, so nothing can arrive. Swap them");
    return DC_OK;
}

enum dc_status dc_journey_search_init(const struct dc_journey_rule *rule,
                                      struct dc_journey_search *search)
{
    *search = (struct dc_journey_search){.rule = rule};
    DC_TRY(dc_region_grid_build(&rule->origin, &search->origins));
    return dc_region_grid_build(dc_journey_destinations(rule), &search->destinations);
}

void dc_journey_search_free(struct dc_journey_search *search)
{
    dc_region_grid_free(&search->origins);
    dc_region_grid_free(&search->destinations);
}

static enum dc_status add_start(struct dc_found_journeys *found, size_t origin, size_t fix)
{
    DC_TRY(DC_RESERVE(found->items, found->capacity, found->count + 1));
    found->items[found->count++] = (struct dc_journey){.first_fix = fix, .origin = origin};
    return DC_OK;
}

/* Lists the visits among the first `fix_count` fixes, by fix and then by region. */
static enum dc_status list_visits(const struct dc_region_grid *grid,
                                  const struct dc_region *regions, const struct dc_drifter *drifter,
                                  size_t fix_count, struct dc_found_journeys *found)
{
    struct dc_grid_cell cell = {0};
    found->visit_count = 0;
    for (size_t fix = 0; regions && fix < fix_count; fix++) {
        double lon_deg = drifter->lon_deg[fix], lat_deg = drifter->lat_deg[fix];
        dc_region_grid_locate(grid, lon_deg, lat_deg, &cell);
        for (const uint32_t *region = cell.regions; region < cell.regions_end; region++) {
            if (!dc_region_contains(&regions[*region], lon_deg, lat_deg))
                continue;
            DC_TRY(DC_RESERVE(found->visits, found->visit_capacity, found->visit_count + 1));
            found->visits[found->visit_count++] = (struct dc_visit){fix, *region};
        }
    }
    return DC_OK;
}

/* Lists the journeys with only their origins and first fixes, and leaves the visits to origins. */
static enum dc_status list_starts(const struct dc_journey_search *search,
                                  const struct dc_drifter *drifter, struct dc_found_journeys *found)
{
    const struct dc_journey_rule *rule = search->rule;
    if (drifter->fix_count == 0 || (rule->released && drifter->lacks_start))
        return DC_OK;
    if (rule->origin.count == 0)
        return add_start(found, 0, 0);
    if (!found->entered)
        found->entered = dc_alloc_zero(rule->origin.count, sizeof *found->entered);
    DC_TRY(DC_ALLOCATED(found->entered));
    DC_TRY(list_visits(&search->origins, rule->origin.items, drifter,
                       rule->released ? 1 : drifter->fix_count, found));
    for (size_t i = 0; i < found->visit_count; i++) {
        struct dc_visit visit = found->visits[i];
        if (!found->entered[visit.region])
            DC_TRY(add_start(found, visit.region, visit.fix));
        found->entered[visit.region] = true;
    }
    for (size_t i = 0; i < found->count; i++)
        found->entered[found->items[i].origin] = false;
    return DC_OK;
}

/* Rounded as times are, so that a fix exactly at a limit is within it. */
static double elapsed_s(const struct dc_drifter *drifter, size_t from, size_t to)
{
    return dc_time_round(drifter->time_s[to] - drifter->time_s[from]);
}

/* Among the destinations at a journey's first fix, returns the one that is its origin, by name or
 * else by place. SIZE_MAX if there is none. */
static size_t own_destination(const struct dc_journey_rule *rule,
                              const struct dc_found_journeys *found, size_t visit,
                              const struct dc_journey *journey)
{
    const struct dc_region *origin = &rule->origin.items[journey->origin];
    size_t own = SIZE_MAX;
    for (; visit < found->visit_count && found->visits[visit].fix == journey->first_fix; visit++) {
        size_t number = found->visits[visit].region;
        const struct dc_region *destination = &dc_journey_destinations(rule)->items[number];
        if (strcmp(destination->name, origin->name) == 0)
            return number;
        own = dc_regions_coincide(destination, origin) ? number : own;
    }
    return own;
}

/* Returns the first visit that counts as an arrival, however late, or NULL. */
static const struct dc_visit *find_arrival(const struct dc_journey_rule *rule,
                                           const struct dc_drifter *drifter,
                                           const struct dc_found_journeys *found,
                                           const struct dc_journey *journey)
{
    const struct dc_visit *visits = found->visits;
    size_t first = journey->first_fix, at;
    double least_s = dc_time_round(rule->min_days * DC_DAY_S);
    DC_BISECT(at, found->visit_count,
              visits[at].fix < first ||
                  (least_s > 0 && elapsed_s(drifter, first, visits[at].fix) < least_s));
    size_t own = rule->connects && !rule->has_min_days ? own_destination(rule, found, at, journey)
                                                       : SIZE_MAX;
    for (size_t last_at_home = first; at < found->visit_count; at++) {
        if (visits[at].region == own && visits[at].fix == last_at_home + 1)
            last_at_home++;
        else if (visits[at].fix > first)
            return &visits[at];
    }
    return NULL;
}

/* Follows a start until it arrives, the time is up, or its track ends before fix `end`. */
static void follow(const struct dc_journey_rule *rule, double limit_s,
                   const struct dc_drifter *drifter, const struct dc_found_journeys *found,
                   size_t end, struct dc_journey *journey)
{
    const struct dc_visit *arrival = find_arrival(rule, drifter, found, journey);
    size_t first = journey->first_fix;
    if (arrival && arrival->fix < end && elapsed_s(drifter, first, arrival->fix) <= limit_s) {
        journey->fate = DC_FATE_ARRIVED;
        journey->destination = arrival->region;
        journey->fix_count = arrival->fix + 1 - first;
    } else {
        size_t count;
        DC_BISECT(count, end - first, elapsed_s(drifter, first, first + count) <= limit_s);
        journey->fate =
            elapsed_s(drifter, first, end - 1) >= limit_s ? DC_FATE_EXPIRED : DC_FATE_LOST;
        journey->fix_count = count;
    }
}

/* Makes the journey the last days before the first arrival of any track. Leaves none if no track
 * arrives. */
static void look_back(const struct dc_journey_rule *rule, double limit_s,
                      const struct dc_drifter *drifter, struct dc_found_journeys *found)
{
    struct dc_journey *journey = found->items;
    for (size_t i = 0; i < drifter->track_count; i++) {
        journey->first_fix = drifter->tracks[i].first_fix;
        follow(rule, INFINITY, drifter, found, journey->first_fix + drifter->tracks[i].fix_count,
               journey);
        if (journey->fate != DC_FATE_ARRIVED)
            continue;
        size_t last = journey->first_fix + journey->fix_count - 1;
        while (elapsed_s(drifter, journey->first_fix, last) > limit_s)
            journey->first_fix++;
        journey->fix_count = last + 1 - journey->first_fix;
        return;
    }
    found->count = 0;
}

/* Returns the fix after the track that `fix` is in. A lone fix is in no track, and ends at once. */
static size_t end_of_track(const struct dc_drifter *drifter, size_t fix)
{
    const struct dc_track *tracks = drifter->tracks;
    size_t next;
    DC_BISECT(next, drifter->track_count, tracks[next].first_fix <= fix);
    return next > 0 ? DC_MAX(tracks[next - 1].first_fix + tracks[next - 1].fix_count, fix + 1)
                    : fix + 1;
}

enum dc_status dc_journeys_find(const struct dc_journey_search *search,
                                const struct dc_drifter *drifter, struct dc_found_journeys *found)
{
    const struct dc_journey_rule *rule = search->rule;
    found->count = 0;
    DC_TRY(list_starts(search, drifter, found));
    const struct dc_region_list *to = dc_journey_destinations(rule);
    bool are_listed = to == &rule->origin && !rule->released;
    if (!are_listed && (found->count > 0 || !found->saw_destination)) {
        DC_TRY(list_visits(&search->destinations, to->items, drifter, drifter->fix_count, found));
        found->saw_destination |= found->visit_count > 0;
    }
    double limit_s = rule->max_days > 0 ? dc_time_round(rule->max_days * DC_DAY_S) : INFINITY;
    if (found->count > 0 && dc_journeys_look_back(rule))
        look_back(rule, limit_s, drifter, found);
    for (size_t i = 0; i < found->count; i++) {
        struct dc_journey *journey = &found->items[i];
        size_t first = journey->first_fix;
        if (!dc_journeys_look_back(rule))
            follow(rule, limit_s, drifter, found, end_of_track(drifter, first), journey);
        size_t last = first + journey->fix_count - 1;
        journey->drifter_id = drifter->id;
        journey->start_s = drifter->date_s[first];
        /* One that expires is under way up to the limit, even if its last fix is before. */
        journey->days =
            (journey->fate == DC_FATE_EXPIRED ? limit_s : elapsed_s(drifter, first, last)) /
            DC_DAY_S;
        journey->lon_deg = drifter->lon_deg[last];
        journey->lat_deg = drifter->lat_deg[last];
    }
    return DC_OK;
}

void dc_found_journeys_free(struct dc_found_journeys *found)
{
    free(found->items);
    free(found->entered);
    free(found->visits);
}
