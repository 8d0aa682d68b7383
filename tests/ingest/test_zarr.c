/* Zarr folders, written by hand. tests/cli/test_samples.c has compressed ones. */
#include "tests/ingest/fixtures.h"

#include <gdal.h>
#include <stdio.h>
#include <sys/stat.h>

#define BYTES "\"dtype\": \"|u1\", \"order\": \"C\", \"compressor\": null"
#define GRID "\"shape\": [2, 3], \"chunks\": [2, 1], "
#define ON_GRID "\"_ARRAY_DIMENSIONS\": [\"traj\", \"obs\"]"
#define HOURS ", \"units\": \"hours since 1970-01-01\""

static const char *in_store(const char *array, const char *file)
{
    static char path[64];
    (void)snprintf(path, sizeof path, "t.zarr/%s/%s", array, file);
    return path;
}

static void describe(const char *name, const char *form, int fill, const char *attributes)
{
    char text[512];
    (void)mkdir(scratch_path(in_store(name, "")), 0700);
    (void)snprintf(text, sizeof text, "{%s}", attributes);
    scratch_write_text(in_store(name, ".zattrs"), text);
    (void)snprintf(text, sizeof text,
                   "{\"zarr_format\": 2, \"filters\": null, \"fill_value\": %d, %s}", fill, form);
    scratch_write_text(in_store(name, ".zarray"), text);
}

static void need_driver(void)
{
    GDALAllRegister();
    if (!GDALGetDriverByName("Zarr"))
        skip_test("this build has a GDAL without Zarr");
}

/* Two particles, a chunk for each time. The second ends early, and the last chunk is absent. */
static void write_store(int fill)
{
    need_driver();
    (void)mkdir(scratch_path("t.zarr"), 0700);
    scratch_write_text("t.zarr/.zgroup", "{\"zarr_format\": 2}");
    describe("lon", GRID BYTES, fill, ON_GRID ", \"scale_factor\": 0.5, \"add_offset\": -1");
    describe("lat", GRID BYTES, fill, ON_GRID);
    describe("time", GRID BYTES, fill, ON_GRID HOURS);
    static const char *const names[] = {"lon", "lat", "time"};
    const unsigned char chunks[][4] = {{0, 4, 1, (unsigned char)fill},
                                       {5, 6, 7, (unsigned char)fill},
                                       {0, 0, 1, (unsigned char)fill}};
    for (size_t i = 0; i < DC_COUNT(names); i++) {
        scratch_write(in_store(names[i], "0.0"), chunks[i], 2);
        scratch_write(in_store(names[i], "0.1"), chunks[i] + 2, 2);
    }
}

TEST_LOOP(fill_and_absent_chunks_are_padding, 0, 2)
{
    write_store(_i ? 99 : 0);
    const struct outcome *outcome = read_well("t.zarr", "");
    ck_assert_str_eq(outcome->hours, "t:0: 0 1; t:1: 0");
    ck_assert_str_eq(outcome->places, "-1,5 -0.5,7 1,6");
    ck_assert_uint_eq(outcome->summary.dropped.no_position, 0);
}

TEST(a_fill_value_may_be_in_base64)
{
    write_store(99);
    describe("lat", GRID BYTES, 99, ON_GRID ", \"_FillValue\": \"AAAAAAAAHEA=\""); /* 7 */
    ck_assert_str_eq(read_well("t.zarr", "")->places, "-1,5 1,6");
}

TEST(ids_may_be_text_and_unused_arrays_anything)
{
    write_store(99);
    describe("note", GRID "\"dtype\": \"|O\", \"order\": \"C\", \"compressor\": null", 0, ON_GRID);
    describe("id", "", 0, "\"_ARRAY_DIMENSIONS\": [\"traj\"]");
    scratch_write_text(
        in_store("id", ".zarray"),
        "{\"zarr_format\": 2, \"filters\": null, \"fill_value\": null, \"shape\": [2], "
        "\"chunks\": [2], \"dtype\": \"|S2\", \"order\": \"C\", \"compressor\": null}");
    scratch_write(in_store("id", "0"), "abc", 4);
    const struct outcome *outcome = read_well("t.zarr", "");
    ck_assert_str_eq(outcome->hours, "ab: 0 1; c: 0");
    ck_assert_str_eq(outcome->notes, "");
}

TEST(what_cannot_be_read_is_named)
{
    write_store(99);
    scratch_write(in_store("lat", "0.1"), "\1", 1);
    assert_refused("t.zarr", "", "the array 'lat'", "again");
    describe("lat", GRID "\"dtype\": \"|u1\", \"order\": \"C\", \"compressor\": {\"id\": \"odd\"}",
             99, ON_GRID);
    assert_refused("t.zarr", "", "odd", "to_netcdf");
}

TEST(an_absent_chunk_with_no_fill_value_is_missing)
{
    write_store(99);
    describe("lon", "", 0, ON_GRID ", \"units\": \"degrees_east\"");
    scratch_write_text(in_store("lon", ".zarray"),
                       "{\"zarr_format\": 2, \"filters\": null, \"fill_value\": null, " GRID BYTES
                       "}");
    ck_assert_int_eq(remove(scratch_path(in_store("lon", "0.1"))), 0);
    const struct outcome *outcome = read_well("t.zarr", "");
    ck_assert_str_eq(outcome->places, "0,5 4,6");
    ck_assert_uint_eq(outcome->summary.dropped.no_position, 1);
}

TEST(an_empty_store_cannot_declare_billions)
{
    write_store(99);
    static const char *const names[] = {"lon", "lat", "time"};
    for (size_t i = 0; i < DC_COUNT(names); i++)
        describe(names[i], "\"shape\": [100000, 100000], \"chunks\": [2, 1], " BYTES, 99,
                 i < 2 ? ON_GRID : ON_GRID HOURS);
    assert_refused("t.zarr", "", "declares 10000000000 positions", "again");
}

TEST(version_3_is_read_or_the_error_names_the_gdal_that_can)
{
    static const char *const names[] = {"lon", "lat", "time"};
    need_driver();
    (void)mkdir(scratch_path("t.zarr"), 0700);
    scratch_write_text("t.zarr/zarr.json", "{\"zarr_format\": 3, \"node_type\": \"group\"}");
    for (size_t i = 0; i < DC_COUNT(names); i++) {
        char text[1024];
        (void)snprintf(
            text, sizeof text,
            "{\"zarr_format\": 3, \"node_type\": \"array\", \"shape\": [2], \"data_type\": "
            "\"uint8\", \"chunk_grid\": {\"name\": \"regular\", \"configuration\": "
            "{\"chunk_shape\": [2]}}, \"chunk_key_encoding\": {\"name\": \"default\", "
            "\"configuration\": {\"separator\": \"/\"}}, \"fill_value\": 99, \"codecs\": "
            "[{\"name\": \"bytes\"}], \"storage_transformers\": [], \"dimension_names\": "
            "[\"obs\"], \"attributes\": {\"a\": 1%s}}",
            i < 2 ? "" : HOURS);
        (void)mkdir(scratch_path(in_store(names[i], "")), 0700);
        (void)mkdir(scratch_path(in_store(names[i], "c")), 0700);
        scratch_write_text(in_store(names[i], "zarr.json"), text);
        scratch_write(in_store(names[i], "c/0"), (unsigned char[]){(unsigned char)(i + 1), 7}, 2);
    }
    if (strtol(GDALVersionInfo("VERSION_NUM"), NULL, 10) < GDAL_COMPUTE_VERSION(3, 11, 0))
        assert_refused("t.zarr", "", "version 3 needs GDAL 3.11", "to_netcdf");
    else
        ck_assert_str_eq(read_well("t.zarr", "")->places, "1,2 7,7");
}
