/* The groups of --by: their names, and the one to which each fix belongs. */
#ifndef DC_JOBS_CLUSTER_GROUPS_H
#define DC_JOBS_CLUSTER_GROUPS_H

#include "ingest/archive.h"
#include "jobs/inputs.h"

/* In the order of the words in groups.c, which has none for the last. */
enum dc_group_key {
    DC_BY_SEASON,
    DC_BY_MONTH,
    DC_BY_YEAR,
    DC_BY_DECADE,
    DC_BY_DROGUE,
    DC_BY_INPUT,
    DC_BY_DATES,
};

/* All zeros puts every fix in one group, which has no name. */
struct dc_grouping {
    const char *by; /* as the user gave it */
    enum dc_group_key key;
    double *dates_s;
    size_t date_count;
    int first_year;
    char **names;
    size_t count;
};

/* `by` may be NULL. Free `grouping` whatever the status. */
DC_MUST_CHECK enum dc_status dc_grouping_parse(const char *by, struct dc_grouping *grouping,
                                               struct dc_error *error);

/* Lists the groups that the data can have. */
DC_MUST_CHECK enum dc_status dc_grouping_name(struct dc_grouping *grouping,
                                              const struct dc_inputs *inputs,
                                              const struct dc_summary *summary,
                                              struct dc_error *error);
void dc_grouping_free(struct dc_grouping *grouping);

/* Start from {0}, one for each thread, and free `items`. */
struct dc_fix_groups {
    uint16_t *items; /* NULL without --by */
    size_t capacity;
};

/* Finds the group of each fix of the drifter that `buffer` holds. */
DC_MUST_CHECK enum dc_status dc_fix_groups_find(const struct dc_grouping *grouping,
                                                const struct dc_drifter_buffer *buffer,
                                                struct dc_fix_groups *groups);

#endif
