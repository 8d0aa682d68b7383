/* The ways in which real files write tracks and bend the rules, as CDL text. */
#include "tests/ingest/fixtures.h"

#include <sys/stat.h>

#define HOURS "\"hours since 1970-01-01\""
/* Three fixes on the dimension n. The first needs more dimensions or none, and the second more
 * variables or none. */
#define THREE(dimensions, variables, data)                                                         \
    "dimensions: n = 3; " dimensions " variables: float lon(n), lat(n); int time(n); "             \
    "time:units = " HOURS "; " variables                                                           \
    " data: lon = 1, 2, 3; lat = 4, 5, 6; time = 0, 1, 2; " data

#define GLIDER                                                                                     \
    THREE("t = 1; obs = 4;",                                                                       \
          "int glider(t), p(n), rowSize(n), at(obs); float x(obs), y(obs); glider:cf_role = "      \
          "\"trajectory_id\"; p:cf_role = \"profile_id\"; rowSize:sample_dimension = \"obs\"; "    \
          "x:standard_name = \"longitude\"; y:standard_name = \"latitude\"; at:standard_name = "   \
          "\"time\"; at:units = " HOURS ";",                                                       \
          "glider = 7; rowSize = 2, 1, 1; at = 0, 1, 2, 3; x = 1, 1, 2, 3; y = 4, 4, 5, 6;")

static const struct {
    const char *cdl;
    const char *settings;
    const char *hours;
    const char *places; /* or NULL */
} readable[] = {
    {THREE("", "", ""), "", "f: 0 1 2", "1,4 2,5 3,6"},
    {THREE("", ":platform_code = 4401; :id = \"set\";", ""), "", "4401: 0 1 2", NULL},
    {THREE("s = 9;", "char w(s); w:cf_role = \"trajectory_id\"; int id(n);",
           "w = \" B\\351 \"; id = 1, 2, 3;"),
     "", "B\xC3\xA9: 0 1 2", NULL},
    {THREE("", "uint64 id(n);", "id = 9007199254740993, 9007199254740992, _;"), "",
     "9007199254740992: 1; 9007199254740993: 0", NULL},
    {THREE("", "string buoy(n);", "buoy = \"b\", \"a\", \"b\";"), "", "a: 1; b: 0 2", NULL},
    /* Flags, where their meanings are known. */
    {THREE("", "byte lat_qc(n), LONGITUDE_QC(n);", "lat_qc = 4, 1, 1; LONGITUDE_QC = 1, 1, 9;"), "",
     "f: 1", NULL},
    {THREE("", "byte q(n); lat:ancillary_variables = \"r q\";", "q = 4, 3, 9;"), "", "f: 0 1 2",
     NULL},
    {THREE("",
           "byte q(n); lat:ancillary_variables = \"r q\"; q:flag_values = 0b, 1b, 4b; "
           "q:flag_meanings = \"Bad_fix not_bad good\";",
           "q = 4, 0, 1;"),
     "", "f: 0 2", NULL},
    {THREE("",
           "byte q(n); time:ancillary_variables = \"q\"; q:flag_masks = 1b, 2b; q:flag_meanings = "
           "\"gps clock_failed\";",
           "q = 1, 3, 0;"),
     "", "f: 0 2", NULL},
    {THREE("",
           "byte position_qc(n); position_qc:flag_values = 2b, 3b; position_qc:flag_meanings = "
           "\"class_2 class_3\";",
           "position_qc = 3, 3, 2;"),
     "", "f: 0 1 2", NULL},
    {THREE("",
           "byte q(n); lat:ancillary_variables = \"q\"; q:flag_values = 1b, 6b; q:flag_meanings = "
           "\"good spike\";",
           "q = 1, 6, 1;"),
     "", "f: 0 2", NULL},
    /* A glider's fixes are its profiles, unless the user names others. */
    {GLIDER, "", "7: 0 1 2", "1,4 2,5 3,6"},
    {GLIDER, "lon-var=x lat-var=y", "7: 0 1 2 3", NULL},
    {THREE("POSITION = 3;", "char POSITION_QC(POSITION); int NS(n);",
           "POSITION_QC = \"141\"; NS = 7, 8, 9;"),
     "", "f: 0 2", NULL},
    /* An origin that is not in the units. */
    {THREE("", "int t(n); t:units = \"hour\"; t:origin = \"year 1970 month 01 day 02 at 01:00\";",
           "t = 0, 1, 2;"),
     "time-var=t", "f: 25 26 27", NULL},
    {THREE("", "int t(n); t:units = \"hours\"; :time_origin = \"02-JAN-1970 00:00:00\";",
           "t = 0, 1, 2;"),
     "time-var=t", "f: 24 25 26", NULL},
    {THREE("", "int t(n); t:units = \"h\"; t:long_name = \"hours since 1970-01-03\";",
           "t = 0, 1, 2;"),
     "time-var=t", "f: 48 49 50", NULL},
    {THREE("", "int t(n); t:units = \"hours since 1970-01-02 00:00 with standard calendar\";",
           "t = 0, 1, 2;"),
     "time-var=t", "f: 24 25 26", NULL},
    /* Only the times tell which dimension is the drifters'. */
    {"dimensions: a = 3; b = 2; variables: float lon(a, b), lat(a, b); int time(a, b); time:units "
     "= " HOURS "; data: lon = 1, 2, 1, 2, 1, 2; lat = 1, 1, 1, 1, 1, 1; time = 0, 0, 1, 1, 2, 2;",
     "", "f:0: 0 1 2; f:1: 0 1 2", NULL},
    /* Counts by their sum alone, an empty trajectory, and one with no id. */
    {THREE("t = 3;", "int ID(t), WMO(t), k(t);", "ID = 7, 8, _; WMO = 0, 0, 0; k = 2, 0, 1;"), "",
     "7: 0 1; f:2: 2", NULL},
    {THREE("t = 2;", "int rowsize(t);", "rowsize = 1, 2;"), "", "f:0: 0; f:1: 1 2", NULL},
    {THREE("t = 2;", "int ID(t), buoy_index(n);", "ID = 7, 8; buoy_index = 1, 0, 1;"), "",
     "7: 1; 8: 0 2", NULL},
    {THREE("t = 2;", "int ID(t), rowsize(t), ids(n);", "ID = 7, 8; rowsize = 9, 9; ids = 7, 8, 8;"),
     "id-var=ids", "7: 0; 8: 1 2", NULL},
    /* Room at the end that nothing was written to. */
    {"dimensions: n = 4; t = 2; variables: float lon(n), lat(n); int time(n), rowsize(t), id(t); "
     "time:units = " HOURS
     "; data: lon = 1, 2; lat = 1, 2; time = 0, 1; rowsize = 2, _; id = 5, _;",
     "", "5: 0 1", NULL},
    /* NOAA's per-drifter files. */
    {"dimensions: traj = 1; obs = 3; s = 4; variables: char ID(traj, s); ID:cf_role = "
     "\"trajectory_id\"; int rowsize(traj); rowsize:sample_dimension = \"obs\"; float "
     "deploy_lon(traj), lon360(traj, obs), longitude(traj, obs), latitude(traj, obs), "
     "drogue_lost_date(traj); double time(traj, obs); deploy_lon:units = \"degrees_east\"; "
     "longitude:units = \"degrees_east\"; lon360:standard_name = \"longitude\"; "
     "latitude:missing_value = \"-55.f\"; time:units = " HOURS "; time:valid_max = \"90.f\"; "
     "data: ID = \"42\"; rowsize = 3; lon360 = 9, 9, 9; longitude = -1, -2, -3; latitude = 1, -55, "
     "3; time = 100, 101, 102; drogue_lost_date = -1e34;",
     "drogue=on", "42: 100 102", "-1,1 -3,3"},
    /* Copernicus, and Argo's flags as characters. */
    {"dimensions: TIME = 6; LATITUDE = 6; LONGITUDE = 6; POSITION = 6; variables: double "
     "TIME(TIME); float LATITUDE(LATITUDE), LONGITUDE(LONGITUDE); byte POSITION_QC(POSITION); char "
     "TIME_QC(TIME); TIME:units = " HOURS "; data: TIME = 0, 1, 2, 3, 4, 5; LATITUDE = 1, 1, 1, 1, "
     "1, 1; LONGITUDE = 1, 1, 1, 1, 1, 1; POSITION_QC = 0, 3, 9, 8, 1, 2; TIME_QC = \"111141\";",
     "", "f: 0 3 5", NULL},
    {"dimensions: n = 4; variables: short lat(n); byte lon(n); int time(n); lat:scale_factor = "
     "0.01f; lat:valid_range = -9000s, 9000s; lat:missing_value = 7s, 8s; lon:_Unsigned = "
     "\"true\"; "
     "lon:add_offset = 0.5; time:scale_factor = 0.5; time:units = " HOURS "; data: lat = -9000, "
     "9001, 8, 150; lon = -56, 0, 0, 1; time = 0, 1, 2, 3;",
     "", "f: 0 1.5", "-159.5,-90 1.5,1.5"},
    {"dimensions: n = 2; variables: float lon(n), lat(n); int64 time(n); time:calendar = "
     "\"360_day\"; time:units = \"days since 1970-01-01\"; data: lon = 1, 2; lat = 1, 2; time = "
     "30, "
     "-9223372036854775808;",
     "", "f: 744", NULL},
    {"dimensions: n = 2; variables: float lon(n), lat(n); string time(n); data: lon = 1, 2; lat = "
     "1, 2; time = \"1970-01-02\", \"1970-01-02T02:00+01:00\";",
     "", "f: 24 25", NULL},
    /* A nominal position beside the precise ones. */
    {"dimensions: n = 2; variables: float lon, lat, px(n), py(n); int time(n); px:standard_name = "
     "\"longitude\"; py:standard_name = \"latitude\"; time:units = " HOURS "; data: lon = 9; lat = "
     "9; px = 1, 2; py = 3, 4; time = 0, 1;",
     "", "f: 0 1", "1,3 2,4"},
    /* With no ids, the dimensions' names tell which is which. */
    {"dimensions: obs = 2; traj = 2; variables: float lon(obs, traj), lat(obs, traj), time(obs, "
     "traj); time:units = " HOURS "; data: lon = 1, 2, 3, 4; lat = 0, 0, 0, 0; time = 0, 5, 1, 6;",
     "", "f:0: 0 1; f:1: 5 6", NULL},
    {"dimensions: traj = 2; time = 1; variables: float lon(traj, time), lat(traj, time), "
     "time(time); int traj(traj); time:units = " HOURS "; data: lon = 1, 2; lat = 0, 0; time = 5; "
     "traj = 3, 4;",
     "", "3: 5; 4: 5", NULL},
    {"group: a {" THREE("", "", "") "} group: b {" THREE("", ":buoy_id = \"B\";", "") "}", "",
     "B: 0 1 2; f/a: 0 1 2", NULL},
    {THREE("", "float x(n); x:units = \"m\"; lon:units = \"degrees_north\";", ""),
     "lon-var=lat lat-var=lon", "f: 0 1 2", "4,1 5,2 6,3"},
    {THREE("", "lon:units = \"degree_west\"; lat:units = \"degrees_S\";", ""), "", "f: 0 1 2",
     "-1,-4 -2,-5 -3,-6"},
    /* Floats that were written as the edges of the box, and are rounded outwards. */
    {"dimensions: n = 5; variables: float lon(n), lat(n); int time(n); time:units = " HOURS
     "; data: lon = -80.3, 289.7, 280, 280, 280; lat = 1, 1, 0.7, 20.1, 20.10001; time = 0, 1, 2, "
     "3, 4;",
     "bbox=-80.3,0.7,-70.3,20.1", "f: 0 1 2 3", NULL},
    {THREE("", "byte drogue_status(n);", "drogue_status = 1, 0, 0;"), "drogue=off", "f: 1 2", NULL},
};

TEST_CASES(a_form_is_read, readable)
{
    write_cdl("f.nc", "nc4", readable[_i].cdl);
    const struct outcome *outcome = read_well("f.nc", readable[_i].settings);
    ck_assert_str_eq(outcome->hours, readable[_i].hours);
    if (readable[_i].places)
        ck_assert_str_eq(outcome->places, readable[_i].places);
}

#define MAP                                                                                        \
    "dimensions: lon = 2; lat = 2; time = 2; variables: float lon(lon), lat(lat), time(time), "    \
    "sst(time, lat, lon); time:units = " HOURS "; data: lon = 1, 2; lat = 1, 2; time = 0, 1;"

static const struct {
    const char *cdl;
    const char *settings;
    const char *cause;
    const char *remedy;
} faulty[] = {
    {THREE("t = 2;", "int rowsize(t);", "rowsize = 2, 2;"), "", "do not add up", "again"},
    {THREE("t = 2;", "int rowsize(t);", "rowsize = 1, 1;"), "", "do not add up", "again"},
    {THREE("t = 2;", "int rowsize(t);", "rowsize = 4, -1;"), "", "do not add up", "again"},
    {THREE("t = 1;", "int rowsize(t);", "rowsize = 2;"), "", "do not add up", "again"},
    {THREE("t = 2;", "int ID(t);", "ID = 7, 8;"), "", "which fixes are whose", "--id-var"},
    {THREE("t = 2;", "int ID(t), j(t), k(t);", "ID = 7, 8; j = 1, 2; k = 2, 1;"), "",
     "both 'j' and 'k'", "sample_dimension"},
    {THREE("t = 2;", "int i(n); i:instance_dimension = \"t\";", "i = 1, 2, 2;"), "", "the index 2",
     "--id-var"},
    {THREE("", "lon:units = \"degrees_north\";", ""), "", "disagree", "--lon-var"},
    {THREE("", "int id(n), drifter_id(n);", "id = 0, 1, 2; drifter_id = 7, 7, 7;"), "",
     "\"id\" or \"drifter_id\"", "--id-var"},
    {THREE("", "", ""), "lat-var=y", "It has: lon, lat, time", "--lat-var"},
    {THREE("", "int t(n); t:units = \"h\"; t:origin = \"day 1\";", ""), "time-var=t",
     "cannot be read", "since"},
    {THREE("", "lon:scale_factor = 400.;", ""), "", "cannot be degrees", "Convert"},
    {THREE("", "lon:units = \"km\";", ""), "", "not degrees", "Convert"},
    {THREE("", ":parcels_mesh = \"flat\";", ""), "", "metres", "Convert"},
    {THREE("", ":parcels_grid_mesh = \"FlatMesh()\";", ""), "", "metres", "Convert"},
    {THREE("", "lat:scale_factor = 1000.;", ""), "", "cannot be degrees", "Convert"},
    {THREE("", "time:calendar = \"mayan\";", ""), "", "mayan", "--time-var"},
    {THREE("", ":driftcover_format_version = 2;", ""), "", "format version 2", "newer"},
    {THREE("", "", ""), "drogue=on", "no drogue status", "--drogue"},
    {THREE("", "", ""), "lat-var=y", "--lat-var names \"y\"", "no such column or variable"},
    {THREE("t = 2;", "int a(t);", ""), "time-var=a", "dimensions of \"a\"", "--time-var"},
    {THREE("", "", ""), "start=1999-01-01", "none of the 3", "--start"},
    {THREE("s = 5000;", "char id(s);", "id = \"a\";"), "", "limit is 1024", "--id-var"},
    {THREE("s = 300;", "char id(s); id:_FillValue = \"x\";", "id = \"a\";"), "", "limit is 250",
     "--id-var"},
    {MAP, "", "of a map", "--lon-var"},
    {"dimensions: a = 2; b = 3; variables: float lon(a), lat(b);", "", "do not match", "--lat-var"},
    {"dimensions: n = 2; variables: float lon(n), lat(n), a(n), b(n); a:units = " HOURS
     "; b:units = " HOURS ";",
     "", "both \"a\" and \"b\" could be the time", "--time-var"},
    {"dimensions: n = 2; variables: float lon(n), lat(n), time(n); data: time = 1, 2;", "",
     "unknown units", "--time-var"},
    {"dimensions: n = 2; t = 1; variables: float lon(t, n), lat(t, n), start_date(t); "
     "start_date:standard_name = \"time\"; start_date:units = " HOURS ";",
     "", "known as the time", "--time-var"},
    {"dimensions: n = UNLIMITED; variables: float lon(n), lat(n), time(n); time:units = " HOURS ";",
     "", "no valid fix", "Check"},
    {"dimensions: n = 2000000000; variables: float lon(n), lat(n), time(n); lon:_ChunkSizes = 9; "
     "lat:_ChunkSizes = 9; time:_ChunkSizes = 9; time:units = " HOURS ";",
     "", "declares 2000000000 positions", "again"},
};

TEST_CASES(a_fault_is_named_with_its_file_and_remedy, faulty)
{
    write_cdl("f.nc", "nc4", faulty[_i].cdl);
    assert_refused("f.nc", faulty[_i].settings, faulty[_i].cause, faulty[_i].remedy);
    ASSERT_CONTAINS(try_reading("f.nc", faulty[_i].settings)->error.message, "f.nc");
}

TEST(a_map_in_a_folder_is_passed_over)
{
    ck_assert_int_eq(mkdir(scratch_path("d"), 0700), 0);
    write_cdl("d/sst.nc", "nc3", MAP);
    write_cdl("d/f.nc", "nc3", THREE("", "", ""));
    ASSERT_CONTAINS(read_well("d", "")->notes, "sst.nc");
}

/* Lost in the middle, attached, uncertain, lost at the last fix, and that to a float's precision.
 */
TEST(drogue_status_follows_the_date_and_survives_ingesting)
{
    write_cdl("f.nc", "nc4",
              "dimensions: t = 5; n = 3; variables: int id(t); float lon(t, n), lat(t, n), "
              "drogue_lost_date(t); double time(t, n); lon:_FillValue = 1.f; time:units = " HOURS
              "; drogue_lost_date:units = " HOURS "; :acknowledgement = \"Cite\\nus.\"; "
              "data: id = 1, 2, 3, 4, 5; drogue_lost_date = 2, _, 0, 3, 400002; "
              "lon = 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0; "
              "lat = 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0; "
              "time = 1, 2, 3, 1, 2, 3, 1, 2, 3, 1, 2, 3, 400000, 400001, 400002.01;");
    write_cdl("g.nc", "nc3", THREE("", ":citation = \"Also them.\";", ""));
    read_well("f.nc g.nc", "write=both.nc");
    ck_assert_str_eq(read_well("both.nc", "")->citations, "Also them.\nCite us.\n");
    static const char *const files[] = {"f.nc", "both.nc"};
    for (size_t i = 0; i < DC_COUNT(files); i++) {
        ck_assert_str_eq(read_well(files[i], "drogue=on")->hours,
                         "1: 1; 2: 1 2 3; 4: 1 2 3; 5: 400000 400001 400002");
        ck_assert_str_eq(read_well(files[i], "drogue=off")->hours, "1: 2 3");
    }
}

TEST_LOOP(a_classic_file_cut_anywhere_is_refused, 0, 6)
{
    static const char *const kinds[] = {"nc3", "nc6", "nc5"};
    write_cdl("whole.nc", kinds[_i % 3],
              _i < 3 ? THREE("", ":title = \"odd\";", "")
                     : "dimensions: n = UNLIMITED; variables: short lon(n), lat(n); int time(n); "
                       "time:units = " HOURS
                       "; data: lon = 1, 2, 3; lat = 4, 5, 6; time = 0, 1, 2;");
    ck_assert_str_eq(read_well("whole.nc", "")->places, "1,4 2,5 3,6");
    size_t size = 0;
    unsigned char *bytes = read_bytes("whole.nc", &size);
    for (size_t kept = 4; kept < size; kept++) {
        scratch_write("cut.nc", bytes, kept);
        assert_refused("cut.nc", "", "cut.nc is truncated", "again");
    }
    free(bytes);
}
