#include "tests/ingest/fixtures.h"

#include <string.h>

#define REST " 25.473 999.999 999.999 999.999 0.25315E-04 0.33929E-04 0.45179E-02"

TEST(rows_give_their_ids_times_and_positions)
{
    const char *text = "id mm dd yy\n"
                       " 12    2 29.250 1988    -1.320   274.848" REST "\n"
                       "300234060090920 12 31.042 2023 60.000 0.500" REST "\n"
                       " 12    3  1.000 1988   999.999   999.999" REST "\n"
                       " 12    2 30.000 1988     1.000     2.000" REST "\n"
                       " 12    3  1.750 1988     1.000   180.500" REST;
    const struct outcome *outcome = try_reading(scratch_append_gzip("buoydata.dat.gz", text), NULL);
    ck_assert_msg(outcome->status == DC_OK, "%s", outcome->error.message);
    ck_assert_str_eq(outcome->fixes, "12 1988-02-29T06:00:00Z -85.152 -1.32\n"
                                     "12 1988-03-01T18:00:00Z -179.5 1\n"
                                     "300234060090920 2023-12-31T01:00:00Z 0.5 60\n");
    ck_assert_uint_eq(outcome->summary.dropped.no_position, 1);
    ck_assert_uint_eq(outcome->summary.dropped.no_time, 1);
}

TEST(raw_files_keep_their_seconds_and_may_have_garbled_dates)
{
    const struct outcome *outcome =
        read_text("12 3 8.50035 2010 1.5 2.5 3 3 8.5 2010 0 25 12 0 0 0\n"
                  "12 ** 8.60035 2010 1.5 2.5 3 3 8.5 2010 0 25 12 0 0 0\n",
                  NULL);
    ck_assert_uint_eq(outcome->summary.dropped.no_time, 1);
    ASSERT_CONTAINS(outcome->notes, "line 2: \"**\" in the column \"month\"");
    ck_assert_str_eq(outcome->fixes, "12 2010-03-08T12:00:30Z 2.5 1.5\n");
}

TEST(noaas_sample_is_the_same_as_a_table)
{
    const char *path = need_sample("layouts/erddap.csv");
    /* One has longitudes up to 360, and wrapping those changes their last bits. */
    uint64_t hash = try_reading(path, NULL)->rounded_digest;
    const struct outcome *outcome =
        try_reading(need_sample("public/buoydata_1_5000_test.dat"), NULL);
    ck_assert_uint_eq(outcome->summary.drifters, 3);
    ck_assert_uint_eq(outcome->summary.fixes, 4182);
    ck_assert_uint_eq(outcome->rounded_digest, hash);
}
