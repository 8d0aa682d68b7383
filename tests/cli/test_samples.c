/* On real files, which are not distributed: see need_sample. */
#include "base/memory.h"
#include "tests/cli/layers.h"
#include "tests/cli/reported.h"
#include "tests/cli/shell.h"

#include <stdio.h>

BEFORE_EACH(enter_empty_folder)

#define DATA "\"$DRIFTCOVER_TEST_DATA\"/"

/* The readers are on trial here, so the search may be short. */
#define CLUSTER "driftcover cluster -o out.gpkg --overwrite --effort quick --json "

/* tests/ingest/test_layouts.c checks the counts and the dates of these. */
TEST(every_sample_is_clustered_and_verified)
{
    char table[8192];
    read_file(need_sample("expected.csv"), table, sizeof table);
    ASSERT_HAS(strtok(table, "\r\n"), "input,drifters,");
    size_t rows = 0;
    for (char *row; (row = strtok(NULL, "\r\n")); rows++) {
        char *counts = row + strcspn(row, ",");
        *counts++ = '\0';
        SUCCEEDS(CLUSTER DATA "%s", row);
        ck_assert_int_eq(reported_count("drifters"), strtol(counts, NULL, 10));
        SUCCEEDS("driftcover verify out.gpkg " DATA "%s", row);
    }
    ck_assert_uint_gt(rows, 0);
}

/* A sample must be read, unless its row has no counts or it is Argo's index, in which no column
 * tells the floats apart. Then it must be refused with the words of the row's last cell. */
static void assert_read_rightly(const char *folder, char *row)
{
    char *cells[11];
    for (size_t i = 0; i < DC_COUNT(cells); i++) {
        bool quoted = *row == '"';
        cells[i] = row += quoted;
        row += strcspn(row, quoted ? "\"" : ",");
        if (quoted)
            *row++ = '\0';
        if (*row)
            *row++ = '\0';
    }
    char input[512];
    (void)snprintf(input, sizeof input, DATA "%s/%s $(echo '%s')", folder, cells[0],
                   strcmp(cells[0], "meds-gdp.csv") ? cells[1]
                                                    : "--columns id,time,lat,lon(W),drogue");
    if (!*cells[2] || strcmp(cells[0], "argo-index.txt") == 0) {
        FAILS("driftcover info %s", input);
        ck_assert_msg(*cells[10] && strstr(last.err, cells[10]), "%s", last.err);
        return;
    }
    SUCCEEDS(CLUSTER "%s", input);
    ck_assert_int_eq(reported_count("drifters"), strtol(cells[2], NULL, 10));
    ck_assert_int_eq(reported_count("fixes"), strtol(cells[3], NULL, 10));
    ASSERT_HAS(reported("time_start"), cells[4]);
    ASSERT_HAS(reported("time_end"), cells[5]);
    for (int i = 0; i < 4; i++) {
        char edge[] = {'b', 'b', 'o', 'x', '.', (char)('0' + i), '\0'};
        ck_assert_double_eq_tol(reported_number(edge), strtod(cells[6 + i], NULL), 1e-3);
    }
    SUCCEEDS("driftcover verify out.gpkg " DATA "%s/%s", folder, cells[0]);
}

static void need_zarr(void)
{
    need_tool("gdalinfo");
    if (run("gdalinfo --format Zarr | grep -qi blosc") != 0)
        skip_test("this build has a GDAL without Zarr and Blosc");
}

/* The rows whose inputs have `mark` in their names; with none, those that any GDAL can read. */
static const struct {
    const char *folder, *mark, *probe;
} kinds[] = {
    {"awkward", NULL, NULL},
    {"misread", NULL, NULL},
    {"clients", NULL, NULL},
    {"awkward", ".zarr,", NULL},
    {"misread", ".zarr,", NULL},
    {"misread", ".fgb,", "ogrinfo --format FlatGeobuf"},
    {"clients", "repeat.zarr,", NULL},
    {"clients", "zarr3", "gdalinfo --version | grep -E 'GDAL (3.[1-9][1-9]|[4-9])'"},
    {"clients", ".parquet,", "ogrinfo --format Parquet"},
    {"clients", ".feather,", "ogrinfo --format Arrow"},
};

TEST_CASES(every_awkward_sample_is_read_rightly, kinds)
{
    const char *mark = kinds[_i].mark;
    char table[8192];
    if (mark && strstr(mark, "zarr"))
        need_zarr();
    if (kinds[_i].probe && run("%s", kinds[_i].probe) != 0)
        skip_test("this build has a GDAL without that format");
    (void)snprintf(table, sizeof table, "%s/expected.csv", kinds[_i].folder);
    read_file(need_sample(table), table, sizeof table);
    ASSERT_HAS(strtok(table, "\r\n"), "input,options,drifters,fixes,time_start,time_end,west");
    size_t rows = 0;
    for (char *row; (row = strtok(NULL, "\r\n"));) {
        bool is_marked = false;
        for (size_t i = 0; i < DC_COUNT(kinds); i++)
            is_marked |= kinds[i].mark && strstr(row, kinds[i].mark);
        if (mark ? strstr(row, mark) != NULL : !is_marked) {
            assert_read_rightly(kinds[_i].folder, row);
            rows++;
        }
    }
    ck_assert_uint_gt(rows, 0);
}

TEST(particles_cluster_alike_from_blosc_stores_and_netcdf)
{
    static const char *const chunks[] = {"8410,1", "500,50"};
    need_sample("particles-1m.nc");
    need_tool("gdalmdimtranslate");
    need_zarr();
    if (run("gdalinfo --format netCDF") != 0)
        skip_test("this build has a GDAL without its plugin for NetCDF");
    SUCCEEDS(CLUSTER DATA "particles-1m.nc -r 500 --geometry none && mv out.gpkg nc.gpkg");
    /* The particles are named after the file, so the store has the same name. */
    for (size_t i = 0; i < DC_COUNT(chunks); i++) {
        SUCCEEDS(
            "gdalmdimtranslate -q -of Zarr -co ARRAY:COMPRESS=BLOSC -co ARRAY:BLOCKSIZE=%s " DATA
            "particles-1m.nc particles-1m.zarr && grep -q blosc particles-1m.zarr/lon/.zarray",
            chunks[i]);
        SUCCEEDS(CLUSTER "particles-1m.zarr -r 500 --geometry none && rm -r particles-1m.zarr");
        ck_assert(same_layers("nc.gpkg", "out.gpkg"));
    }
}

TEST(positions_get_the_time_that_belongs_to_them)
{
    static char by_name[sizeof last.out];
    need_sample("public/bug32.nc");
    SUCCEEDS("driftcover info " DATA "public/bug32.nc --json --time-var position_time");
    ck_assert_int_le(reported_count("fixes"), 38);
    memcpy(by_name, last.out, sizeof by_name);
    SUCCEEDS("driftcover info " DATA "public/bug32.nc --json");
    ck_assert_str_eq(last.out, by_name);
}

TEST(real_tracks_on_the_seams_are_covered_and_can_be_matched_again)
{
    need_sample("gdp-seams.nc");
    SUCCEEDS("driftcover cluster " DATA "gdp-seams.nc -o out --format shapefile -r 150 -l 6");
    SUCCEEDS("driftcover verify out " DATA "gdp-seams.nc");
    SUCCEEDS("driftcover cluster " DATA "gdp-seams.nc -o again.gpkg --centers out --match-only "
             "--json");
    ck_assert_str_eq(reported("covered_fraction"), "1");
}

TEST(two_million_fixes_need_few_centers_that_extend_to_five_million)
{
    need_sample("gdp-2m.nc");
    need_sample("gdp-5m.nc");
    SUCCEEDS("driftcover cluster " DATA "gdp-2m.nc -o old.gpkg -r 300 -l 4 --effort quick --json "
             "--geometry none");
    long centers = reported_count("centers");
    ck_assert_int_le(centers, 1600);
    SUCCEEDS("driftcover cluster " DATA "gdp-5m.nc -o new.gpkg --centers old.gpkg --effort quick "
             "--json --geometry none");
    ck_assert_str_eq(reported("covered_fraction"), "1");
    ck_assert_int_eq(query_count("new.gpkg", "SELECT count(source_id) FROM centers"), centers);
    SUCCEEDS("driftcover verify new.gpkg " DATA "gdp-5m.nc");
}
