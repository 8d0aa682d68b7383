#include "base/memory.h"
#include "jobs/verify/job.h"
#include "tests/cli/fleet.h"
#include "tests/cli/layers.h"
#include "tests/cli/reported.h"
#include "tests/cli/shell.h"

BEFORE_EACH(enter_empty_folder)

#define COVER "driftcover cluster tracks.csv -o out.gpkg -r 60 -l 4 "
#define CHECK "driftcover verify out.gpkg tracks.csv "
#define FIRST_ROW(layer) " WHERE rowid = (SELECT min(rowid) FROM " layer ")"

static const struct {
    const char *options, *sql;
    enum dc_fault_kind kind;
} tamperings[] = {
    {"", "UPDATE subtrajectories SET center_id = 3 - center_id WHERE center_id <= 2",
     DC_FAULT_DISTANCE},
    {"", "UPDATE vertices SET center_id = 3 - center_id WHERE center_id <= 2", DC_FAULT_DISTANCE},
    {"",
     "UPDATE centers SET geom = (SELECT geom FROM centers WHERE center_id = 2) WHERE center_id = 1",
     DC_FAULT_GEOMETRY},
    {"", "DELETE FROM subtrajectories WHERE drifter_id = 'b3' AND to_fix = 119", DC_FAULT_GAP},
    {"", "UPDATE run SET value = '40' WHERE key = 'radius_km'", DC_FAULT_DISTANCE},
    {"", "UPDATE run SET value = '1' WHERE key = 'max_edges'", DC_FAULT_EDGES},
    {"", "UPDATE subtrajectories SET center_id = 9999" FIRST_ROW("subtrajectories"),
     DC_FAULT_REFERENCE},
    {"", "UPDATE subtrajectories SET to_fix = 1e9" FIRST_ROW("subtrajectories"),
     DC_FAULT_REFERENCE},
    {"", "UPDATE subtrajectories SET length_km = 1" FIRST_ROW("subtrajectories"), DC_FAULT_FIELD},
    {"--max-centers 3", "DELETE FROM uncovered" FIRST_ROW("uncovered"), DC_FAULT_GAP},
};

TEST_CASES(a_changed_result_is_rejected_with_what_is_wrong, tamperings)
{
    write_usual_tracks();
    SUCCEEDS(COVER "%s", tamperings[_i].options);
    SUCCEEDS(CHECK "--json");
    ck_assert_str_eq(reported("faults.0.kind"), "");
    change_layers("out.gpkg", tamperings[_i].sql);
    FAILS(CHECK "--json");
    ASSERT_HAS(last.err, "out.gpkg");
    ASSERT_HAS(last.err, dc_fault_names[tamperings[_i].kind]);
    ck_assert_int_gt(reported_count("faults.0.count"), 0);
}

TEST(other_inputs_are_rejected)
{
    write_usual_tracks();
    SUCCEEDS(COVER);
    write_buoys("tracks.csv", 0, 11);
    FAILS(CHECK);
    ASSERT_HAS(last.err, "b11");
    ASSERT_LACKS(last.out, "keeps its promise");

    add_wanderers(1, (struct place){0, 0}, 12, 10);
    write_fleet("tracks.csv");
    FAILS(CHECK);
    ASSERT_HAS(last.err, "b12");

    fleet.buoys[5].places[60].lat_deg += 2;
    write_buoys("tracks.csv", 0, 12);
    FAILS(CHECK);
    ASSERT_HAS(last.err, "b5");
}

TEST(what_is_not_a_result_is_refused)
{
    write_usual_tracks();
    SUCCEEDS(COVER "&& head -c 20000 out.gpkg > cut.gpkg");
    FAILS("driftcover verify tracks.csv out.gpkg");
    ASSERT_HAS(last.err, "tracks.csv");
    FAILS("driftcover verify cut.gpkg tracks.csv");
    ASSERT_HAS(last.err, "cut.gpkg");
    FAILS("driftcover verify missing.gpkg tracks.csv");
    ASSERT_HAS(last.err, "missing.gpkg");
}
