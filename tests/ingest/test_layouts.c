/* The same tracks read back the same from every layout, and real files give the known counts. */
#include "tests/ingest/fixtures.h"
#include "tests/ingest/random_tracks.h"

#include <inttypes.h>
#include <netcdf.h>
#include <stdio.h>

static const struct tracks shapes[] = {
    {1, 1, 30}, {2, 5, 40}, {3, 12, 12}, {4, 3000, 25}, {5, 2, 70000}, {6, 90, 900},
};

TEST_CASES(every_layout_gives_the_same_tracks, shapes)
{
    struct tracks tracks = shapes[_i];
    size_t fixes = write_tracks_as_csv("plain.csv", tracks);
    const struct outcome *plain = read_well("plain.csv", "");
    ck_assert_uint_eq(plain->summary.fixes, fixes);
    uint64_t digest = plain->digest;
    static const int modes[] = {NC_NETCDF4, NC_CLOBBER};
    for (size_t i = 0; i < LAYOUT_COUNT * DC_COUNT(modes); i++) {
        write_tracks("made.nc", tracks, (enum layout)(i / 2), modes[i % 2]);
        const struct outcome *outcome = read_well("made.nc", "");
        ck_assert_msg(outcome->digest == digest, "layout %zu, mode %zu", i / 2, i % 2);
        ck_assert_uint_eq(outcome->summary.dropped.repeated, 0);
        /* Padding is not counted as dropped. A sole trajectory needs none. */
        if (i / 2 < ORTHOGONAL || (i / 2 >= PADDED && tracks.drifters > 1))
            ck_assert_uint_eq(outcome->summary.dropped.no_position, 0);
    }
    ck_assert_uint_eq(read_well("made.nc", "write=ingested.nc")->digest, digest);
    ck_assert_uint_eq(read_well("ingested.nc", "")->digest, digest);
}

TEST(real_files_give_the_expected_counts)
{
    const char *path = need_sample("expected.csv");
    FILE *file = fopen(path, "r");
    ck_assert_ptr_nonnull(file);
    char line[256];
    ck_assert_ptr_nonnull(fgets(line, sizeof line, file));
    size_t rows = 0;
    for (; fgets(line, sizeof line, file); rows++) {
        char *expected = line + strcspn(line, ",");
        *expected++ = '\0';
        expected[strcspn(expected, "\r\n")] = '\0';
        const struct dc_summary *summary = &read_well(need_sample(line), "")->summary;
        char start[DC_DATE_TEXT_BYTES];
        char end[DC_DATE_TEXT_BYTES];
        char found[256];
        (void)snprintf(found, sizeof found, "%" PRIu64 ",%" PRIu64 ",%s,%s", summary->drifters,
                       summary->fixes, dc_date_format(summary->time_start_s, start),
                       dc_date_format(summary->time_end_s, end));
        ck_assert_str_eq(found, expected);
    }
    ck_assert_uint_gt(rows, 10);
    (void)fclose(file);
}

TEST(real_traps_are_avoided)
{
    ASSERT_CONTAINS(read_well(need_sample("public/bug32.nc"), "")->notes, "'position_time'");
    assert_refused(need_sample("public/EddyParticles.nc"), "", "metres", "Convert");
    assert_refused(need_sample("public/EddyParticles.nc"), "lon-var=lon lat-var=lat",
                   "cannot be degrees", "Convert");
    static const char *const drogued[] = {"layouts/per-drifter-6h", "layouts/per-drifter-v2.00",
                                          "layouts/ragged-v2.01.nc"};
    for (size_t i = 0; i < DC_COUNT(drogued); i++)
        ck_assert_uint_eq(read_well(need_sample(drogued[i]), "drogue=on")->summary.fixes, 4106);
}
