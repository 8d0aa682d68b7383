/* Child processes and ranks give what one process gives. */
#include "tests/ingest/fixtures.h"
#include "tests/ingest/random_tracks.h"

#include <netcdf.h>
#include <stdio.h>
#include <sys/stat.h>

#define RANKS 3

static struct dc_error error;

/* One file large enough to slice, and many small ones that repeat its drifters, one of them bad. */
static void write_folder(enum layout layout)
{
    ck_assert_int_eq(mkdir(scratch_path("d"), 0700), 0);
    write_tracks("d/large.nc", (struct tracks){1, 300, 1800}, layout, NC_NETCDF4);
    for (uint64_t i = 0; i < 24; i++) {
        char name[32];
        (void)snprintf(name, sizeof name, "d/%02d.nc", (int)i);
        write_tracks(name, (struct tracks){i + 2, 4, 30}, TABLE, NC_CLOBBER);
    }
    scratch_write_text("d/07.nc", "<html>");
    scratch_write_text("d/19.nc", "");
    write_rows("d/odd.csv", "a,0,0,0 a,1,0,95 a,2,0,0");
}

TEST_LOOP(children_give_the_result_and_the_error_of_one_process, 0, 2)
{
    write_folder(_i == 0 ? CONTIGUOUS : ORTHOGONAL_TURNED);
    static struct outcome alone;
    alone = *read_well("d", "skip-bad-files");
    const struct outcome *outcome = read_well("d", "skip-bad-files threads=3");
    ck_assert_uint_eq(outcome->digest, alone.digest);
    ck_assert_uint_eq(outcome->bad_files, 2);
    ck_assert_mem_eq(&outcome->summary.dropped, &alone.summary.dropped, sizeof(struct dc_dropped));
    ck_assert_str_eq(outcome->notes, alone.notes);
    assert_refused("d", "threads=3", "07.nc", "HTML");
}

static void exchange(struct dc_archive **ranks)
{
    struct dc_byte_buffer outgoing[RANKS] = {{0}};
    for (size_t from = 0; from < RANKS; from++) {
        for (size_t to = 0; to < RANKS; to++)
            if (to != from)
                ASSERT_OK(dc_archive_pack_notes(ranks[from], &outgoing[to]));
        ck_assert_uint_gt(dc_archive_drifter_count(ranks[from]), 50);
        for (size_t i = 0; i < dc_archive_drifter_count(ranks[from]); i++) {
            const char *id = dc_archive_drifter_id(ranks[from], i);
            size_t owner = (size_t)id[strlen(id) - 1] % RANKS;
            if (owner != from)
                ASSERT_OK(dc_archive_pack_drifter(ranks[from], i, &outgoing[owner], &error));
        }
    }
    for (size_t to = 0; to < RANKS; to++) {
        ASSERT_OK(dc_archive_unpack(ranks[to], outgoing[to].bytes, outgoing[to].size, &error));
        free(outgoing[to].bytes);
    }
}

TEST(ranks_together_hold_what_one_process_holds)
{
    write_folder(INDEXED);
    const struct outcome *alone = read_well("d", "skip-bad-files");
    const struct dc_input_options options = {.skip_bad_files = true};
    const char *folder = scratch_path("d");
    struct dc_archive *ranks[RANKS];
    for (size_t rank = 0; rank < RANKS; rank++) {
        ASSERT_OK(dc_archive_open(&folder, 1, &options, NULL, &ranks[rank], &error));
        ASSERT_OK(dc_archive_read(ranks[rank], (struct dc_share){rank, RANKS, false}, &error));
    }
    exchange(ranks);
    static struct outcome together;
    for (size_t rank = 0; rank < RANKS; rank++) {
        struct dc_summary summary;
        size_t found = 0;
        ASSERT_OK(dc_archive_seal(ranks[rank], &error));
        ASSERT_OK(dc_archive_summarize(ranks[rank], &summary, &error));
        ck_assert_uint_eq(summary.dropped.no_position, 1);
        ck_assert_int_eq(describe_archive(ranks[rank], &together), DC_OK);
        ck_assert(dc_archive_find(ranks[rank], "a", &found) == (rank == 'a' % RANKS));
        dc_archive_close(ranks[rank]);
    }
    ck_assert_uint_eq(together.digest, alone->digest);
    ck_assert_uint_eq(together.bad_files, RANKS * alone->bad_files);
}

/* Only as a whole does the file show that it is in metres, after its slices have been spooled. */
TEST(a_file_that_is_skipped_after_its_slices_were_read_gives_no_fix)
{
    int file = -1, lat = -1;
    write_tracks("good.nc", (struct tracks){2, 300, 30}, TABLE, NC_CLOBBER);
    write_tracks("metres.nc", (struct tracks){1, 300, 1800}, ORTHOGONAL_TURNED, NC_NETCDF4);
    ck_assert(nc_open(scratch_path("metres.nc"), NC_WRITE, &file) == NC_NOERR &&
              nc_inq_varid(file, "q", &lat) == NC_NOERR &&
              nc_put_att_double(file, lat, "scale_factor", NC_DOUBLE, 1, &(double){3}) ==
                  NC_NOERR &&
              nc_close(file) == NC_NOERR);
    uint64_t digest = read_well("good.nc", "")->digest;
    const struct outcome *outcome = read_well("good.nc metres.nc", "skip-bad-files threads=3");
    ck_assert_uint_eq(outcome->bad_files, 1);
    ck_assert_uint_eq(outcome->digest, digest);
}
