#include "ingest/formats/netcdf/ragged_writer.h"

#include "base/memory.h"
#include "ingest/formats/table.h"

#include <errno.h>
#include <math.h>
#include <netcdf.h>
#include <stdio.h>
#include <string.h>

/* A chunk of doubles is then 2 MiB. Each is written whole, once. */
#define CHUNK_FIXES ((size_t)256 << 10)
/* After shuffling, higher levels save a few per cent and take several times as long. */
#define DEFLATE_LEVEL 1
#define UNCERTAIN (-1)

enum column {
    TIME,
    LON,
    LAT,
    DROGUE,
    START,
    VALUE, /* the first of several */
    COLUMN_COUNT = VALUE + DC_MOST_CARRIED + 1,
};

struct dc_ragged_writer {
    struct dc_ragged_plan plan;
    int file; /* -1 unless open */
    int id_variable;
    int size_variable;
    int variables[COLUMN_COUNT];
    double *chunks[COLUMN_COUNT]; /* NULL for the columns that are not written */
    size_t chunk_capacity;
    size_t chunk_count;
    uint64_t fixes_written;
    char **ids;
    long long *sizes;
    size_t drifter_count;
};

static enum dc_status check(const struct dc_ragged_writer *writer, int code, struct dc_error *error)
{
    /* HDF5 reports every failure to write alike, and leaves the cause in errno. */
    bool full = errno == ENOSPC || errno == EDQUOT || errno == EFBIG;
    if (code == NC_NOERR)
        return DC_OK;
    if (code == NC_ENOMEM)
        return DC_ERROR_MEMORY;
    return DC_FAIL(error, DC_ERROR_OUTPUT, "cannot write %s: %s. %s", writer->plan.name,
                   full ? strerror(errno) : nc_strerror(code),
                   full ? "The disk is full: free some space, or write it elsewhere"
                        : "Check the folder's permissions and free space");
}

/* As DC_TRY, for functions that return NetCDF's codes. */
#define NC_TRY(call)                                                                               \
    do {                                                                                           \
        int code_ = (call);                                                                        \
        if (code_ != NC_NOERR)                                                                     \
            return code_;                                                                          \
    } while (0)

/* `texts` are names and values in turn, and end with NULL. */
static int put_texts(int file, int variable, const char *const *texts)
{
    for (; *texts; texts += 2)
        NC_TRY(nc_put_att_text(file, variable, texts[0], strlen(texts[1]), texts[1]));
    return NC_NOERR;
}

static int define_flags(int file, int variable, enum column column)
{
    static const signed char values[] = {UNCERTAIN, 0, 1, 2};
    return nc_put_att_schar(file, variable, "flag_values", NC_BYTE, 3, values + (column == START));
}

/* A name that NetCDF refuses, or that the file has already, is kept in an attribute. */
static int define_value(struct dc_ragged_writer *writer, size_t value, int dimension)
{
    struct dc_attribute own = writer->plan.variables[value];
    int *variable = &writer->variables[VALUE + value];
    const double missing = NC_FILL_DOUBLE;
    if (nc_def_var(writer->file, own.name, NC_DOUBLE, 1, &dimension, variable) != NC_NOERR) {
        char name[32];
        (void)snprintf(name, sizeof name, "value_%zu", value + 1);
        NC_TRY(nc_def_var(writer->file, name, NC_DOUBLE, 1, &dimension, variable));
        NC_TRY(put_texts(writer->file, *variable,
                         (const char *[]){"driftcover_column", own.name, NULL}));
    }
    NC_TRY(nc_put_att_double(writer->file, *variable, "_FillValue", NC_DOUBLE, 1, &missing));
    return put_texts(writer->file, *variable,
                     (const char *[]){"coordinates", "time latitude longitude",
                                      *own.text ? "units" : NULL, own.text, NULL});
}

static int define_column(struct dc_ragged_writer *writer, enum column column, nc_type type,
                         int dimension)
{
    static const char *const names[] = {"time", "longitude", "latitude", "drogue_status",
                                        DC_RAGGED_STARTS_NAME};
    static const char *const texts[][9] = {
        [TIME] = {"standard_name", "time", "units", "seconds since 1970-01-01 00:00:00", "calendar",
                  "proleptic_gregorian", "axis", "T"},
        [LON] = {"standard_name", "longitude", "units", "degrees_east", "axis", "X"},
        [LAT] = {"standard_name", "latitude", "units", "degrees_north", "axis", "Y"},
        [DROGUE] = {"long_name", "whether the drogue is attached", "flag_meanings",
                    "uncertain lost attached", "coordinates", "time latitude longitude"},
        [START] = {"long_name", "whether a track starts at this fix", "flag_meanings",
                   "goes_on starts_after_an_end first_of_drifter", "coordinates",
                   "time latitude longitude"},
    };
    int file = writer->file;
    int *variable = &writer->variables[column];
    NC_TRY(column >= VALUE ? define_value(writer, column - VALUE, dimension)
                           : nc_def_var(file, names[column], type, 1, &dimension, variable));
    NC_TRY(nc_def_var_chunking(file, *variable, NC_CHUNKED, &writer->chunk_capacity));
    NC_TRY(nc_def_var_deflate(file, *variable, 1, 1, DEFLATE_LEVEL));
    NC_TRY(nc_set_var_chunk_cache(file, *variable, CHUNK_FIXES * sizeof(double), 7, 1));
    if (type == NC_BYTE)
        NC_TRY(define_flags(file, *variable, column));
    return column < VALUE ? put_texts(file, *variable, texts[column]) : NC_NOERR;
}

static int define_drifters(struct dc_ragged_writer *writer)
{
    static const char *const id_texts[] = {"long_name", "drifter id", "cf_role", "trajectory_id",
                                           NULL};
    static const char *const size_texts[] = {"long_name", "number of fixes of each drifter",
                                             "sample_dimension", "obs", NULL};
    int file = writer->file;
    int dimension = 0;
    nc_type id_type = writer->plan.number_ids ? NC_INT64 : NC_STRING;
    NC_TRY(nc_def_dim(file, "traj", writer->plan.drifter_count, &dimension));
    NC_TRY(nc_def_var(file, "ID", id_type, 1, &dimension, &writer->id_variable));
    NC_TRY(nc_def_var(file, "rowsize", NC_INT64, 1, &dimension, &writer->size_variable));
    NC_TRY(put_texts(file, writer->id_variable, id_texts));
    return put_texts(file, writer->size_variable, size_texts);
}

static int define_globals(int file, const struct dc_ragged_plan *plan)
{
    static const char *const texts[] = {"Conventions", "CF-1.9", "featureType", "trajectory", NULL};
    const int version = DC_RAGGED_VERSION;
    NC_TRY(put_texts(file, NC_GLOBAL, texts));
    if (plan->track_ends)
        NC_TRY(nc_put_att_int(file, NC_GLOBAL, DC_RAGGED_VERSION_NAME, NC_INT, 1, &version));
    for (size_t i = 0; i < plan->attribute_count; i++) {
        const char *const pair[] = {plan->attributes[i].name, plan->attributes[i].text, NULL};
        NC_TRY(put_texts(file, NC_GLOBAL, pair));
    }
    return NC_NOERR;
}

static int define(struct dc_ragged_writer *writer)
{
    const struct dc_ragged_plan *plan = &writer->plan;
    nc_type position_type = plan->float_positions ? NC_FLOAT : NC_DOUBLE;
    const nc_type types[] = {plan->whole_seconds ? NC_INT64 : NC_DOUBLE, position_type,
                             position_type, NC_BYTE, NC_BYTE};
    int dimension = 0;
    NC_TRY(define_globals(writer->file, plan));
    NC_TRY(define_drifters(writer));
    NC_TRY(nc_def_dim(writer->file, "obs", (size_t)plan->fix_count, &dimension));
    for (int column = 0; column < COLUMN_COUNT; column++)
        if (writer->chunks[column])
            NC_TRY(define_column(writer, (enum column)column,
                                 column < VALUE ? types[column] : NC_DOUBLE, dimension));
    return nc_enddef(writer->file);
}

static enum dc_status start(struct dc_ragged_writer *writer, struct dc_error *error)
{
    const struct dc_ragged_plan *plan = &writer->plan;
    if (strchr(plan->path, '\\'))
        return DC_FAIL(error, DC_ERROR_OUTPUT,
                       "cannot write %s: NetCDF takes the backslash in its full path for a slash. "
                       "Choose a name and a folder without one",
                       plan->name);
    writer->chunk_capacity = (size_t)DC_MAX(1, DC_MIN(plan->fix_count, CHUNK_FIXES));
    writer->ids = dc_alloc(plan->drifter_count, sizeof *writer->ids);
    writer->sizes = dc_alloc(plan->drifter_count, sizeof *writer->sizes);
    DC_TRY(DC_ALLOCATED(writer->ids && writer->sizes));
    for (size_t column = 0; column < VALUE + plan->variable_count; column++) {
        if ((column == DROGUE && !plan->drogue) || (column == START && !plan->track_ends))
            continue;
        writer->chunks[column] = dc_alloc(writer->chunk_capacity, sizeof(double));
        DC_TRY(DC_ALLOCATED(writer->chunks[column]));
    }
    int file = -1;
    errno = 0;
    DC_TRY(check(writer, nc_create(plan->path, NC_NETCDF4 | NC_CLOBBER, &file), error));
    writer->file = file;
    return check(writer, define(writer), error);
}

enum dc_status dc_ragged_create(const struct dc_ragged_plan *plan, struct dc_ragged_writer **writer,
                                struct dc_error *error)
{
    *writer = dc_alloc(1, sizeof **writer);
    DC_TRY(DC_ALLOCATED(*writer));
    **writer = (struct dc_ragged_writer){.plan = *plan, .file = -1};
    enum dc_status status = start(*writer, error);
    if (status != DC_OK) {
        dc_ragged_free(*writer);
        *writer = NULL;
    }
    return status;
}

static enum dc_status write_chunk(struct dc_ragged_writer *writer, struct dc_error *error)
{
    size_t first = (size_t)writer->fixes_written;
    for (int column = 0; column < COLUMN_COUNT; column++)
        if (writer->chunks[column] && writer->chunk_count > 0)
            DC_TRY(check(writer,
                         nc_put_vara_double(writer->file, writer->variables[column], &first,
                                            &writer->chunk_count, writer->chunks[column]),
                         error));
    writer->fixes_written += writer->chunk_count;
    writer->chunk_count = 0;
    return DC_OK;
}

static double drogue_status(uint8_t flags)
{
    unsigned drogue = flags & DC_FIX_DROGUE_MASK;
    return drogue == DC_FIX_DROGUE_UNCERTAIN ? UNCERTAIN : drogue == DC_FIX_DROGUE_ON;
}

/* Returns a fix's value of `track_start`. Call it for the fixes in their order, with `*track`
 * starting at 0: it follows the first track that has not ended. */
static double track_start(const struct dc_drifter *drifter, size_t fix, size_t *track)
{
    const struct dc_track *tracks = drifter->tracks;
    if (*track < drifter->track_count && fix == tracks[*track].first_fix + tracks[*track].fix_count)
        ++*track;
    if (fix == 0)
        return 2;
    return *track == drifter->track_count || fix <= tracks[*track].first_fix;
}

static enum dc_status refuse_other_counts(const struct dc_ragged_writer *writer,
                                          struct dc_error *error)
{
    return DC_FAIL(error, DC_ERROR_INTERNAL, "%s: the drifters are not those that were planned",
                   writer->plan.name);
}

enum dc_status dc_ragged_add(struct dc_ragged_writer *writer, const struct dc_drifter *drifter,
                             const uint8_t *flags, struct dc_error *error)
{
    if (writer->drifter_count == writer->plan.drifter_count ||
        writer->fixes_written + writer->chunk_count + drifter->fix_count > writer->plan.fix_count)
        return refuse_other_counts(writer, error);
    writer->ids[writer->drifter_count] = dc_text_copy(drifter->id);
    DC_TRY(DC_ALLOCATED(writer->ids[writer->drifter_count]));
    writer->sizes[writer->drifter_count++] = (long long)drifter->fix_count;
    double *const *chunks = writer->chunks;
    const double *date_s = drifter->date_s ? drifter->date_s : drifter->time_s;
    size_t track = 0;
    for (size_t fix = 0; fix < drifter->fix_count; fix++) {
        size_t at = writer->chunk_count++;
        chunks[TIME][at] = writer->plan.whole_seconds ? rint(date_s[fix]) : date_s[fix];
        for (size_t k = 0; k < writer->plan.variable_count; k++) {
            double value = drifter->values[k * drifter->fix_count + fix];
            chunks[VALUE + k][at] = isnan(value) ? NC_FILL_DOUBLE : value;
        }
        chunks[LON][at] = drifter->lon_deg[fix];
        chunks[LAT][at] = drifter->lat_deg[fix];
        if (chunks[DROGUE])
            chunks[DROGUE][at] = drogue_status(flags[fix]);
        if (chunks[START])
            chunks[START][at] = track_start(drifter, fix, &track);
        if (writer->chunk_count == writer->chunk_capacity)
            DC_TRY(write_chunk(writer, error));
    }
    return DC_OK;
}

static int write_drifters(struct dc_ragged_writer *writer)
{
    NC_TRY(nc_put_var_longlong(writer->file, writer->size_variable, writer->sizes));
    if (!writer->plan.number_ids)
        return nc_put_var(writer->file, writer->id_variable, writer->ids);
    long long *numbers = writer->sizes;
    for (size_t i = 0; i < writer->drifter_count; i++)
        numbers[i] = strtoll(writer->ids[i], NULL, 10);
    return nc_put_var_longlong(writer->file, writer->id_variable, numbers);
}

enum dc_status dc_ragged_finish(struct dc_ragged_writer *writer, struct dc_error *error)
{
    DC_TRY(write_chunk(writer, error));
    if (writer->drifter_count != writer->plan.drifter_count ||
        writer->fixes_written != writer->plan.fix_count)
        return refuse_other_counts(writer, error);
    DC_TRY(check(writer, write_drifters(writer), error));
    int closed = nc_close(writer->file);
    writer->file = -1;
    return check(writer, closed, error);
}

void dc_ragged_free(struct dc_ragged_writer *writer)
{
    if (!writer)
        return;
    if (writer->file >= 0)
        (void)nc_close(writer->file);
    for (int column = 0; column < COLUMN_COUNT; column++)
        free(writer->chunks[column]);
    for (size_t i = 0; i < writer->drifter_count; i++)
        free(writer->ids[i]);
    free(writer->ids);
    free(writer->sizes);
    free(writer);
}
