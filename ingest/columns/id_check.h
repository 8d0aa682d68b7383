/* Checks the id column of a table against the motion, since names cannot settle it. Rows that are
 * wrongly grouped zigzag between drifters, and the right column makes those steps go away.
 *
 * It keeps a bounded sample of the rows, the same for the same table, so it works on pipes. */
#ifndef DC_INGEST_COLUMNS_ID_CHECK_H
#define DC_INGEST_COLUMNS_ID_CHECK_H

#include "ingest/columns/roles.h"

/* grouping.c tells what the motion says about a grouping of rows into drifters. */

#define DC_NO_ROW UINT32_MAX

struct dc_sampled_row {
    double time_s, month_first_s;
    double lon_deg, lat_deg;
    double point_km[3];
    uint64_t number; /* among all the rows that were offered */
    uint32_t place;  /* among the keys */
};

/* A row's neighbours in its group. */
struct dc_neighbours {
    uint32_t before, after;
};

struct dc_id_grouping {
    const struct dc_sampled_row *rows; /* in the order of time */
    size_t count;
    struct dc_neighbours *of;
};

/* A "cut" is a step of one grouping whose ends a finer grouping puts in different groups. The cuts
 * are counted by how they compare with the steps beside them, within those finer groups. */
struct dc_cuts {
    size_t all;
    size_t judged;       /* both ends have a neighbour in their finer group */
    size_t apart;        /* of the judged: days long, and ten times as far as the steps to those */
    size_t far;          /* of the judged: far longer and faster than the steps to those */
    size_t moving;       /* of the far: neither of those steps is of length 0, or wild */
    size_t impossible;   /* of the far: ten times as long, and no drifter goes so fast */
    size_t simultaneous; /* of the other judged: two places at one time */
    size_t crooked;      /* of the rest: both ends lie far better in line with their finer group */
};

struct dc_cuts dc_id_grouping_cuts(const struct dc_id_grouping *grouping,
                                   const struct dc_id_grouping *finer);

/* These count the same steps by how they compare with the usual step of the finer groups. */
struct dc_changes {
    size_t all;
    size_t smooth; /* no longer and no faster than those */
    size_t paused; /* days long, and far longer than those */
};

struct dc_changes dc_id_grouping_changes(const struct dc_id_grouping *grouping,
                                         const struct dc_id_grouping *finer);

/* Counts the rows that have an earlier one in their group. */
size_t dc_id_grouping_steps(const struct dc_id_grouping *grouping);

/* Counts the steps that are impossibly fast and come back to where the group was shortly before. */
size_t dc_id_grouping_zigzags(const struct dc_id_grouping *grouping);

/* Whether many groups start just where another ends, as those of a slowly changing sensor do. */
bool dc_id_grouping_breaks_tracks(const struct dc_id_grouping *grouping);

/* Whether the groups travel, as scattered points do not: beyond chance, four steps lead farther
 * than one. That takes at least 13 such comparisons. */
bool dc_id_grouping_travels(const struct dc_id_grouping *grouping);

/* id_sample.c draws the sample, and id_check.c judges the groupings that its columns give. */

/* Later columns are not tried, which bounds the size of the sample. */
#define DC_ID_CHECK_COLUMNS 128

/* This bit of a key marks a number with a fraction, which is a measurement and no id. */
#define DC_FRACTION_KEY 2U

/* Start from all zeros. */
struct dc_id_check {
    bool is_on;
    struct dc_column *columns[DC_ID_CHECK_COLUMNS]; /* that could be the id */
    size_t column_count;
    size_t chosen; /* by its name, or DC_NO_COLUMN */
    size_t rival;  /* one whose name is as good, or DC_NO_COLUMN */

    struct dc_sampled_row *rows;
    uint32_t *keys; /* of each row and column: equal for equal values, and 0 for a missing one */
    size_t count, row_capacity, key_capacity;
    uint64_t seen;
    uint64_t mask; /* one row in mask + 1 is kept */
    struct dc_fix last;

    /* These follow the times of a table with no ids. */
    double last_s;
    bool went_forward, went_back;
};

/* Whether the id needs the check. It does not if the user, an attribute or the layout settles it.
 */
bool dc_id_is_in_doubt(const struct dc_roles *roles);
bool dc_column_may_be_id(const struct dc_roles *roles, const struct dc_column *column);

/* Turns the check on if the id is in doubt. While it is off, the next four do nothing. */
void dc_id_check_start(struct dc_id_check *check, const struct dc_roles *roles);
void dc_id_check_want(struct dc_id_check *check);

/* Offers the fixes of `count` rows of the batch. The times of `month_first` differ from theirs only
 * while the order of days and months is unknown. */
DC_MUST_CHECK enum dc_status dc_id_check_add(struct dc_id_check *check, size_t first, size_t count,
                                             const struct dc_fix *fixes,
                                             const struct dc_fix *month_first);

/* Warns if the times of a table with no ids repeat or turn back. */
void dc_id_check_times(struct dc_id_check *check, struct dc_roles *roles, size_t first,
                       size_t count, const struct dc_fix *fixes);

/* Turns the check off. Warns if the grouping is in doubt, and fails if it is plainly wrong. Where
 * another plainly fits, it also sets the sink's `suggested_id`. */
DC_MUST_CHECK enum dc_status dc_id_check_finish(struct dc_id_check *check,
                                                const struct dc_roles *roles, struct dc_sink *sink,
                                                struct dc_error *error);

/* Finishing does this first: it puts the rows in the order of time, and places them in space. */
void dc_id_sample_sort(struct dc_id_check *check, bool month_first);

void dc_id_check_free(struct dc_id_check *check);

#endif
