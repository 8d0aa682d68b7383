/* Every option of every command, in one table. The command line, the help, the manual page, bash's
 * completion, the Python package and a result's `run` table all work from it. */
#ifndef DC_JOBS_OPTIONS_H
#define DC_JOBS_OPTIONS_H

#include "jobs/cluster_request.h"
#include "simulate/simulate.h"

/* These are bits, so that an option can belong to several commands. */
enum dc_command {
    DC_CLUSTER = 1 << 0,
    DC_INFO = 1 << 1,
    DC_INGEST = 1 << 2,
    DC_VERIFY = 1 << 3,
    DC_SIMULATE = 1 << 4,
    DC_CURVES = 1 << 5,
    DC_LABEL = 1 << 6,
    DC_CONNECT = 1 << 7,
    DC_EVERY_COMMAND = (1 << 8) - 1,
};

struct dc_word_list {
    const char **words;
    size_t count, capacity;
};

/* All that the options can say. Each row of the table names the field that it sets. */
struct dc_request {
    struct dc_cluster_job job; /* the other commands take their outputs and cover from it too */
    struct dc_input_options input;
    struct dc_simulation simulation;
    struct dc_word_list labels;
    size_t threads; /* 0: the default */
    bool has_effort, has_gain, has_false_rate;
    bool variables, quiet, json, help, version;
};

/* A larger number is a typing mistake, and the threads' stacks would use up the memory. */
enum {
    DC_MOST_THREADS = 1024
};

/* What an option's value may be, and the type of the field that takes it. */
enum dc_value_kind {
    DC_VALUE_FLAG,             /* bool */
    DC_VALUE_TEXT,             /* const char * */
    DC_VALUE_FILE,             /* const char * */
    DC_VALUE_FILES,            /* struct dc_word_list, to which each use adds one */
    DC_VALUE_FOLDER,           /* const char * */
    DC_VALUE_CHOICE,           /* an enum: the index among the row's `choices` */
    DC_VALUE_COUNT,            /* size_t, from 1 to the row's `most` */
    DC_VALUE_SEED,             /* uint64_t */
    DC_VALUE_AMOUNT,           /* double, above 0 */
    DC_VALUE_DISTANCE,         /* double, above 0 */
    DC_VALUE_DISTANCE_OR_ZERO, /* double */
    DC_VALUE_SHARE,            /* double, above 0 and at most 1 */

    /* The other kinds are those of the input options, which a result records. */
    DC_RECORDED_FLAG,           /* bool */
    DC_RECORDED_AMOUNT,         /* double, above 0 */
    DC_RECORDED_AMOUNT_OR_ZERO, /* double; the row must have a `given` */
    DC_RECORDED_NAME,           /* const char * */
    DC_RECORDED_CHOICE,         /* an enum, as above */
    DC_RECORDED_BOX,            /* struct dc_bbox */
    DC_RECORDED_START,          /* double, in seconds since 1970 */
    DC_RECORDED_END,            /* likewise, but a date means the end of that day */
    DC_RECORDED_MONTHS,         /* unsigned, with a bit for each */
    /* Each of these adds to a list of its own, and its row names no field. */
    DC_RECORDED_IDS,
    DC_RECORDED_CARRIED,
    DC_RECORDED_RANGE,
    DC_RECORDED_ORIGIN,
    DC_RECORDED_DESTINATION,
};

/* An option that means different things to different commands has a row for each. */
struct dc_option {
    const char *name; /* without the dashes */
    unsigned commands;
    enum dc_value_kind kind;
    size_t field; /* its offset in struct dc_request */
    const char *help;
    size_t given; /* the offset of a bool that says that the option was given; 0 if there is none */
    char letter;
    const char *value_name;     /* NULL: the usual one for the kind */
    const char *const *choices; /* ended by NULL; an empty one cannot be chosen */
    unsigned most;              /* the limit of a count; 0 for INT32_MAX */
    const char *heading;        /* only in a row that is a heading, and has nothing else */
};

static inline bool dc_option_is_flag(const struct dc_option *option)
{
    return option->kind == DC_VALUE_FLAG || option->kind == DC_RECORDED_FLAG;
}

static inline bool dc_option_is_of_input(const struct dc_option *option)
{
    return option->kind >= DC_RECORDED_FLAG;
}

/* No user can give an option of this command. A result records it as the effect of another. */
enum {
    DC_ONLY_RECORDED = DC_EVERY_COMMAND + 1
};

/* Goes through the options of some commands in the order of the help. Set `commands` and zero the
 * rest. */
struct dc_option_cursor {
    unsigned commands;
    const struct dc_option *option;
    const char *heading;
    bool is_first_under_heading;
    size_t next;
};

/* Moves to the next option, and tells whether there is one. */
bool dc_option_next(struct dc_option_cursor *cursor);

enum {
    DC_OPTION_TEXT_BYTES = 96
};

/* What the help calls the value, such as "KM" or "fast|paper". It is NULL for a flag, and may lie
 * in `text`. */
const char *dc_option_value_name(const struct dc_option *option, enum dc_command command,
                                 char text[DC_OPTION_TEXT_BYTES]);

/* Sets the input option `name` from the user's text, which is NULL for a flag. A repeated "ids",
 * "to" or "carry" adds to its list, as does the "range" of another variable. Any other replaces.
 * Bad text is DC_ERROR_USAGE, after which the options can only be freed. */
DC_MUST_CHECK enum dc_status dc_input_options_set(struct dc_input_options *options,
                                                  const char *name, const char *value,
                                                  struct dc_error *error);

typedef enum dc_status dc_option_visitor(void *context, const char *name, const char *value,
                                         struct dc_error *error);

/* Visits every input option that is not at its default. Handing the pairs to dc_input_options_set
 * gives exactly the same options, and reads no file. Each id is a pair of its own, named "id",
 * which takes any text. */
DC_MUST_CHECK enum dc_status dc_input_options_list(const struct dc_input_options *options,
                                                   dc_option_visitor *visit, void *context,
                                                   struct dc_error *error);

#endif
