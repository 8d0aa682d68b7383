/* Parquet and Feather, as GDAL writes them. tests/cli/test_samples.c has those of other tools. */
#include "tests/ingest/fixtures.h"

#include <gdal.h>
#include <sys/stat.h>
#include <unistd.h>

static bool has_driver(const char *name)
{
    GDALAllRegister();
    return GDALGetDriverByName(name) != NULL;
}

#define FIX(id, hour, lon_lat) GEOJSON_FEATURE(id, hour, GEOJSON_POINT(lon_lat))
#define LONG_ID "9007199254740993"

static void convert(const char *name, const char *driver, const char *fields)
{
    if (!has_driver(driver))
        skip_test("this build has a GDAL without Parquet and Arrow");
    convert_geojson(
        GEOJSON_COLLECTION(FIX(LONG_ID, "2", "-40, 60") "," FIX("7", "2", "-41, 61") "," FIX(
            LONG_ID, "3", "-40.5, 60") "," FIX("null", "3", "1, 1")),
        name, false, (const char *[]){"-f", driver, "-select", fields, NULL});
}

static const char *const forms[][2] = {{"t.parquet", "Parquet"}, {"t.feather", "Arrow"}};

TEST_CASES(points_long_ids_and_zones_are_read, forms)
{
    convert(forms[_i][0], forms[_i][1], "buoy,time");
    const struct outcome *outcome = read_well(forms[_i][0], "");
    ck_assert_str_eq(outcome->hours, "7: 1; 9007199254740993: 1 2");
    ck_assert_str_eq(outcome->places, "-41,61 -40,60 -40.5,60");
    ck_assert_uint_eq(outcome->summary.dropped.no_id, 1);
    ck_assert_int_eq(truncate(scratch_path(forms[_i][0]), 200), 0);
    assert_refused(forms[_i][0], "", forms[_i][0], "truncated");
}

TEST(a_partitioned_folder_has_columns_in_its_names)
{
    ck_assert(mkdir(scratch_path("d"), 0700) == 0 &&
              mkdir(scratch_path("d/buoy=a%20b"), 0700) == 0);
    convert("d/buoy=a%20b/0.parquet", "Parquet", "time");
    scratch_write_text("d/_SUCCESS", "");
    ck_assert_str_eq(read_well("d", "")->hours, "a b: 1 2");
}

TEST(without_the_driver_the_error_says_how_to_get_it)
{
    if (has_driver("Parquet")) {
        GDALDriverH driver = GDALGetDriverByName("Parquet");
        GDALDeregisterDriver(driver);
        GDALDestroyDriver(driver);
    }
    scratch_write_text("t.parquet", "PAR1....PAR1");
    assert_refused("t.parquet", "", "is a Parquet file", "libgdal-arrow-parquet");
}
