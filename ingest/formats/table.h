/* What every format makes of an input: tables. A table is a list of columns, each with a name, a
 * shape and attributes, and a way to read the wanted ones a batch of rows at a time. No format
 * decides which column is the time, the position or the id. */
#ifndef DC_INGEST_FORMATS_TABLE_H
#define DC_INGEST_FORMATS_TABLE_H

#include "ingest/files/cells.h"
#include "ingest/files/stream.h"
#include "ingest/options/input_options.h"

#include <stdint.h>

#define DC_NAME_BYTES 257 /* NetCDF's longest name, and a NUL */
#define DC_ATTRIBUTE_BYTES 128
#define DC_MOST_DIMS 6
#define DC_NO_COLUMN SIZE_MAX
/* So many rows along each axis are looked at to see which way a grid runs. */
#define DC_CORNER 32

/* Which rows have one value of a column. */
enum dc_reach {
    DC_EACH_ROW,    /* each has its own */
    DC_SOME_ROWS,   /* such as those of a trajectory, or of a time step */
    DC_WHOLE_TABLE, /* all, since it has a single value */
    DC_NO_ROWS,     /* it has a dimension that the rows lack */
};

enum dc_want {
    DC_WANTED = 1,
    DC_IF_READABLE = 2, /* alone, it lets a column that is damaged have no values */
    DC_EXACTLY = 4,     /* whole numbers too long for a double come as text */
};

struct dc_column {
    char name[DC_NAME_BYTES];
    char units[DC_ATTRIBUTE_BYTES];
    char standard_name[32], cf_role[32], axis_name[4]; /* as in CF */
    bool is_text, is_real, is_single; /* a real may have a fraction, and a single is a float */
    bool has_fill;                    /* the file says which values are missing */
    bool has_weak_fill; /* a value that means missing only if the row's others have theirs too */
    double weak_fill;
    bool is_geometry;  /* a coordinate of a feature's point, in degrees */
    const char *fault; /* why it cannot be read at all, or NULL */

    /* The shape of an array. All zeros in a plain table. */
    int ndims, dimensions[DC_MOST_DIMS];
    size_t lengths[DC_MOST_DIMS];
    double size;
    bool is_coordinate; /* it has the name of its dimension */
    enum dc_reach reach;
    int axis;          /* with DC_SOME_ROWS, the one of a grid that it runs along */
    bool borrowed;     /* its dimension only has the same length as that of the rows */
    bool by_instance;  /* its values are found through the table's `instances` */
    bool is_structure; /* the counts or the index of a ragged array */

    unsigned want; /* set it before a batch */
    /* The values of the batch, in one of the two. A missing one is NaN, or empty. */
    const double *numbers;
    const struct dc_cell *texts;
};

/* These names mark a file of `ingest`. It stores where its tracks start: 0 at a fix where one goes
 * on, 1 after an end, 2 at a drifter's first. Its times are dates, even if they came from a model.
 */
#define DC_RAGGED_VERSION_NAME "driftcover_format_version"
#define DC_RAGGED_VERSION 1
#define DC_RAGGED_STARTS_NAME "track_start"
#define DC_RAGGED_CALENDAR_NAME "driftcover_calendar"

/* An attribute's owner is the number of a column, or one of these. */
#define DC_OF_TABLE SIZE_MAX
#define DC_OF_FILE (SIZE_MAX - 1)

/* Which rows to go through: a slice of them, or only the first DC_CORNER along each axis. */
struct dc_table_part {
    size_t slice, slice_count;
    bool corner;
};

struct dc_table;
struct dc_open_input;

/* All but `next` may be NULL. */
struct dc_table_methods {
    /* Reads a batch. After the last, `rows` is 0. */
    enum dc_status (*next)(struct dc_table *table, struct dc_error *error);
    /* Copies an attribute, cut to fit. Numbers are spelled out, with blanks between them. False if
     * there is no text. */
    bool (*attribute)(const struct dc_table *table, size_t owner, const char *name, char *text,
                      size_t capacity);
    bool (*attribute_name)(const struct dc_table *table, size_t owner, int number,
                           char name[DC_NAME_BYTES]);

    void (*name_dimension)(const struct dc_table *table, int dimension, char name[DC_NAME_BYTES]);
    /* Only arrays have this, and need it before all else. It makes the values of `anchor` the rows,
     * and finds the reach of each column. `instances`, unless NULL, has a value for each instance
     * of a ragged array. */
    enum dc_status (*align)(struct dc_table *table, const struct dc_column *anchor,
                            const struct dc_column *instances, struct dc_error *error);
    /* Swaps the axes of a grid, the first of which has the instances. */
    enum dc_status (*turn)(struct dc_table *table, struct dc_error *error);
    /* Goes back to the first row of a part. A table that has this needs it before any batch. */
    void (*start)(struct dc_table *table, struct dc_table_part part);
};

struct dc_table {
    const struct dc_table_methods *methods;
    const struct dc_open_input *input;
    const char *name;     /* with which each message starts */
    const char *part;     /* the group or layer, if the input has several; else NULL */
    const char *row_word; /* "line", if messages can point at `row_numbers` */
    struct dc_column *columns;
    size_t count;
    char separator;     /* of text; else 0 */
    bool has_bad_dates; /* it is of a kind that is known to have some garbled ones */

    /* The rows of arrays fall into instances (CF conventions, section 9.3): usually trajectories,
     * but in PyGnome's files time steps. */
    bool is_grid, is_ragged;
    size_t lengths[2], instance_count;
    int axes[2];                             /* the dimensions of a grid */
    bool wants_instances, wants_row_numbers; /* set them before a batch */

    /* The batch. */
    size_t rows;
    const uint32_t *instances;   /* `instance_count` for a spare row, which is in none */
    const uint64_t *row_numbers; /* of lines, or the places in the anchor as it is stored */
    double share;                /* of the table that has been read; negative if unknown */
    bool ends_abruptly;          /* the last cell of its last row may have been cut short */
};

/* Text has titles and footnotes around its table, so it must ask what a line is. */
enum dc_header_fit {
    DC_NO_HEADER,
    DC_HEADER_LACKS_TIME,
    DC_HEADER_GUESSED, /* by names that are in no list */
    DC_HEADER_FAULTY,
    DC_HEADER_PLAIN,
};

enum dc_question {
    DC_HOLDS_HEADING,  /* is any cell a well-known name? */
    DC_HOLDS_DATA,     /* is there a position or a time, where the last header has them? */
    DC_HOLDS_POSITION, /* is the position readable or missing? */
    DC_HOLDS_TIME,
    DC_HOLDS_NOTHING, /* are both missing? */
};

/* What a failure means for an input in a folder. */
enum dc_verdict {
    DC_FAULTY,        /* the run stops */
    DC_MAY_BE_TRACKS, /* it is skipped, with a warning */
    DC_NOT_TRACKS,    /* it is passed over, as a README is */
};

/* An input, and whoever takes its tables. All of it is borrowed. */
struct dc_open_input {
    const char *name;         /* for messages */
    const char *path;         /* to open it again, if the stream is a plain file */
    const char *default_id;   /* for an input that names no drifter: made from the file's name */
    struct dc_stream *stream; /* open, inflating if need be, and unread; NULL for a Zarr folder */
    const struct dc_input_options *options;
    const struct dc_monitor *monitor;
    enum dc_verdict *verdict; /* set it before failing, unless it is DC_FAULTY */

    /* Reads a table to its end, or fails and sets the verdict. */
    enum dc_status (*take)(void *taker, struct dc_table *table, struct dc_error *error);
    /* Later questions are about the columns that last fitted, which must stay where they are. */
    enum dc_header_fit (*fit)(void *taker, struct dc_table *table, bool may_guess);
    bool (*ask)(void *taker, const struct dc_cells *cells, enum dc_question question);
    void *taker;
};

/* Sets the name, and the units if it has them in brackets, as "lat (deg)" does. */
void dc_column_set_name(struct dc_column *column, struct dc_cell name);

/* Fills in the units and the three names of CF from the column's attributes. */
void dc_column_take_attributes(const struct dc_table *table, size_t column);

/* Copies an attribute, and returns whether there is one. If not, `text` is left empty. */
bool dc_table_attribute(const struct dc_table *table, size_t owner, const char *name, char *text,
                        size_t capacity);

#endif
