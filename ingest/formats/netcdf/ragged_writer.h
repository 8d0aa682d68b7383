/* Writes drifters one after another as a compressed CF contiguous ragged file, in bounded memory.
 * The names are those of NOAA's gdp_v2.00.nc: ID, rowsize, longitude, latitude and time. NetCDF is
 * not thread-safe, so only one thread at a time may be in it, for reading or writing. */
#ifndef DC_INGEST_FORMATS_NETCDF_RAGGED_WRITER_H
#define DC_INGEST_FORMATS_NETCDF_RAGGED_WRITER_H

#include "base/status.h"
#include "geo/drifter.h"

#include <stdbool.h>
#include <stdint.h>

struct dc_attribute {
    const char *name;
    const char *text;
};

struct dc_ragged_plan {
    const char *path; /* a staging name of base/atomic_files.h, since a failure leaves the file */
    const char *name; /* for messages */
    size_t drifter_count; /* exactly as many as will be added, and at least 1 */
    uint64_t fix_count;   /* of all of them, exactly */
    bool number_ids;      /* as int64, which every id must then spell; otherwise strings */
    bool whole_seconds;   /* times as int64; otherwise double */
    bool float_positions; /* otherwise double */
    bool track_ends;      /* store them, with the format version */
    bool drogue;          /* store the status of each fix */
    const struct dc_attribute *variables; /* the name and the units of each value of a fix */
    size_t variable_count;
    const struct dc_attribute *attributes; /* global, besides Conventions and featureType */
    size_t attribute_count;
};

struct dc_ragged_writer;

/* The plan's path and name are borrowed. On failure `*writer` is NULL. */
DC_MUST_CHECK enum dc_status dc_ragged_create(const struct dc_ragged_plan *plan,
                                              struct dc_ragged_writer **writer,
                                              struct dc_error *error);

/* The drifter's tracks are used only with `track_ends`, and `flags` (DC_FIX_DROGUE_ON and so on,
 * one a fix) only with `drogue`. */
DC_MUST_CHECK enum dc_status dc_ragged_add(struct dc_ragged_writer *writer,
                                           const struct dc_drifter *drifter, const uint8_t *flags,
                                           struct dc_error *error);

/* Completes and closes the file. */
DC_MUST_CHECK enum dc_status dc_ragged_finish(struct dc_ragged_writer *writer,
                                              struct dc_error *error);

/* Always call it, finished or not. Accepts NULL. */
void dc_ragged_free(struct dc_ragged_writer *writer);

#endif
