#include "base/memory.h"
#include "tests/cli/fleet.h"
#include "tests/cli/reported.h"
#include "tests/cli/shell.h"
#include "tests/support/scratch.h"

BEFORE_EACH(enter_empty_folder)

#define JOB "cluster tracks.csv -o out.gpkg "

static const struct {
    const char *line, *culprit, *remedy;
} mistakes[] = {
    {"", "no command", "driftcover cluster"},
    {"clutser tracks.csv", "clutser", "Did you mean cluster?"},
    {"tracks.csv", "tracks.csv", "driftcover cluster"},
    {"-r 300 cluster", "-r", "command first"},
    {"cluster tracks.csv", "no output", "-o OUTPUT"},
    {"cluster -o out.gpkg", "no input", "INPUT"},
    {"cluster tracks.csv -o out.txt", "out.txt", ".gpkg"},
    {"cluster tracks.csv -o -", "standard output", "Name a file"},
    {"cluster tracks.csv -o --overwrite", "--output has no value", "OUTPUT"},
    {"cluster tracks.csv -o ''", "--output has no value", "OUTPUT"},
    {"verify out.gpkg", "no input", "RESULT INPUT"},
    {"simulate tracks.csv -o out.nc", "tracks.csv", "-o TRACKS.nc"},
    {"simulate -o out.nc --drifters 0", "--drifters", "from 1"},
    {"info tracks.csv --radius 3", "--radius", "of cluster"},
    {JOB "--raduis 300", "--raduis", "Did you mean --radius?"},
    {JOB "--rad 300", "--rad", "Did you mean --radius?"},
    {JOB "--max_edges=3", "--max_edges", "Did you mean --max-edges?"},
    {JOB "--centres a.gpkg", "--centres", "Did you mean --centers?"},
    {JOB "-overwrite", "-overwrite", "Did you mean --overwrite?"},
    {JOB "--frobnicate", "--frobnicate", "cluster --help"},
    {JOB "-x", "-x", "cluster --help"},
    {JOB "--bound=yes", "--bound", "no value"},
    {JOB "-r", "--radius", "--radius KM"},
    {JOB "-r 300km", "'300km'", "no unit"},
    {JOB "-r 1,5", "'1,5'", "0.5"},
    {JOB "-r nan", "--radius", "not a number"},
    {JOB "-r 1e999", "--radius", "not a number"},
    {JOB "-r 0", "--radius", "above 0"},
    {JOB "-r -5", "--radius", "above 0"},
    {JOB "-l 2.5", "--max-edges", "whole number"},
    {JOB "-l -1", "--max-edges", "whole number"},
    {JOB "--seed 18446744073709551616", "--seed", "whole number"},
    {JOB "--threads 0", "--threads", "from 1 to 1024"},
    {JOB "--coverage 90", "--coverage", "0.9"},
    {JOB "--effort bset", "--effort", "Did you mean best?"},
    {JOB "--format kml", "--format", "gpkg|shapefile"},
    {JOB "--delta-simp 10", "--delta-simp", "--delta-free"},
    {JOB "-r 30 --delta-simp 10 --delta-free 10", "--delta-simp", "radius"},
    {JOB "-r 30 --delta-simp 40", "--delta-simp", "radius"},
    {JOB "--gain intervals", "--gain", "--method paper"},
    {JOB "--match-only", "--match-only", "--centers"},
    {JOB "--basemap coast.shp", "--basemap", "--plot"},
    {JOB "--plot map.jpg", "map.jpg", ".svg"},
    {JOB "--crs EPSG:4326", "EPSG:4326", "projected"},
    {JOB "--bbox 1,2,3", "--bbox", "1,2,3"},
    {JOB "--months 13", "--months", "12"},
    {JOB "--start 2021-01-01 --end 2020-01-01", "--start", "--end"},
};

TEST_CASES(a_mistake_is_named_with_its_remedy, mistakes)
{
    add_straight(NULL, (struct place){0, 0}, (struct place){1, 0}, 5);
    write_fleet("tracks.csv");
    IS_WRONG_USAGE("driftcover %s", mistakes[_i].line);
    ASSERT_HAS(last.err, mistakes[_i].culprit);
    ASSERT_HAS(last.err, mistakes[_i].remedy);
    ASSERT_LACKS(last.err, " s] ");
    ck_assert_str_eq(last.out, "");
    ck_assert_uint_eq(count_entries("."), 1);
}

TEST(options_come_anywhere_and_in_every_form)
{
    write_usual_tracks();
    SUCCEEDS("mv tracks.csv ./--json");
    SUCCEEDS("driftcover cluster -r 1 -r70 --max-edges=3 --bbox -80,0,0,70 --output out.gpkg "
             "--json -- --json");
    ck_assert_double_eq(reported_number("radius_km"), 70);
    ck_assert_int_eq(reported_count("max_edges"), 3);
    ck_assert_int_eq(reported_count("drifters"), 12);
}

TEST(an_unknown_kernel_is_refused)
{
    write_usual_tracks();
    IS_WRONG_USAGE("DRIFTCOVER_KERNEL=sse driftcover " JOB);
    ASSERT_HAS(last.err, "DRIFTCOVER_KERNEL");
}
