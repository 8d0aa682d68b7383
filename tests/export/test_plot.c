#include "config.h"

#include "base/memory.h"
#include "export/plot/plot.h"
#include "export/style/symbology.h"
#include "gdal/scope.h"
#include "tests/export/sample.h"
#include "tests/support/failing_allocator.h"
#include "tests/support/scratch.h"

#include <cpl_minixml.h>
#include <math.h>

#define LAND                                                                                       \
    "{\"type\":\"Polygon\",\"coordinates\":[[[175,50],[185,50],[185,55],[175,55],[175,50]]]}"

static struct dc_error error;
static struct sample sample;

static enum dc_status write_map(const char *path, const char *basemap, bool backwards)
{
    struct dc_map *map = NULL;
    DC_TRY(dc_map_create((double[]){170, 50, -149, 70}, (struct dc_line){0}, &map));
    for (size_t i = 0; i < SAMPLE_CENTERS; i++) {
        struct dc_line line = sample.stretches[backwards ? SAMPLE_CENTERS - 1 - i : i].line;
        dc_map_add_drifter(
            map, &(struct dc_drifter){"a", line.count, NULL, line.lon_deg, line.lat_deg, 1,
                                      &(struct dc_track){0, line.count}, .values = NULL});
    }
    struct dc_map_content content = {sample.centers,
                                     SAMPLE_CENTERS,
                                     NULL,
                                     SAMPLE_RADIUS_KM,
                                     3,
                                     basemap,
                                     "</text><script> & \xFF\x01 Bøje",
                                     NULL,
                                     NULL};
    struct dc_staging staging = {.overwrite = true};
    enum dc_status status = dc_map_write(map, &content, path, &staging, &error);
    DC_THEN(status, dc_staging_commit(&staging, &error));
    dc_staging_discard(&staging);
    dc_map_free(map);
    return status;
}

static char *read_svg(const char *path)
{
    char *svg = read_whole_file(path);
    CPLXMLNode *tree = CPLParseXMLString(svg);
    ck_assert_ptr_nonnull(CPLGetXMLNode(tree, "=svg"));
    CPLDestroyXMLNode(tree);
    return svg;
}

TEST(the_map_is_labelled_across_the_antimeridian_and_text_stays_text)
{
    make_sample(&sample, NULL);
    ASSERT_OK(write_map(scratch_path("map.svg"), scratch_write_text("land.json", LAND), false));
    char *svg = read_svg(scratch_path("map.svg"));
    const char *const wanted[] = {">170°E<",
                                  ">180°<",
                                  ">160°W<",
                                  ">60°N<",
                                  "(m/s)",
                                  "3 centers",
                                  "75.0 %",
                                  "&lt;/text&gt;&lt;script&gt; &amp; ?  Bøje",
                                  "data:image/png;base64,iVBOR",
                                  "fill=\"#ede7d9\""};
    for (size_t i = 0; i < DC_COUNT(wanted); i++)
        ck_assert_msg(strstr(svg, wanted[i]), "no %s", wanted[i]);
    ck_assert_ptr_null(strstr(svg, "nan,"));
    ASSERT_OK(write_map(scratch_path("again.svg"), scratch_path("land.json"), true));
    assert_file_holds(scratch_path("again.svg"), svg);
    free(svg);
}

/* The columns that a colour spans on the map, and the column that has most of it. */
static void find_colour(const char *path, uint32_t rgb, int *left, int *right, int *thickest)
{
    GDALAllRegister();
    GDALDatasetH picture = GDALOpen(path, GA_ReadOnly);
    ck_assert_ptr_nonnull(picture);
    int width = GDALGetRasterXSize(picture), height = GDALGetRasterYSize(picture) * 3 / 4, most = 0;
    uint8_t *pixels = dc_alloc((size_t)width * (size_t)height, 3);
    ck_assert_int_eq(GDALDatasetRasterIO(picture, GF_Read, 0, 0, width, height, pixels, width,
                                         height, GDT_Byte, 3, NULL, 3, 3 * width, 1),
                     CE_None);
    const uint8_t colour[] = {(uint8_t)(rgb >> 16), (uint8_t)(rgb >> 8), (uint8_t)rgb};
    for (int x = 0; x < width; x++) {
        int count = 0;
        for (int y = 0; y < height; y++)
            count += memcmp(pixels + 3 * (size_t)(y * width + x), colour, 3) == 0;
        *left = count > 0 && most == 0 ? x : *left;
        *right = count > 0 ? x : *right;
        *thickest = count > most ? x : *thickest;
        most = DC_MAX(most, count);
    }
    free(pixels);
    dc_gdal_close(&picture);
}

TEST(a_png_shows_a_center_whole_with_its_arrow_downstream)
{
#ifndef HAVE_CAIRO
    skip_test("this build has no Cairo");
#endif
    make_sample(&sample, NULL);
    ASSERT_OK(write_map(scratch_path("map.PNG"), NULL, false));
    struct dc_symbology symbology;
    ASSERT_OK(dc_symbology_fit(sample.centers, SAMPLE_CENTERS, NULL, false, &symbology));
    int left = 0, right = 0, thickest = 0;
    find_colour(scratch_path("map.PNG"), dc_symbology_rgb(&symbology, 0.5), &left, &right,
                &thickest);
    /* 18° at 60° N are 9° of arc, and the frame's 22° of latitude are 1,260 pixels. */
    ck_assert_double_eq_tol(right - left, 9 * 1260 / 22.0, 12);
    ck_assert_int_gt(thickest, right - 25);
}

TEST(faults_are_found_before_the_work)
{
    ASSERT_FAILS(dc_plot_check("map.jpg", NULL, false, &error), DC_ERROR_USAGE, ".png or .svg");
    const char *earlier = scratch_write_text("map.svg", "x");
    ASSERT_FAILS(dc_plot_check(earlier, NULL, false, &error), DC_ERROR_OUTPUT, "--overwrite");
    ASSERT_FAILS(dc_plot_check(earlier, scratch_path("no.shp"), true, &error), DC_ERROR_INPUT,
                 "no.shp");
    ASSERT_OK(dc_plot_check(earlier, scratch_write_text("land.json", LAND), true, &error));
#ifndef HAVE_CAIRO
    ASSERT_FAILS(dc_plot_check("map.png", NULL, false, &error), DC_ERROR_USAGE, "Cairo");
#endif
}

TEST(a_map_without_memory_is_not_written)
{
    make_sample(&sample, NULL);
    const char *land = scratch_write_text("land.json", LAND), *path = scratch_path("map.svg");
    const char *folder = scratch_path("");
    int runs = 0;
    for (bool failed = true; failed; runs++) {
        fail_new_allocation(2);
        enum dc_status status = write_map(path, land, false);
        failed = allocation_failed();
        ck_assert_int_eq(status, failed ? DC_ERROR_MEMORY : DC_OK);
        ck_assert_uint_eq(count_entries(folder), failed ? 1 : 2);
    }
    ck_assert_int_gt(runs, 1);
}

TEST_LOOP(speed_classes_rise_and_each_has_a_center, 0, 4)
{
    struct dc_center_row centers[100];
    for (size_t i = 0; i < DC_COUNT(centers); i++)
        centers[i] = (struct dc_center_row){.drift_ms = 0.01 * (double)(i % (size_t)(1 + 33 * _i)),
                                            .n_drifters = (int64_t)i};
    struct dc_symbology symbology;
    ASSERT_OK(dc_symbology_fit(centers, DC_COUNT(centers), NULL, false, &symbology));
    ck_assert_uint_eq(symbology.class_count, _i == 0 ? 1 : DC_MAX_CLASSES);
    size_t rank = 0;
    for (int i = 0; i <= 33 * _i; i++) {
        rank += dc_symbology_rgb(&symbology, centers[i].drift_ms) != symbology.class_rgb[rank];
        ck_assert_uint_eq(dc_symbology_rgb(&symbology, centers[i].drift_ms),
                          symbology.class_rgb[rank]);
    }
    ck_assert_uint_eq(rank + 1, symbology.class_count);
    ck_assert_double_lt(dc_symbology_width(&symbology, 0, 5),
                        dc_symbology_width(&symbology, 0, 50));
}

TEST(the_fastest_class_is_never_empty)
{
    const struct dc_center_row centers[] = {{.drift_ms = 0.1}, {.drift_ms = 0.678}};
    struct dc_symbology symbology;
    ASSERT_OK(dc_symbology_fit(centers, DC_COUNT(centers), NULL, false, &symbology));
    ck_assert_uint_eq(dc_symbology_rgb(&symbology, 0.678),
                      symbology.class_rgb[symbology.class_count - 1]);
    ck_assert_uint_ne(dc_symbology_rgb(&symbology, 0.678), dc_symbology_rgb(&symbology, 0.1));
}

TEST(the_legend_shows_only_widths_within_those_of_the_paths)
{
    const struct dc_center_row centers[] = {{.n_drifters = 3}, {.n_drifters = 40}};
    struct dc_symbology symbology;
    ASSERT_OK(dc_symbology_fit(centers, DC_COUNT(centers), NULL, false, &symbology));
    ck_assert_uint_eq(symbology.sample_count, 3);
    ck_assert_int_eq(symbology.sample_drifters[0], 3);
    ck_assert_int_eq(symbology.sample_drifters[1], 10);
    ck_assert_int_eq(symbology.sample_drifters[2], 40);
    ASSERT_OK(dc_symbology_fit(centers, 1, NULL, false, &symbology));
    ck_assert_uint_eq(symbology.sample_count, 1);
    ck_assert_int_eq(symbology.sample_drifters[0], 3);
}

static int count_matches(const char *text, const char *part)
{
    int count = 0;
    for (const char *at = strstr(text, part); at; at = strstr(at + 1, part))
        count++;
    return count;
}

TEST(bands_have_a_box_for_each_run_and_a_key)
{
    const struct dc_band rows[] = {{"true", (uint32_t[]){0, 0, 1, 0}, 4},
                                   {"a<b", (uint32_t[]){0, 9, 1}, 3}};
    struct dc_bands bands = {rows, 2, (const char *[]){"walk & run", "transition"}, 2};
    struct dc_staging staging = {0};
    ASSERT_OK(dc_bands_write(&bands, scratch_path("bands.svg"), &staging, &error));
    ASSERT_OK(dc_staging_commit(&staging, &error));
    dc_staging_discard(&staging);
    char *svg = read_svg(scratch_path("bands.svg"));
    ck_assert_int_eq(count_matches(svg, "fill=\"#332288\""), 3 + 1);
    ck_assert_int_eq(count_matches(svg, "fill=\"#dddddd\""), 2 + 1);
    ck_assert(strstr(svg, ">walk &amp; run<") && strstr(svg, ">a&lt;b<"));
    free(svg);
}
