/* Which of a drifter's fixes are its journeys. */
#ifndef DC_INGEST_JOURNEYS_FIND_H
#define DC_INGEST_JOURNEYS_FIND_H

#include "geo/drifter.h"
#include "geo/journey.h"
#include "ingest/journeys/region.h"

/* All zeros asks for no journeys. */
struct dc_journey_rule {
    struct dc_region_list origin; /* one or none, unless `connects` */
    struct dc_region_list destinations;
    double max_days; /* 0: no limit */
    bool arrived_only;
    bool has_min_days;
    double min_days;
    bool released; /* a journey starts only at a drifter's first fix */
    bool connects; /* as `connect` does. Set it before adding an origin */
};

/* Takes the value of a --from. For `connect` it adds origins, and otherwise it replaces the one. */
DC_MUST_CHECK enum dc_status dc_journey_rule_add_origin(struct dc_journey_rule *rule,
                                                        const char *value, struct dc_error *error);

/* Fails with DC_ERROR_USAGE unless its parts agree with one another. */
DC_MUST_CHECK enum dc_status dc_journey_rule_check(const struct dc_journey_rule *rule,
                                                   bool has_weight, struct dc_error *error);

static inline bool dc_journeys_are_asked(const struct dc_journey_rule *rule)
{
    return rule->origin.count > 0 || rule->destinations.count > 0 || rule->max_days > 0;
}

/* With no --to, the origins of `connect` are its destinations too. */
static inline const struct dc_region_list *
dc_journey_destinations(const struct dc_journey_rule *rule)
{
    return rule->connects && rule->destinations.count == 0 ? &rule->origin : &rule->destinations;
}

/* Lists the regions of --to, then those of --from, and then gives NULL. */
static inline const struct dc_region *dc_journey_region(const struct dc_journey_rule *rule,
                                                        size_t index)
{
    if (index < rule->destinations.count)
        return &rule->destinations.items[index];
    index -= rule->destinations.count;
    return index < rule->origin.count ? &rule->origin.items[index] : NULL;
}

/* Whether a journey is the last days before an arrival. */
static inline bool dc_journeys_look_back(const struct dc_journey_rule *rule)
{
    return rule->origin.count == 0 && rule->destinations.count > 0 && rule->max_days > 0 &&
           !rule->released;
}

/* A rule with the grids of its regions. Threads share it. */
struct dc_journey_search {
    const struct dc_journey_rule *rule;
    struct dc_region_grid origins, destinations;
};

/* Free the search whatever the status. */
DC_MUST_CHECK enum dc_status dc_journey_search_init(const struct dc_journey_rule *rule,
                                                    struct dc_journey_search *search);
void dc_journey_search_free(struct dc_journey_search *search);

/* The journeys of one drifter. Start from {0}, use one a thread, and reuse it. */
struct dc_found_journeys {
    struct dc_journey *items; /* at most one from each origin */
    size_t count, capacity;
    bool saw_destination; /* any drifter so far has a fix in one of --to */

    bool *entered; /* of each origin */
    struct dc_visit *visits;
    size_t visit_count, visit_capacity;
};

/* Replaces the journeys in `found` by those of this drifter. */
DC_MUST_CHECK enum dc_status dc_journeys_find(const struct dc_journey_search *search,
                                              const struct dc_drifter *drifter,
                                              struct dc_found_journeys *found);
void dc_found_journeys_free(struct dc_found_journeys *found);

#endif
