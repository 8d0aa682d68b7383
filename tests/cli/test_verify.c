#include "jobs/verify/job.h"
#include "tests/cli/fleet.h"
#include "tests/cli/layers.h"
#include "tests/cli/reported.h"
#include "tests/cli/shell.h"

BEFORE_EACH(enter_empty_folder)

#define COVER "driftcover cluster tracks.csv -o out.gpkg -r 60 -l 4 "
#define CHECK "driftcover verify out.gpkg tracks.csv "

/* tests/jobs/test_verify.c has every kind of fault, and many more changes. */
TEST(a_changed_result_is_rejected_with_what_is_wrong)
{
    write_usual_tracks();
    SUCCEEDS(COVER);
    SUCCEEDS(CHECK "--json");
    ck_assert_str_eq(reported("faults.0.kind"), "");
    change_layers("out.gpkg", "UPDATE run SET value = '1' WHERE key = 'max_edges'");
    FAILS(CHECK "--json");
    ASSERT_HAS(last.err, "out.gpkg");
    ASSERT_HAS(last.err, dc_fault_names[DC_FAULT_EDGES]);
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
