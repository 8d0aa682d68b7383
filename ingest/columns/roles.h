/* Which column of a table holds what, and how its values become parts of a fix. The rules are the
 * same for every format. */
#ifndef DC_INGEST_COLUMNS_ROLES_H
#define DC_INGEST_COLUMNS_ROLES_H

#include "base/decimal.h"
#include "ingest/columns/names.h"
#include "ingest/columns/sink.h"
#include "ingest/formats/table.h"

#include <math.h>

/* No drifter moves at twice the speed of the Gulf Stream. */
#define DC_FASTEST_KMS 0.005

/* These size arrays. Further columns of flags are not used, nor are the meanings of a column that
 * has more. */
#define DC_MOST_FLAG_COLUMNS 12
#define DC_MOST_FLAG_MEANINGS 32
/* Smaller whole numbers, such as 999 and 9999, are common as true times. */
#define DC_LEAST_TIME_CODE 99999

/* A column that has a role. */
struct dc_source {
    struct dc_column *column; /* NULL if the table has none */

    /* What its units and name say. */
    double factor; /* -1 for degrees west or south, 1e-5 for "min*1e5" */
    bool is_date;  /* it is called one, so a count that ends at midnight has no time of day */
    bool zoned;
    int zone_s;    /* east of Greenwich, of times that name no zone themselves */
    bool is_count; /* of `time_units`, where a value is a number */
    struct dc_time_units time_units;
    const struct dc_time_guess *guess; /* where its first number decided the units, or NULL */

    /* What its values have shown so far. */
    bool has_fractions, has_minutes;
    double least, most;
};

/* A flag is bad if it is one of `words`, or if for some i its bits under masks[i] are values[i]. */
struct dc_flag_rule {
    struct dc_column *column;
    const char *words; /* NULL: any that means bad */
    uint32_t masks[DC_MOST_FLAG_MEANINGS], values[DC_MOST_FLAG_MEANINGS];
    size_t count;
};

/* Each of these warnings is given at most once for a table. */
enum dc_warning {
    DC_WARN_ROUNDED_ID = 1,
    DC_WARN_GUESSED_UNITS = 2,
    DC_WARN_UNKNOWN_ZONE = 4,
    DC_WARN_NO_LINE_END = 8,
    DC_WARN_NO_ID = 16,
    DC_WARN_BAD_DATE = 32,
    DC_WARN_NO_ORIGIN = 64,
    DC_WARN_UNUSED_CLOCK = 128,
    DC_WARN_X_AND_Y = 256,
    DC_WARN_SIGN = 512,
    DC_WARN_ALL = 1023, /* silences a copy of the roles, on which something is only tried */
};

struct dc_roles {
    struct dc_table *table;
    struct dc_source of[DC_ROLE_COUNT];
    struct dc_source values[DC_MOST_VARIABLES]; /* as dc_input_options_variable lists them */
    size_t value_count;
    struct dc_flag_rule flags[DC_MOST_FLAG_COLUMNS];
    size_t flag_count;
    bool guessed; /* the position's names are in no list */
    /* Why the table cannot be read, or empty. The choice goes on, since a line of prose can name a
     * latitude and a longitude too, and text must still tell whether data follows it. */
    struct dc_error objection;
    enum dc_verdict verdict;

    /* While a batch is read. */
    size_t row;
    unsigned warned;
    enum dc_date_order order; /* once it is known */
    bool is_ambiguous;        /* a date has needed it before that; `ambiguity` says which */
    struct dc_error ambiguity;
    char spelled[DC_NUMBER_TEXT_BYTES];
};

/* evidence.c */

/* What speaks for a column's having a role, from the weakest to the surest. */
enum dc_evidence {
    DC_NO_EVIDENCE,
    DC_BY_WORDS,     /* in a name that is in no list */
    DC_BY_WEAK_NAME, /* such as "T" */
    DC_BY_UNITS,
    DC_DECLARED, /* by a name in the lists, a standard_name or a cf_role */
    DC_BY_GEOMETRY,
};

enum dc_evidence dc_column_evidence(enum dc_role role, const struct dc_column *column);
/* Whether a name in the lists or any attribute speaks for the role. */
bool dc_column_is_marked(enum dc_role role, const struct dc_column *column);
bool dc_column_has_shape_for(const struct dc_roles *roles, enum dc_role role,
                             const struct dc_column *column);

struct dc_best_column {
    struct dc_column *column, *rival; /* the second fits just as well. Either may be NULL */
    enum dc_evidence evidence;
};

/* Looks among the columns that have no role yet, and at least that much evidence for this one. */
struct dc_best_column dc_column_find_best(const struct dc_roles *roles, enum dc_role role,
                                          enum dc_evidence least);

/* roles.c */

/* Chooses the role of each column. It fails only if an array cannot be aligned. Any other fault
 * becomes the objection. */
DC_MUST_CHECK enum dc_status dc_roles_choose(struct dc_roles *roles, struct dc_table *table,
                                             bool may_guess, struct dc_error *error);

/* Does the same, but fails on an objection, and then sets the input's verdict. */
DC_MUST_CHECK enum dc_status dc_roles_find(struct dc_roles *roles, struct dc_table *table,
                                           struct dc_error *error);
/* Whether the column has a role. */
bool dc_roles_use(const struct dc_roles *roles, const struct dc_column *column);

/* Returns the name that an option such as --lat-var gives for the role, or NULL. */
const char *dc_roles_named(const struct dc_roles *roles, enum dc_role role);
/* Wants the columns that have a role, and no others. */
void dc_roles_want(struct dc_roles *roles);

static inline bool dc_roles_have(const struct dc_roles *roles, enum dc_role role)
{
    return roles->of[role].column != NULL;
}

static inline bool dc_roles_have_time(const struct dc_roles *roles)
{
    return dc_roles_have(roles, DC_ROLE_TIME) || dc_roles_have(roles, DC_ROLE_DATE) ||
           dc_roles_have(roles, DC_ROLE_YEAR);
}

/* Returns the column that the time starts in. The table must have a time. */
static inline const struct dc_source *dc_roles_first_of_time(const struct dc_roles *roles)
{
    return &roles->of[dc_roles_have(roles, DC_ROLE_TIME)   ? DC_ROLE_TIME
                      : dc_roles_have(roles, DC_ROLE_DATE) ? DC_ROLE_DATE
                                                           : DC_ROLE_YEAR];
}

/* values.c: the present row, which is `roles->row`. */

/* These put the table's name, and the row's number if it has one, before the text. */
void dc_roles_describe(const struct dc_roles *roles, struct dc_error *error, const char *format,
                       ...) DC_PRINTF(3, 4);

void dc_roles_warn(struct dc_roles *roles, enum dc_warning warning, const char *format, ...)
    DC_PRINTF(3, 4);

#define DC_REFUSE(roles, error, ...)                                                               \
    (dc_roles_describe((roles), (error), __VA_ARGS__), DC_ERROR_INPUT)

/* Returns where a row's value is among those of a column. */
static inline size_t dc_place_of(const struct dc_roles *roles, const struct dc_column *column,
                                 size_t row)
{
    return column->by_instance ? roles->table->instances[row] : row;
}

/* Returns the value as text, which is valid until the next call. It is empty if there is no such
 * column. */
struct dc_cell dc_roles_cell(struct dc_roles *roles, const struct dc_column *column);

/* Reads the value as a number. False if it is none, or is missing. */
static inline bool dc_roles_number(const struct dc_roles *roles, const struct dc_column *column,
                                   double *value)
{
    if (column && column->numbers)
        return !isnan(*value = column->numbers[dc_place_of(roles, column, roles->row)]);
    return column && column->texts &&
           dc_cell_number(column->texts[dc_place_of(roles, column, roles->row)], value);
}

/* Does the same, with 1 and 0 for words such as true and false, and NaN for a missing value. False
 * for any other text. */
bool dc_roles_quantity(struct dc_roles *roles, const struct dc_column *column, double *value);

/* Reads the variables of --carry, --weight and --range, for one fix after another. */
DC_MUST_CHECK enum dc_status dc_values_read(struct dc_roles *roles, size_t first, size_t count,
                                            double *values, struct dc_error *error);

/* Whether a number of a column that declares no fill value is one, such as -999 or 99999.9. */
bool dc_source_is_code(struct dc_source *source, double value, double least_whole_code);

/* arrays.c: what shapes say. */

/* Call it once the position is chosen. It makes the positions the rows. */
DC_MUST_CHECK enum dc_status dc_arrays_align(struct dc_roles *roles, struct dc_error *error);
/* Call it once the id and the time are chosen. It objects if their shapes do not fit. */
void dc_arrays_check(struct dc_roles *roles);
/* Call it once the units are settled. CF allows the two dimensions of a grid in either order, and
 * this puts the trajectories first. */
DC_MUST_CHECK enum dc_status dc_arrays_orient(struct dc_roles *roles, struct dc_error *error);
/* Whether its attributes say that it holds trajectories. */
bool dc_table_claims_tracks(const struct dc_table *table);

/* Each part of a fix has up to three functions. `settle` interprets the units, and may want more
 * columns for the first batch, which `inspect` looks at. `read` fills fixes from `count` rows of a
 * batch, at most DC_CORNER squared. */

/* positions.c */
DC_MUST_CHECK enum dc_status dc_positions_settle(struct dc_roles *roles, struct dc_error *error);
void dc_positions_inspect(struct dc_roles *roles);
DC_MUST_CHECK enum dc_status dc_positions_read(struct dc_roles *roles, size_t first, size_t count,
                                               struct dc_fix *fixes, struct dc_error *error);
/* Reads a cell as DC_ROLE_LON or DC_ROLE_LAT. One with no letter for its hemisphere is multiplied
 * by `factor`. False if it is no position. */
bool dc_cell_degrees(struct dc_cell cell, enum dc_role role, bool is_point, double factor,
                     double *value_deg);

/* times.c, which also sets the drogue's flags from the date of its loss. */
DC_MUST_CHECK enum dc_status dc_times_settle(struct dc_roles *roles, struct dc_error *error);
void dc_times_inspect(struct dc_roles *roles);
DC_MUST_CHECK enum dc_status dc_times_read(struct dc_roles *roles, size_t first, size_t count,
                                           struct dc_fix *fixes, struct dc_error *error);
/* Returns a bit for each role that the time of the present row is made of. */
unsigned dc_times_parts(struct dc_roles *roles);

/* time_units.c */
DC_MUST_CHECK enum dc_status dc_time_source_settle(struct dc_roles *roles, struct dc_source *source,
                                                   struct dc_error *error);
/* Turns a count into a date. False if the units are unknown. In a column with none, the first
 * number decides them. */
bool dc_time_source_count(struct dc_roles *roles, struct dc_source *source, double count,
                          struct dc_date *date);
/* Writes the units and the zone, for `info`. */
void dc_time_source_describe(const struct dc_source *source, char *text, size_t capacity);

/* flags.c: quality, the drogue's status, and the starts of tracks. */
void dc_flags_choose(struct dc_roles *roles);
void dc_flags_read(struct dc_roles *roles, size_t first, size_t count, struct dc_fix *fixes);

/* ids.c */
struct dc_ids {
    char default_id[2 * DC_NAME_BYTES]; /* of a trajectory that has none */
    bool is_named;                      /* by an attribute */
    uint32_t *of_instance;              /* plus 1, or 0 until it is known; the owner frees them */
    char last_text[DC_ID_LIMIT_BYTES];
    size_t last_length;
    double last_number;
    uint32_t last_drifter;
};

DC_MUST_CHECK enum dc_status dc_ids_settle(struct dc_ids *ids, struct dc_roles *roles);
/* Call it after the positions are read, since a trajectory that a file reserves and leaves empty
 * gets no id. */
DC_MUST_CHECK enum dc_status dc_ids_read(struct dc_ids *ids, struct dc_roles *roles,
                                         struct dc_sink *sink, size_t first, size_t count,
                                         struct dc_fix *fixes, struct dc_error *error);

/* report.c */

/* Tells the sink what holds for all the rows. It fails if --drogue needs a status that they lack.
 */
DC_MUST_CHECK enum dc_status dc_report_table(const struct dc_roles *roles, struct dc_sink *sink,
                                             struct dc_error *error);
/* Tells `info` what was taken for each role, and how the present row became `fix`. */
DC_MUST_CHECK enum dc_status dc_report_columns(struct dc_roles *roles, const struct dc_fix *fix,
                                               struct dc_sink *sink);
/* Another column that could have had a role gets a note if it differs in the first batch. */
void dc_rivals_want(struct dc_roles *roles);
void dc_rivals_note(struct dc_roles *roles);

#endif
