#include "base/memory.h"
#include "config.h"
#include "tests/cli/fleet.h"
#include "tests/cli/layers.h"
#include "tests/cli/promise.h"
#include "tests/cli/reported.h"
#include "tests/cli/shell.h"
#include "tests/support/scratch.h"

#include <cpl_minixml.h>
#include <ogr_api.h>
#include <ogr_srs_api.h>
#include <unistd.h>

BEFORE_EACH(enter_empty_folder)

#define JOB "driftcover cluster tracks.csv -r 60 "

static const char *const schemas[][2] = {
    {"centers",
     "center_id kind n_edges length_km span_km n_subtraj n_drifters cover_km cum_frac "
     "days speed_ms source_id drift_ms days_p10 days_p90 n_passing n_against p_value age_days "
     "current_id flow_ms flow_low flow_high n_periods untested p_differ differs "},
    {"subtrajectories", "center_id drifter_id from_fix to_fix t_start t_end length_km dist_km "},
    {"uncovered", "drifter_id from_fix to_fix t_start t_end length_km "},
    {"vertices", "center_id vertex x_km y_km z_km "},
    {"run", "key value "},
};

TEST(the_layers_have_their_fields_and_their_crs)
{
    write_usual_tracks();
    SUCCEEDS(JOB "-o out.gpkg --max-centers 3");
    GDALDatasetH result = open_layers("out.gpkg");
    for (size_t i = 0; i < DC_COUNT(schemas); i++) {
        OGRLayerH layer = GDALDatasetGetLayerByName(result, schemas[i][0]);
        ck_assert_ptr_nonnull(layer);
        OGRFeatureDefnH fields = OGR_L_GetLayerDefn(layer);
        char names[512] = "";
        for (int field = 0; field < OGR_FD_GetFieldCount(fields); field++)
            (void)snprintf(names + strlen(names), sizeof names - strlen(names), "%s ",
                           OGR_Fld_GetNameRef(OGR_FD_GetFieldDefn(fields, field)));
        ck_assert_str_eq(names, schemas[i][1]);
        ck_assert_int_eq(OGR_L_GetGeomType(layer), i < 3 ? wkbMultiLineString : wkbNone);
        if (i < 3)
            ck_assert_str_eq(OSRGetAuthorityCode(OGR_L_GetSpatialRef(layer), NULL), "4326");
    }
    GDALClose(result);
    ck_assert_int_eq(query_count("out.gpkg", "SELECT count(source_id) FROM centers"), 0);
    ck_assert_int_eq(query_count("out.gpkg", "SELECT count(*) FROM layer_styles"),
                     DC_COUNT(schemas));
    ck_assert_uint_eq(count_entries("."), 2);
}

TEST(the_run_table_tells_how_to_repeat_the_run)
{
    write_usual_tracks();
    SUCCEEDS("mv tracks.csv \"it's here.csv\" && driftcover cluster it* -o out.gpkg --seed 7");
    const char *line = query_text("out.gpkg", "SELECT value FROM run WHERE key = 'command'");
    SUCCEEDS("mv out.gpkg first.gpkg && %s", line);
    ck_assert(same_layers("first.gpkg", "out.gpkg"));
    ck_assert_str_eq(query_text("out.gpkg", "SELECT value FROM run WHERE key = 'format_version'"),
                     "1");
}

TEST(the_geometry_of_subtrajectories_can_be_less)
{
    static const char *const bytes = "SELECT total(length(geom)) FROM subtrajectories";
    write_usual_tracks();
    SUCCEEDS(JOB "-o full.gpkg && " JOB "-o simplified.gpkg --geometry simplified && " JOB
                 "-o none.gpkg --geometry none");
    ck_assert_double_lt(query_number("simplified.gpkg", bytes), query_number("full.gpkg", bytes));
    ck_assert_double_gt(query_number("simplified.gpkg", bytes), 0);
    ck_assert_double_eq(query_number("none.gpkg", bytes), 0);
}

TEST(one_shapefile_name_gives_the_others)
{
    write_usual_tracks();
    SUCCEEDS(JOB "-o paths.shp && ls paths.shp paths.prj paths.qml paths_subtrajectories.shp "
                 "paths_subtrajectories.qml paths_run.csv");
    SUCCEEDS("driftcover verify paths.shp tracks.csv");
}

TEST(overwriting_a_folder_replaces_only_the_result)
{
    write_usual_tracks();
    SUCCEEDS("mkdir out && echo mine > out/notes.txt && echo mine > out/coast.shp");
    SUCCEEDS(JOB "-o out --format shapefile --max-centers 2");
    FAILS(JOB "-o out/ --format shapefile");
    ASSERT_HAS(last.err, "--overwrite");
    SUCCEEDS(JOB "-o out/ --format shapefile --overwrite");
    SUCCEEDS("cat out/notes.txt out/coast.shp && rm out/coast.shp");
    ck_assert_str_eq(last.out, "mine\nmine\n");
    ck_assert_double_eq(assert_promise("out", 60, 10), 1);
}

static const char *const blocked[][2] = {
    {"cluster - -o old.gpkg", "--overwrite"},
    {"cluster - -o new.gpkg --plot old.svg", "--overwrite"},
    {"cluster - -o missing/out.gpkg", "missing"},
    {"cluster - -o old.gpkg/out.gpkg", "old.gpkg"},
    {"cluster - -o new.gpkg --plot missing/map.svg", "missing"},
    {"cluster - -o new.gpkg --plot map.svg --basemap missing.shp", "missing.shp"},
    {"cluster - -o new.gpkg --centers missing.gpkg", "missing.gpkg"},
    {"cluster - -o locked/out.gpkg", "locked"},
    {"ingest - -o old.nc", "--overwrite"},
    {"simulate -o old.nc", "--overwrite"},
    {"curves - -o old.csv", "--overwrite"},
};

/* The input never comes, so a program that read it first would wait for ever. */
TEST_CASES(what_would_stop_the_writing_is_found_before_the_reading, blocked)
{
    SUCCEEDS("touch old.gpkg old.svg old.nc old.centers.csv && mkdir -m 500 locked");
    if (strstr(blocked[_i][0], "locked") && access("locked", W_OK) == 0)
        SUCCEEDS("rmdir locked && touch locked");
    int ends[2];
    ck_assert_int_eq(pipe(ends), 0);
    char line[256];
    (void)snprintf(line, sizeof line, "exec driftcover %s", blocked[_i][0]);
    ck_assert_int_eq(finish(start(ends[0], line)), 1);
    ASSERT_HAS(last.err, blocked[_i][1]);
    ck_assert_uint_eq(count_entries("."), 5);
}

static const char *const self_destructive[] = {
    "ingest tracks.nc -o tracks.nc",
    "ingest . -o ./tracks.nc",
    "ingest link.nc -o tracks.nc",
    "ingest - -o tracks.nc < tracks.nc",
    "ingest @list -o list",
    "cluster tracks.gpkg -o tracks.gpkg",
    "cluster tracks.svg -o out.gpkg --plot tracks.svg",
    "cluster run.csv -o . --format shapefile",
    "curves curve.csv -o curve.csv",
};

TEST(the_output_is_never_an_input)
{
    SUCCEEDS("driftcover simulate -o tracks.nc --drifters 2 --days 9 && ln -s tracks.nc link.nc && "
             "for name in tracks.gpkg tracks.svg run.csv; do cp tracks.nc $name; done && "
             "echo tracks.nc > list && printf '0 0\\n1 1\\n' > curve.csv && cksum * > ../before");
    for (size_t i = 0; i < DC_COUNT(self_destructive); i++) {
        FAILS("driftcover %s --overwrite", self_destructive[i]);
        ASSERT_HAS(last.err, "input");
        ck_assert_msg(run("cksum * | cmp - ../before") == 0, "%s", self_destructive[i]);
    }
}

static const char *const odd_ids[] = {
    "'); DROP TABLE centers; --",
    "<b>&amp;\"]]>",
    "=1+1",
    "%s%n%d",
    "Tromsø 海",
    "\x1b[31mred",
    "a,b;c\\",
    "007",
    "7",
    "300534061381210",
    "99999999999999999999",
};

TEST(ids_stay_text)
{
    add_wanderers(DC_COUNT(odd_ids), (struct place){-40, 35}, 12, 30);
    for (size_t i = 0; i < DC_COUNT(odd_ids); i++)
        (void)snprintf(fleet.buoys[i].id, sizeof fleet.buoys[i].id, "%s", odd_ids[i]);
    write_fleet("tracks.csv");
    SUCCEEDS(JOB "-o out.gpkg && " JOB "-o out --format shapefile");
    ck_assert_double_eq(assert_promise("out.gpkg", 60, 10), 1);
    ck_assert_double_eq(assert_promise("out", 60, 10), 1);
    SUCCEEDS("driftcover ingest tracks.csv -o tracks.nc && driftcover verify out tracks.nc");

    change_layers("out.gpkg", "DELETE FROM subtrajectories WHERE drifter_id LIKE '%red'");
    FAILS("driftcover verify out.gpkg tracks.csv --json");
    ASSERT_HAS(last.err, "[31mred");
    ASSERT_HAS(reported("faults.0.first"), "\"");
}

TEST(paths_stay_text)
{
    ck_assert_int_eq(setenv("odd", "=a 'b' \"c\" <d>&%s;\x1b[2J\n\xff?mode=ro#x", 1), 0);
    write_usual_tracks();
    SUCCEEDS("mkdir \"$odd\" && mv tracks.csv \"$odd/$odd.csv\" && : > \"$odd/$odd.nc\"");
    SUCCEEDS("driftcover cluster \"$odd\" -o \"$odd.gpkg\" --plot \"$odd.svg\" --skip-bad-files");
    ASSERT_HAS(last.out, "\\x1b[2J\\x0a\\xff");
    SUCCEEDS("driftcover verify \"$odd.gpkg\" \"$odd\" --json");
    ASSERT_HAS(reported("skipped_files.0.path"), "\\\"c\\\" <d>&%s;\\u001b[2J\\u000a");
    SUCCEEDS("driftcover cluster \"$odd\" -o \"$odd.shp\" --skip-bad-files && "
             "driftcover verify \"$odd.shp\" \"$odd\"");
    /* A spreadsheet would run a cell that starts so. */
    FAILS("grep -a -e ',=' -e ',\"=' ./*run.csv");

    SUCCEEDS("mv \"$odd.svg\" map.svg");
    CPLXMLNode *picture = CPLParseXMLFile("map.svg");
    ck_assert_ptr_nonnull(picture);
    CPLDestroyXMLNode(picture);
}

TEST(a_backslash_in_a_netcdf_output_is_named)
{
    FAILS("mkdir 'a\\b' && cd 'a\\b' && driftcover simulate -o out.nc --drifters 2");
    ASSERT_HAS(last.err, "backslash");
    SUCCEEDS("rmdir 'a\\b'");
}

TEST(a_picture_is_drawn_over_a_basemap)
{
    write_usual_tracks();
    write_file("coast.geojson",
               "{\"type\": \"LineString\", \"coordinates\": [[-45, 30], [-41, 36], [-35, 38]]}");
    SUCCEEDS(JOB "-o a.gpkg --plot bare.svg --basemap none && " JOB "-o b.gpkg --plot map.svg "
                 "--basemap coast.geojson && test $(wc -c < map.svg) -gt $(wc -c < bare.svg)");
#ifdef HAVE_CAIRO
    SUCCEEDS(JOB "-o c.gpkg --plot map.png --quiet && head -c 4 map.png | tail -c 3");
    ck_assert_str_eq(last.out, "PNG");
#endif
}

TEST(simulated_drifters_repeat_with_their_seed)
{
    SUCCEEDS("driftcover simulate -o a.nc --drifters 7 --days 10 --step-hours 3 --seed 5 --json");
    long fixes = reported_count("fixes");
    ck_assert_int_eq(fixes, 7L * 81);
    SUCCEEDS("driftcover simulate -o b.nc --drifters 7 --days 10 --step-hours 3 --seed 5 "
             "--threads 3 && driftcover simulate -o c.nc --drifters 7 --days 10 --step-hours 3");
    SUCCEEDS("for name in b c; do driftcover cluster $name.nc -o $name.gpkg -r 20 || exit; done");
    SUCCEEDS("driftcover cluster a.nc -o a.gpkg -r 20 --json");
    ck_assert_int_eq(reported_count("drifters"), 7);
    ck_assert_int_eq(reported_count("fixes"), fixes);
    ck_assert(same_layers("a.gpkg", "b.gpkg") && !same_layers("a.gpkg", "c.gpkg"));
    ck_assert_int_gt(query_count("a.gpkg", "SELECT count(*) FROM run WHERE value LIKE '%simulat%'"),
                     0);
}
