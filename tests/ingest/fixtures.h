/* Making small inputs, and reading them the way `info` does. */
#ifndef DC_TESTS_INGEST_FIXTURES_H
#define DC_TESTS_INGEST_FIXTURES_H

#include "base/memory.h"
#include "ingest/archive.h"
#include "tests/support/runner.h"
#include "tests/support/scratch.h"

#include <string.h>

struct outcome {
    enum dc_status status;
    struct dc_error error;
    struct dc_summary summary;
    uint64_t digest;         /* of every id, fix and track */
    uint64_t rounded_digest; /* of the same, with positions to a millionth of a degree */
    /* As far as it fits: "a: 0 1 | 5; b: 0", with hours since 1970 and | where a track ends. */
    char hours[1024];
    char places[1024]; /* "lon,lat lon,lat" */
    char fixes[2048];  /* "id time lon lat", a line each */
    char notes[8192];  /* a line each */
    char citations[1024];
    size_t bad_files;
};

/* "max-gap=6 months=1,2", with blanks only between the options, or before a bracket. */
void set_options(struct dc_input_options *options, const char *settings);

/* Both take arguments with blanks between them, and are valid until the next call of either. A
 * path is in the scratch folder unless it is "-" or absolute, or has a colon in it. Besides the
 * input options there are "threads=N" and "write=PATH". */
const struct outcome *try_reading(const char *arguments, const char *settings);
const struct outcome *read_well(const char *arguments, const char *settings);

/* Reading must fail with DC_ERROR_INPUT, and a message that has both texts in it. */
void assert_refused(const char *arguments, const char *settings, const char *cause,
                    const char *remedy);

/* Writes "buoy.txt", and tries to read it. */
const struct outcome *read_text(const char *text, const char *settings);

/* Adds a gzip member to a scratch file, and returns its path. */
const char *scratch_append_gzip(const char *name, const char *text);

/* Loads all of a sealed archive into an outcome, which starts as all zeros. */
DC_MUST_CHECK enum dc_status describe_archive(const struct dc_archive *archive,
                                              struct outcome *outcome);

/* `rows` are "id,hour,lon,lat" with blanks between them. */
const char *write_rows(const char *name, const char *rows);

/* Runs ncgen on the inside of a CDL file's braces. `kind` is as for its option -k. */
void write_cdl(const char *name, const char *kind, const char *body);

/* A feature of GeoJSON, at an hour of 1970-01-01 in UTC+1. `id` and `geometry` are JSON. */
#define GEOJSON_FEATURE(id, hour, geometry)                                                        \
    "{\"type\": \"Feature\", \"geometry\": " geometry                                              \
    ", \"properties\": {\"lat\": 1, \"buoy\": " id ", \"time\": \"1970-01-01T0" hour               \
    ":00:00+01:00\"}}"
#define GEOJSON_POINT(lon_lat) "{\"type\": \"Point\", \"coordinates\": [" lon_lat "]}"
#define GEOJSON_COLLECTION(features)                                                               \
    "{\"type\": \"FeatureCollection\", \"features\": [" features "]}"

/* Saves GeoJSON under that name as ogr2ogr would, with its `options`. Without `text_dates` GDAL
 * makes dates of the times. */
void convert_geojson(const char *geojson, const char *name, bool text_dates,
                     const char *const *options);

/* The caller frees the bytes. */
unsigned char *read_bytes(const char *name, size_t *size);

#endif
