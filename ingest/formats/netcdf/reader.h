/* What the files of this folder share. They read NetCDF files and Zarr folders. groups.c has the
 * entry point. */
#ifndef DC_INGEST_FORMATS_NETCDF_READER_H
#define DC_INGEST_FORMATS_NETCDF_READER_H

#include "ingest/formats/table.h"

#include <netcdf.h>
#include <stdio.h>

/* dataset.c: an open NetCDF file, whether it came as a file, through a pipe, gzipped or as a Zarr
 * folder. */

struct dc_dataset {
    const struct dc_open_input *input;
    int root;       /* -1 unless open */
    uint64_t bytes; /* 0 for Zarr */
    struct dc_byte_buffer image;
    struct dc_zarr *zarr; /* NULL for NetCDF */
};

/* Close it even after a failure. */
DC_MUST_CHECK enum dc_status dc_dataset_open(const struct dc_open_input *input,
                                             struct dc_dataset *dataset, struct dc_error *error);
void dc_dataset_close(struct dc_dataset *dataset);

/* Returns DC_OK for NC_NOERR, and otherwise an error that says that `what` could not be read. */
DC_MUST_CHECK enum dc_status dc_dataset_check(const struct dc_dataset *dataset, int code,
                                              const char *what, struct dc_error *error);

/* Fails if `file`, which has `bytes` and is at its start, is CDF-1, CDF-2 or CDF-5 and does not
 * hold all that its header declares. The library would read the rest as zeros, with no error, and
 * trusts every count in the header. Any other format passes. */
DC_MUST_CHECK enum dc_status dc_classic_check(FILE *file, uint64_t bytes, const char *name,
                                              struct dc_error *error);

/* catalog.c: the variables of one group and their attributes. */

struct dc_variable {
    int id;
    nc_type type;
    char name[NC_MAX_NAME + 1];
    int ndims; /* without the dimension along which characters make up a text */
    int dimensions[DC_MOST_DIMS];
    size_t lengths[DC_MOST_DIMS];
    size_t width; /* of such a text */
    double size;  /* the product of the lengths */
};

struct dc_catalog {
    const struct dc_dataset *dataset;
    int group;
    struct dc_variable *variables; /* the caller frees them, even after a failure */
    size_t count;
    size_t capacity;
};

/* Leaves out variables of user-defined types, and those of more than DC_MOST_DIMS dimensions. */
DC_MUST_CHECK enum dc_status dc_catalog_read(const struct dc_dataset *dataset, int group,
                                             struct dc_catalog *catalog, struct dc_error *error);

bool dc_variable_is_text(const struct dc_variable *variable);
bool dc_variable_has_dimension(const struct dc_variable *variable, int dimension);

/* Copies an attribute of `variable` (or NC_GLOBAL) without the blanks around it, cut to fit.
 * Numbers are spelled out. Returns whether there is any text. */
bool dc_attribute_text(int group, int variable, const char *name, char *text, size_t capacity);

/* Returns how many numbers the attribute has, or 0 if they do not fit. Text such as "-1.e+34f"
 * counts as one. */
size_t dc_attribute_numbers(int group, int variable, const char *name, double *numbers,
                            size_t capacity);

/* zarr.c: Zarr folders, through GDAL. Their groups, dimensions, arrays and attributes are described
 * in a NetCDF file in memory that has no data, so that one layout code serves both formats. Only
 * the values are read from the folder, a chunk at a time. */

/* The attribute that stands for an array's fill_value. */
#define DC_ZARR_FILL_NAME "zarr_fill_value"

/* Sets the dataset's `root` and `zarr`, which need closing even after a failure. */
DC_MUST_CHECK enum dc_status dc_zarr_open(struct dc_dataset *dataset, struct dc_error *error);

/* Accepts NULL. */
void dc_zarr_close(struct dc_zarr *zarr);

/* Reads as nc_get_vara_double does, or else as nc_get_vara does for strings and 64-bit integers. */
DC_MUST_CHECK enum dc_status dc_zarr_read(const struct dc_catalog *catalog,
                                          const struct dc_variable *variable, const size_t *start,
                                          const size_t *count, bool as_doubles, void *values,
                                          struct dc_error *error);

/* An array that could not be opened, which matters only if the tracks need it. */
struct dc_zarr_fault {
    int group;
    char name[DC_NAME_BYTES];
    struct dc_error reason;
};

/* Lists those of a folder. There are none if `zarr` is NULL. */
const struct dc_zarr_fault *dc_zarr_faults(const struct dc_zarr *zarr, size_t *count);

/* The size of the files in a folder and below it, counted only until it is `enough`. */
double dc_zarr_bytes(const char *path, double enough);

/* grid.c: the slots that hold a file's fixes form a grid of rows and columns; in a ragged or flat
 * file it has one column. Every variable is laid over that grid, and read a tile at a time. */

#define DC_NO_DIMENSION (-1)
/* A tile becomes a batch of the table. Its size changes no result. */
#define DC_TILE_SLOTS ((size_t)64 << 10)

struct dc_grid {
    int dimensions[2];
    size_t lengths[2];
};

struct dc_tile {
    size_t start[2];
    size_t count[2];
};

/* How a variable lies on a grid. It is constant along an axis that it lacks. */
struct dc_placement {
    int axes[DC_MOST_DIMS]; /* for each of its dimensions: 0, 1, or -1 for another, of length 1 */
    bool spans[2];
    bool borrowed; /* its dimension is not the grid's, and only has the same length */
};

/* Makes a grid of a variable's dimensions that are not of length 1. False if there are more than
 * two. */
bool dc_grid_of(const struct dc_variable *variable, struct dc_grid *grid);

/* Finds how a variable lies on the grid. False if it has a dimension that the grid lacks. */
bool dc_grid_place(const struct dc_grid *grid, const struct dc_variable *variable,
                   struct dc_placement *placement);

/* Whether it has a value of its own for every slot. */
bool dc_placement_is_full(const struct dc_placement *placement, const struct dc_grid *grid);

/* Visits a part of a grid, so that each chunk of the file is inflated once. Batches are made of
 * whole chunks, and tiles are parts of a batch. */
struct dc_tiling {
    size_t lengths[2];
    size_t batch[2];
    size_t tile[2];
    size_t first_batch;
    size_t end_batch;
    size_t next_batch;
    size_t next_tile; /* within that batch */
};

/* Plans one slice of the grid, along the chunks of `variable`, which lies on it. */
struct dc_tiling dc_tiling_plan(int group, const struct dc_grid *grid,
                                const struct dc_variable *variable, size_t slice,
                                size_t slice_count);

/* Returns false after the last tile. */
bool dc_tiling_next(struct dc_tiling *tiling, struct dc_tile *tile);

double dc_tiling_share(const struct dc_tiling *tiling);

/* Gives a variable on the grid the cache that the tiling needs. */
void dc_tiling_cache(const struct dc_tiling *tiling, int group, const struct dc_variable *variable,
                     const struct dc_placement *placement);

/* layout.c and field.c: one group of a file as a table. Its rows are the slots of a grid, each of
 * which belongs to an instance, and a variable has a value for each slot or for each instance. */

/* There is room for _FillValue, the two default ones, and several of missing_value. */
#define DC_MOST_FILLS 12

/* How the numbers that a variable stores become those that it means, with NaN for a missing one.
 * See sections 2.5.1 and 8.1 of the CF conventions. */
struct dc_unpacking {
    double fills[DC_MOST_FILLS];
    size_t fill_count;
    bool declares_fill;
    bool zero_fill;        /* 0 is a value too, so it does not always mean missing */
    double unsigned_range; /* added to negative values, for the _Unsigned attribute */
    double valid[2];
    double scale;
    double offset;
};

/* How one variable is read. Start from zeros. */
struct dc_field {
    const struct dc_variable *variable;
    struct dc_placement placement;
    struct dc_unpacking unpacking;
    bool is_ready; /* its unpacking and cache are set, or if it is by instance, its values */
    struct dc_byte_buffer stored, spelled, items, spread;
    size_t string_count; /* that `stored` points to */
};

struct dc_layout {
    struct dc_table table; /* first, so that its methods find the rest */
    struct dc_catalog catalog;
    struct dc_field *fields;      /* one for each variable, as are the first columns */
    size_t anchor, counts, index; /* the last two may be DC_NO_COLUMN */
    struct dc_grid grid, instances;

    struct dc_tiling tiling;
    double *ends;  /* of the instances, with counts */
    size_t cursor; /* the instance that the last tile ended in, with counts */
    struct dc_byte_buffer slot_instances, slot_numbers;
};

/* These are the table's methods of those names. */
DC_MUST_CHECK enum dc_status dc_layout_align(struct dc_table *table, const struct dc_column *anchor,
                                             const struct dc_column *instances,
                                             struct dc_error *error);
DC_MUST_CHECK enum dc_status dc_layout_turn(struct dc_table *table, struct dc_error *error);
void dc_layout_start(struct dc_table *table, struct dc_table_part part);
DC_MUST_CHECK enum dc_status dc_layout_next(struct dc_table *table, struct dc_error *error);

/* Gives a column its values for each slot of the tile, row by row. If it is by instance they are
 * those of all instances, and a missing one. */
DC_MUST_CHECK enum dc_status dc_field_read(struct dc_layout *layout, size_t column,
                                           struct dc_tile tile, struct dc_error *error);
void dc_field_free(struct dc_field *field);

#endif
