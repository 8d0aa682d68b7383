#include "tests/export/sample.h"

#include "base/memory.h"
#include "export/lines.h"
#include "geo/projection.h"
#include "tests/support/scratch.h"

#include <math.h>
#include <stdio.h>
#include <sys/stat.h>

#define TEN_WORDS "one two three four five six seven eight nine ten "

const struct dc_run_row SAMPLE_RUN[SAMPLE_RUN_ROWS] = {
    {"input", "a, \"b\"; c.nc"},
    {"input", "=HYPERLINK(1)"},
    {"input", "'quoted'); DROP TABLE run; --"},
    {"input", "@list"},
    {"input", "two\n\nlines"},
    {"west", "-12.5"},
    {"empty", ""},
    {"citation", "Fréchet <&>"},
    {"long", TEN_WORDS TEN_WORDS TEN_WORDS TEN_WORDS TEN_WORDS TEN_WORDS TEN_WORDS},
};

static const double LON_DEG[SAMPLE_CENTERS][3] = {
    {170, 179, -172}, {-150, -150, -149}, {-179.9999, -179.9999}};
static const double LAT_DEG[SAMPLE_CENTERS][3] = {{60, 62, 61}, {50, 55, 58}, {70, 70}};

void project(const char *crs, double lon_deg, double lat_deg, double *point_km)
{
    struct dc_error error;
    struct dc_projection *projection = NULL;
    ASSERT_OK(dc_projection_create(crs, &projection, &error));
    ASSERT_OK(dc_projection_forward(projection, 1, &lon_deg, &lat_deg, point_km, &error));
    dc_projection_free(projection);
}

void make_sample(struct sample *sample, const char *crs)
{
    static const char *const ids[] = {"300234010000001", "Bøje 'x' \"y\"", "007", "lost"};
    *sample = (struct sample){.crs = crs, .repeats = 1};
    for (size_t c = 0; c < SAMPLE_CENTERS; c++) {
        bool is_patch = c == 2;
        size_t count = is_patch ? 2 : 3;
        for (size_t i = 0; i < count; i++)
            project(crs, LON_DEG[c][i], LAT_DEG[c][i], sample->vertices_km[c] + i * (crs ? 2 : 3));
        sample->centers[c] =
            (struct dc_center_row){.center_id = (int64_t)c + 1,
                                   .is_patch = is_patch,
                                   .n_edges = (int64_t)count - 1,
                                   .n_subtraj = 7,
                                   .n_drifters = 5 - (int64_t)c,
                                   .length_km = 1000.5,
                                   .span_km = 900.25,
                                   .cover_km = 123456789.5,
                                   .cum_frac = 0.25 * (double)(c + 1),
                                   .days = 12.5,
                                   .drift_ms = is_patch ? NAN : 0.3 / (double)(c + 1),
                                   .speed_ms = is_patch ? NAN : 0.5 / (double)(c + 1),
                                   .source_id = c == 1 ? "Kuroshio <é>" : NULL,
                                   .vertex_count = count,
                                   .vertices_km = sample->vertices_km[c]};
    }
    for (size_t i = 0; i < SAMPLE_STRETCHES; i++) {
        size_t c = i % SAMPLE_CENTERS;
        sample->stretches[i] = (struct dc_track_row){
            .layer = i < SAMPLE_CENTERS ? DC_SUBTRAJECTORIES : DC_UNCOVERED,
            .center_id = (int64_t)c + 1,
            .drifter_id = ids[i],
            .from_fix = 1.0 / 3,
            .to_fix = 123456.75,
            .start_s = -86399.4 + 1e9 * (double)i,
            .end_s = 59.6 + 1e9 * (double)i,
            .length_km = 42.125,
            .dist_km = 49.5,
            .line = {sample->centers[c].vertex_count, LON_DEG[c], LAT_DEG[c]}};
    }
}

struct dc_result_target sample_target(int form)
{
    static const char *const names[SAMPLE_FORMS] = {"it's a.gpkg", "folder", "my.result.shp"};
    return (struct dc_result_target){scratch_path(names[form]),
                                     form == 1 ? DC_FORMAT_SHAPEFILE : DC_FORMAT_BY_NAME, false};
}

static enum dc_status write_rows(const struct sample *sample, struct dc_result_writer *writer,
                                 struct dc_drawing *drawing, struct dc_byte_buffer *geometry,
                                 struct dc_error *error)
{
    for (size_t i = 0; i < (size_t)sample->repeats * SAMPLE_STRETCHES; i++) {
        const struct dc_track_row *row = &sample->stretches[i % SAMPLE_STRETCHES];
        geometry->size = 0;
        if (row->line.count > 0) {
            DC_TRY(dc_draw_line(drawing, row->line));
            DC_TRY(dc_geometry_encode(drawing, geometry));
        }
        DC_TRY(dc_result_write_track_row(writer, row, dc_byte_buffer_view(geometry), error));
    }
    DC_TRY(dc_result_write_centers(writer, sample->centers, SAMPLE_CENTERS, error));
    for (size_t i = 0; i < SAMPLE_RUN_ROWS; i++)
        DC_TRY(dc_result_write_run(writer, SAMPLE_RUN[i], error));
    return dc_result_writer_finish(writer, error);
}

enum dc_status write_sample(const struct sample *sample, struct dc_result_target target,
                            struct dc_error *error)
{
    struct dc_result_plan plan = {
        sample->crs, SAMPLE_RADIUS_KM, {3, 1}, {8, 3}, 15, .gdal_alone = sample->gdal_alone};
    struct dc_staging staging = {.overwrite = true};
    struct dc_result_writer *writer = NULL;
    struct dc_drawing drawing = {0};
    struct dc_byte_buffer geometry = {0};
    enum dc_status status = dc_result_writer_create(target, &plan, &staging, &writer, error);
    DC_THEN(status, dc_drawing_init(&drawing, plan.crs, plan.radius_km, error));
    DC_THEN(status, write_rows(sample, writer, &drawing, &geometry, error));
    dc_drawing_free(&drawing);
    free(geometry.bytes);
    dc_result_writer_free(writer);
    DC_THEN(status, dc_staging_commit(&staging, error));
    dc_staging_discard(&staging);
    return status;
}
