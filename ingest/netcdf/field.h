/* Reads one variable over the tiles of a grid, as numbers or as drifters, whatever its type. */
#ifndef DC_INGEST_NETCDF_FIELD_H
#define DC_INGEST_NETCDF_FIELD_H

#include "ingest/netcdf/layout.h"
#include "ingest/netcdf/unpack.h"

enum dc_meaning {
    DC_MEANS_NUMBER,
    DC_MEANS_TIME,    /* seconds since 1970 */
    DC_MEANS_DRIFTER, /* its number in the sink */
    DC_MEANS_KEY,     /* a number, or the hash of a text */
};

struct dc_variable_field {
    const struct dc_catalog *catalog;
    const struct dc_variable *variable;
    struct dc_sink *sink; /* only for drifters */
    enum dc_meaning meaning;
    struct dc_placement placement;
    struct dc_unpacking unpacking;
    unsigned char *stored; /* a tile as the file has it */
    size_t stored_capacity;
    double *unspread;
    size_t unspread_capacity;
};

/* The variable must lie on the grid. Not for times. */
struct dc_variable_field dc_field_make(const struct dc_catalog *catalog,
                                       const struct dc_variable *variable,
                                       const struct dc_grid *grid, enum dc_meaning meaning,
                                       struct dc_sink *sink);

/* Likewise for a part of a layout, in seconds or degrees. Free it even after a failure. */
DC_MUST_CHECK enum dc_status dc_field_of_part(const struct dc_layout *layout, enum dc_part part,
                                              const struct dc_grid *grid, struct dc_sink *sink,
                                              struct dc_variable_field *field,
                                              struct dc_error *error);

void dc_field_free(struct dc_variable_field *field);

/* One value for each slot of the tile, row by row; NaN where it is missing. */
DC_MUST_CHECK enum dc_status dc_field_read(struct dc_variable_field *field, struct dc_tile tile,
                                           double *values, struct dc_error *error);

/* Likewise for all of a grid of one column. The caller frees `*values`, even after a failure. */
DC_MUST_CHECK enum dc_status dc_field_read_all(struct dc_variable_field *field,
                                               const struct dc_grid *grid, double **values,
                                               struct dc_error *error);

#endif
