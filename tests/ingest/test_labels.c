/* The labels of rows, as they move between memory and their temporary file. */
#include "base/random.h"
#include "ingest/rows.h"
#include "tests/ingest/fixtures.h"

#include <netcdf.h>
#include <stdio.h>

static struct dc_error error;

TEST_LOOP(each_row_keeps_its_lowest_label_with_any_number_of_slots, 1, 5)
{
    enum {
        ROWS = 20000
    };
    static int32_t plain[ROWS];
    struct dc_row_labels labels;
    struct dc_random random = {7};
    uint64_t labelled = 0;
    ASSERT_OK(dc_row_labels_create(&labels, scratch_path(""), (size_t)(_i * _i * _i)));
    for (int i = 0; i < ROWS; i++) {
        /* The rows at the end are never labelled, so the file ends before them. */
        uint32_t row = dc_random_below(&random, ROWS - 3000);
        int32_t label = 1 + (int32_t)dc_random_below(&random, 1000);
        labelled += plain[row] == 0;
        plain[row] = plain[row] == 0 ? label : DC_MIN(plain[row], label);
        ASSERT_OK(dc_row_labels_offer(&labels, row, label, &error));
    }
    ck_assert_uint_eq(labels.labelled, labelled);
    for (uint64_t row = 0; row < ROWS; row++) {
        int32_t label = -1;
        ASSERT_OK(dc_row_labels_get(&labels, row, &label, &error));
        ck_assert_int_eq(label, plain[row]);
    }
    dc_row_labels_free(&labels);
}

/* Each has more rows than are written at once: along one dimension, in long lines, in short ones.
 */
static const char *const SHAPES[] = {"a = 1; b = 2500000;", "a = 2; b = 1250000;",
                                     "a = 25000; b = 100;"};

TEST_CASES(a_large_array_of_labels_is_written_whole, SHAPES)
{
    enum {
        ROWS = 2500000,
        STEP = 997
    };
    static int32_t written[ROWS];
    char cdl[256];
    (void)snprintf(cdl, sizeof cdl,
                   "dimensions: %s variables: float lon(a, b), lat(a, b), time(a, b); time:units = "
                   "\"days since 2000-01-01\";",
                   SHAPES[_i]);
    write_cdl("in.nc", "nc4", cdl);
    struct dc_archive *archive = NULL;
    struct dc_row_labels labels;
    const struct dc_input_options options = {0};
    ASSERT_OK(dc_archive_open((const char *[]){scratch_path("in.nc")}, 1, &options, NULL, &archive,
                              &error));
    ASSERT_OK(dc_row_labels_create(&labels, scratch_path(""), 3));
    for (int32_t row = 0; row < ROWS; row += STEP)
        ASSERT_OK(dc_row_labels_offer(&labels, (uint64_t)row, row + 1, &error));
    ASSERT_OK(dc_archive_write_labels(archive, &labels, scratch_path("out.nc"), "out.nc", &error));
    int file = -1;
    ck_assert(nc_open(scratch_path("out.nc"), NC_NOWRITE, &file) == NC_NOERR &&
              nc_get_var(file, 0, written) == NC_NOERR && nc_close(file) == NC_NOERR);
    for (int32_t row = 0; row < ROWS; row++)
        ck_assert_int_eq(written[row], row % STEP == 0 ? row + 1 : 0);
    dc_row_labels_free(&labels);
    dc_archive_close(archive);
}
