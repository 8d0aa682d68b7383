#include "base/memory.h"
#include "base/random.h"
#include "export/read/result_reader.h"
#include "gdal/scope.h"
#include "tests/cli/layers.h"
#include "tests/export/sample.h"
#include "tests/support/scratch.h"

#include <math.h>
#include <sys/stat.h>
#include <unistd.h>

static struct dc_error error;
static struct sample sample;

static void assert_same_ends(struct dc_line line, struct dc_line original)
{
    ck_assert_uint_ge(line.count, 2);
    ck_assert_double_eq_tol(line.lon_deg[0], original.lon_deg[0], 1e-8);
    ck_assert_double_eq_tol(line.lon_deg[line.count - 1], original.lon_deg[original.count - 1],
                            1e-8);
    ck_assert_double_eq_tol(line.lat_deg[line.count - 1], original.lat_deg[original.count - 1],
                            1e-5);
}

static enum dc_status check_center(void *seen, const struct dc_center_row *row,
                                   struct dc_line drawn, struct dc_error *unused)
{
    (void)unused;
    size_t index = (*(size_t *)seen)++;
    const struct dc_center_row *wanted = &sample.centers[index];
    ck_assert(row->center_id == wanted->center_id && row->is_patch == wanted->is_patch);
    ck_assert(row->n_edges == wanted->n_edges && row->n_subtraj == 7 &&
              row->n_drifters == wanted->n_drifters);
    ck_assert(row->length_km == 1000.5 && row->span_km == 900.25 &&
              row->cover_km == wanted->cover_km);
    ck_assert(row->cum_frac == wanted->cum_frac && row->days == 12.5);
    ck_assert(wanted->is_patch ? isnan(row->speed_ms) : row->speed_ms == wanted->speed_ms);
    ck_assert_pstr_eq(row->source_id, wanted->source_id);
    ck_assert_uint_eq(row->vertex_count, wanted->vertex_count);
    ck_assert_mem_eq(row->vertices_km, wanted->vertices_km,
                     row->vertex_count * (sample.crs ? 2 : 3) * sizeof(double));
    assert_same_ends(drawn, sample.stretches[index].line);
    return DC_OK;
}

static enum dc_status check_stretch(void *seen, const struct dc_track_row *row,
                                    struct dc_error *unused)
{
    (void)unused;
    const struct dc_track_row *wanted = &sample.stretches[(*(size_t *)seen)++];
    ck_assert_str_eq(row->drifter_id, wanted->drifter_id);
    ck_assert_double_eq_tol(row->from_fix, wanted->from_fix, 1e-15);
    ck_assert(row->to_fix == wanted->to_fix && row->length_km == wanted->length_km);
    ck_assert_double_eq(row->start_s, round(wanted->start_s));
    ck_assert_double_eq(row->end_s, round(wanted->end_s));
    ck_assert(row->layer == wanted->layer);
    if (row->layer == DC_SUBTRAJECTORIES)
        ck_assert(row->center_id == wanted->center_id && row->dist_km == wanted->dist_km);
    if (wanted->line.count > 0)
        assert_same_ends(row->line, wanted->line);
    else
        ck_assert_uint_eq(row->line.count, 0);
    return DC_OK;
}

static void assert_reads_back(const char *path)
{
    ck_assert(dc_is_result(path));
    struct dc_result_reader *reader = NULL;
    ASSERT_OK(dc_result_open(path, &reader, &error));
    ck_assert_pstr_eq(dc_result_crs(reader), sample.crs);
    ck_assert_str_eq(dc_result_value(reader, "format_version"), "1");
    size_t count = 0;
    const struct dc_run_row *run = dc_result_run(reader, &count);
    ck_assert_uint_eq(count, 2 + SAMPLE_RUN_ROWS);
    for (size_t i = 0; i < SAMPLE_RUN_ROWS; i++) {
        ck_assert_str_eq(run[2 + i].key, SAMPLE_RUN[i].key);
        ck_assert_str_eq(run[2 + i].value, SAMPLE_RUN[i].value);
    }
    count = 0;
    ASSERT_OK(dc_result_read_centers(reader, check_center, &count, &error));
    ck_assert_uint_eq(count, SAMPLE_CENTERS);
    count = 0;
    ASSERT_OK(
        dc_result_read_track_rows(reader, DC_SUBTRAJECTORIES, true, check_stretch, &count, &error));
    ASSERT_OK(dc_result_read_track_rows(reader, DC_UNCOVERED, true, check_stretch, &count, &error));
    ck_assert_uint_eq(count, SAMPLE_STRETCHES);
    dc_result_close(reader);
}

TEST_LOOP(every_field_reads_back_in_every_form, 0, 2 * SAMPLE_FORMS)
{
    make_sample(&sample, _i < SAMPLE_FORMS ? NULL : "EPSG:3413");
    if (_i >= SAMPLE_FORMS)
        sample.stretches[SAMPLE_STRETCHES - 1].line.count = 0;
    struct dc_result_target target = sample_target(_i % SAMPLE_FORMS);
    ASSERT_OK(dc_result_check(target, false, &error));
    ck_assert_uint_eq(count_entries(scratch_path("")), 0);
    ASSERT_OK(write_sample(&sample, target, &error));
    assert_reads_back(target.path);
    ASSERT_FAILS(dc_result_check(target, false, &error), DC_ERROR_OUTPUT, "--overwrite");
}

TEST(a_folder_opens_by_its_centers_too)
{
    make_sample(&sample, NULL);
    ASSERT_OK(write_sample(&sample, sample_target(1), &error));
    assert_reads_back(scratch_path("folder/centers.shp"));
}

static void assert_valid_lines(OGRLayerH layer)
{
    ck_assert_str_eq(OSRGetAuthorityCode(OGR_L_GetSpatialRef(layer), NULL), "4326");
    ck_assert_int_eq(OGR_L_GetFeatureCount(layer, TRUE), 3);
    for (int i = 0; i < 3; i++) {
        OGRFeatureH feature = OGR_L_GetNextFeature(layer);
        OGRGeometryH geometry = OGR_F_GetGeometryRef(feature);
        ck_assert_int_eq(OGR_G_GetGeometryType(geometry), wkbMultiLineString);
        ck_assert_int_eq(OGR_G_GetGeometryCount(geometry), i == 0 ? 2 : 1);
        ck_assert(OGR_G_Length(geometry) > 0 && OGR_G_Length(geometry) < 25);
        OGR_F_Destroy(feature);
    }
}

TEST(a_geopackage_has_split_lines_and_an_index_on_center_id)
{
    make_sample(&sample, NULL);
    ASSERT_OK(write_sample(&sample, sample_target(0), &error));
    GDALDatasetH dataset = GDALOpenEx(sample_target(0).path, GDAL_OF_VECTOR, NULL, NULL, NULL);
    assert_valid_lines(GDALDatasetGetLayerByName(dataset, "centers"));
    assert_valid_lines(GDALDatasetGetLayerByName(dataset, "subtrajectories"));
    OGRLayerH plan = GDALDatasetExecuteSQL(
        dataset, "EXPLAIN QUERY PLAN SELECT * FROM subtrajectories WHERE center_id = 2", NULL,
        NULL);
    OGRFeatureH step = OGR_L_GetNextFeature(plan);
    ck_assert_ptr_nonnull(
        strstr(OGR_F_GetFieldAsString(step, OGR_F_GetFieldIndex(step, "detail")), "USING INDEX"));
    OGR_F_Destroy(step);
    GDALDatasetReleaseResultSet(dataset, plan);
    dc_gdal_close(&dataset);
}

TEST(a_geopackage_is_of_the_version_that_older_gdals_know)
{
    make_sample(&sample, NULL);
    ASSERT_OK(write_sample(&sample, sample_target(0), &error));
    ck_assert_str_eq(query_text(sample_target(0).path, "SELECT * FROM pragma_user_version"),
                     "10200");
}

/* Programs open the first layer unless they are told which. */
TEST(the_order_of_the_layers_does_not_depend_on_their_size)
{
    const char *query =
        "SELECT group_concat(table_name) FROM (SELECT * FROM gpkg_contents ORDER BY rowid)";
    make_sample(&sample, NULL);
    ASSERT_OK(write_sample(&sample, sample_target(0), &error));
    char *of_small = dc_text_copy(query_text(sample_target(0).path, query));
    sample.repeats = 4000;
    ASSERT_OK(write_sample(&sample, sample_target(0), &error));
    ck_assert_str_eq(query_text(sample_target(0).path, query), of_small);
    free(of_small);
}

static int count_features(OGRLayerH layer)
{
    int count = 0;
    OGR_L_ResetReading(layer);
    for (OGRFeatureH feature; (feature = OGR_L_GetNextFeature(layer)) != NULL; count++)
        OGR_F_Destroy(feature);
    return count;
}

static void assert_sound_index(const char *path, int rows)
{
    GDALDatasetH dataset = GDALOpenEx(path, GDAL_OF_VECTOR, NULL, NULL, NULL);
    OGRLayerH layer = GDALDatasetGetLayerByName(dataset, "subtrajectories");
    ck_assert(OGR_L_TestCapability(layer, OLCFastSpatialFilter));
    OGR_L_SetSpatialFilterRect(layer, -151, 49, -148, 59);
    ck_assert_int_eq(count_features(layer), rows);
    dc_gdal_close(&dataset);
    ck_assert_str_eq(query_text(path, "SELECT rtreecheck('rtree_subtrajectories_geom')"), "ok");
}

/* Trees of one node, of one full node, and of two and three levels. */
static const int REPEATS[] = {1, 17, 18, 4000};

TEST_LOOP(the_spatial_index_is_sound_and_follows_edits, 0, 2 * DC_COUNT(REPEATS))
{
    make_sample(&sample, NULL);
    sample.repeats = REPEATS[_i / 2];
    sample.gdal_alone = _i % 2;
    const char *path = sample_target(0).path;
    ASSERT_OK(write_sample(&sample, sample_target(0), &error));
    assert_sound_index(path, sample.repeats);
    change_layers(path, "INSERT INTO subtrajectories (geom) SELECT geom FROM centers");
    assert_sound_index(path, sample.repeats + 1);
    change_layers(path, "DELETE FROM subtrajectories WHERE center_id = 2");
    assert_sound_index(path, 1);
}

/* A hash of every value in the answers, and of its SQL type. */
static uint64_t digest_of_tables(const char *path)
{
    static const char *const QUERIES[] = {
        ("SELECT fid || quote(geom) || quote(center_id) || quote(drifter_id) || quote(from_fix) || "
         "quote(to_fix) || quote(t_start) || quote(t_end) || quote(length_km) || quote(dist_km) "
         "FROM subtrajectories"),
        "SELECT fid || quote(geom) || quote(drifter_id) || quote(t_start) FROM uncovered",
        ("SELECT printf('%s %.9f %.9f %.9f %.9f', table_name, min_x, min_y, max_x, max_y) "
         "FROM gpkg_contents ORDER BY 1"),
        "SELECT table_name || quote(feature_count) FROM gpkg_ogr_contents ORDER BY 1",
        "SELECT name || seq FROM sqlite_sequence ORDER BY 1",
        "SELECT type || name FROM sqlite_master ORDER BY 1"};
    GDALDatasetH dataset = GDALOpenEx(path, GDAL_OF_VECTOR, NULL, NULL, NULL);
    uint64_t digest = 0;
    for (size_t i = 0; i < DC_COUNT(QUERIES); i++) {
        OGRLayerH answer = GDALDatasetExecuteSQL(dataset, QUERIES[i], NULL, NULL);
        ck_assert_msg(answer, "%s", QUERIES[i]);
        for (OGRFeatureH row; (row = OGR_L_GetNextFeature(answer)) != NULL; OGR_F_Destroy(row))
            for (const char *text = OGR_F_GetFieldAsString(row, 0); *text; text++)
                digest = dc_hash(digest, (uint8_t)*text);
        GDALDatasetReleaseResultSet(dataset, answer);
    }
    dc_gdal_close(&dataset);
    return digest;
}

TEST_CASES(rows_written_in_bulk_are_those_that_gdal_writes, REPEATS)
{
    make_sample(&sample, NULL);
    sample.repeats = REPEATS[_i];
    ASSERT_OK(write_sample(&sample, sample_target(0), &error));
    uint64_t in_bulk = digest_of_tables(sample_target(0).path);
    sample.gdal_alone = true;
    ASSERT_OK(write_sample(&sample, sample_target(0), &error));
    ck_assert_uint_eq(digest_of_tables(sample_target(0).path), in_bulk);
}

TEST(a_geopackage_may_have_a_long_path)
{
    char path[1024];
    size_t length = (size_t)snprintf(path, sizeof path, "%s", scratch_path("."));
    while (length < 600) {
        length += (size_t)snprintf(path + length, sizeof path - length, "/%0100d", 0);
        ck_assert_int_eq(mkdir(path, 0777), 0);
    }
    (void)snprintf(path + length, sizeof path - length, "/a.gpkg");
    make_sample(&sample, NULL);
    ASSERT_OK(write_sample(&sample, (struct dc_result_target){.path = path}, &error));
    ck_assert_int_eq(rename(path, sample_target(0).path), 0);
    assert_sound_index(sample_target(0).path, 1);
}

TEST(overwriting_takes_stale_indexes_and_nothing_else)
{
    make_sample(&sample, NULL);
    ASSERT_OK(write_sample(&sample, sample_target(1), &error));
    size_t files = count_entries(scratch_path("folder"));
    scratch_write_text("folder/subtrajectories.qix", "stale");
    scratch_write_text("folder/vertices.idm", "stale");
    scratch_write_text("folder/coast.shp", "mine");
    ASSERT_OK(write_sample(&sample, sample_target(1), &error));
    ck_assert_int_ne(access(scratch_path("folder/subtrajectories.qix"), F_OK), 0);
    assert_file_holds(scratch_path("folder/coast.shp"), "mine");
    ck_assert_uint_eq(count_entries(scratch_path("folder")), files + 1);
}

TEST(run_csv_holds_no_formula)
{
    make_sample(&sample, NULL);
    ASSERT_OK(write_sample(&sample, sample_target(2), &error));
    char *csv = read_whole_file(scratch_path("my.result_run.csv"));
    ck_assert(strstr(csv, "\"'=HYPERLINK(1)\"") && strstr(csv, "\"'@list\"") &&
              strstr(csv, "\"-12.5\""));
    free(csv);
}
