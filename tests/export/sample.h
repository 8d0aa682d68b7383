/* A small result, and what several suites need to look at it. */
#ifndef DC_TESTS_EXPORT_SAMPLE_H
#define DC_TESTS_EXPORT_SAMPLE_H

#include "export/write/result_writer.h"
#include "tests/support/runner.h"

#include <string.h>

#define SAMPLE_RADIUS_KM 50.0
#define SAMPLE_CENTERS 3
#define SAMPLE_STRETCHES 4
#define SAMPLE_RUN_ROWS 9
#define SAMPLE_FORMS 3

/* Center 1 runs east across 180°, center 2 north, and center 3 is a point. */
struct sample {
    const char *crs;
    struct dc_center_row centers[SAMPLE_CENTERS];
    double vertices_km[SAMPLE_CENTERS][3 * 3];
    struct dc_track_row stretches[SAMPLE_STRETCHES]; /* the last is uncovered */
    int repeats;                                     /* of the stretches */
    bool gdal_alone;
};

extern const struct dc_run_row SAMPLE_RUN[SAMPLE_RUN_ROWS];

void make_sample(struct sample *sample, const char *crs);

/* A GeoPackage, a folder or NAME.shp in the scratch folder. */
struct dc_result_target sample_target(int form);

/* Writes and commits it, over any earlier one. */
enum dc_status write_sample(const struct sample *sample, struct dc_result_target target,
                            struct dc_error *error);

void project(const char *crs, double lon_deg, double lat_deg, double *point_km);

#endif
