/* What to read and which fixes to keep: the options of every command that reads tracks. */
#ifndef DC_INGEST_OPTIONS_INPUT_OPTIONS_H
#define DC_INGEST_OPTIONS_INPUT_OPTIONS_H

#include "base/status.h"
#include "ingest/journeys/find.h"
#include "time/date.h"

#include <stdbool.h>
#include <stddef.h>

#define DC_MOST_RANGES 8
#define DC_MOST_VARIABLES (DC_MOST_CARRIED + 2 + DC_MOST_RANGES)

/* Both ends are included, and either may be infinite. */
struct dc_value_range {
    const char *name;
    double least, most;
};

enum dc_drogue_filter {
    DC_DROGUE_ANY,
    DC_DROGUE_ON,
    DC_DROGUE_OFF,
};

/* All zeros is the default, which keeps everything. The table in src/jobs/options.c says which
 * option sets which field. Release it with dc_input_options_free. */
struct dc_input_options {
    bool has_bbox;
    struct dc_bbox bbox;
    bool has_start;
    bool has_end;
    double start_s; /* both included */
    double end_s;
    unsigned months; /* bit 1 is January; 0 keeps all */
    enum dc_drogue_filter drogue;
    const char **ids; /* sorted by strcmp, each once; none keeps all */
    size_t id_count;
    size_t id_capacity;
    double max_gap_hours; /* 0: the default rule */
    double max_speed_ms;  /* 0: no limit */
    struct dc_value_range ranges[DC_MOST_RANGES];
    size_t range_count;
    const char *carried[DC_MOST_CARRIED];
    size_t carried_count;
    struct dc_journey_rule journeys;
    const char *weight; /* a variable, whose number among a drifter's values is `carried_count` */
    double eddy_days;   /* 0: the default */
    const char *id_var;
    const char *time_var;
    const char *lat_var;
    const char *lon_var;
    const char *columns; /* with commas between them */
    enum dc_date_order date_order;
    bool skip_bad_files;

    /* For `--by input`: equal ids in two arguments are different drifters. Each id then ends in
     * @ and the number of its argument, from 1. */
    bool by_input;
    size_t first_input; /* added to those numbers, for reading one of the arguments alone */

    /* For `label`: each fix keeps the number of its row, as its last value. */
    bool number_rows;

    /* These change no result. */
    const char *tmpdir; /* borrowed; NULL: TMPDIR, or else /tmp */
    int threads;        /* below 2: one */

    char **texts; /* that the names and ids above point to */
    size_t text_count, text_capacity;
};

/* Sets `*held` to a copy of the first `length` bytes of a text, which lasts as long as the options.
 */
DC_MUST_CHECK enum dc_status dc_input_options_hold(struct dc_input_options *options,
                                                   const char *text, size_t length,
                                                   const char **held);

DC_MUST_CHECK enum dc_status dc_input_options_add_id(struct dc_input_options *options,
                                                     const char *id);

/* Checks that the options agree with one another. Call it once all are set. */
DC_MUST_CHECK enum dc_status dc_input_options_check(const struct dc_input_options *options,
                                                    struct dc_error *error);

static inline double dc_input_options_eddy_days(const struct dc_input_options *options)
{
    return options->eddy_days > 0 ? options->eddy_days : 30;
}

/* How many values each fix keeps: those of --carry, that of --weight, and its row. */
static inline size_t dc_input_options_kept_count(const struct dc_input_options *options)
{
    return options->carried_count + (options->weight != NULL) + options->number_rows;
}

/* Gives the name of each such value, with "" for the row. After those come the variables of
 * --range, and then NULL. */
static inline const char *dc_input_options_variable(const struct dc_input_options *options,
                                                    size_t index)
{
    size_t kept = dc_input_options_kept_count(options);
    if (index < kept)
        return index < options->carried_count              ? options->carried[index]
               : options->number_rows && index + 1 == kept ? ""
                                                           : options->weight;
    return index - kept < options->range_count ? options->ranges[index - kept].name : NULL;
}

/* Whether --ids lets a drifter pass. */
bool dc_input_options_keep_id(const struct dc_input_options *options, const char *id);

void dc_input_options_free(struct dc_input_options *options);

#endif
