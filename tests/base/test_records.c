#include "base/memory.h"
#include "base/records.h"
#include "tests/support/runner.h"
#include "tests/support/scratch.h"

#include <signal.h>
#include <string.h>
#include <sys/resource.h>

static struct dc_error error;

/* Record n has n % 7 words, each n. */
static enum dc_status fill(const struct dc_records *records)
{
    for (size_t record = 0; record < records->count; record++) {
        int thread = (int)(record / 5 % 3);
        for (size_t word = 0; word < record % 7; word++)
            ck_assert(dc_pack_size(dc_records_draft(records, thread), record) == DC_OK);
        DC_TRY(dc_records_put(records, record, thread, &error));
    }
    return DC_OK;
}

TEST_LOOP(records_come_back_from_memory_or_from_files_that_have_no_name, 0, 3)
{
    const size_t held_bytes[] = {0, 1000, SIZE_MAX};
    struct dc_records records;
    struct dc_storage storage = {scratch_path(""), held_bytes[_i]};
    ASSERT_OK(dc_records_create(&records, 500, 3, storage));
    ASSERT_OK(fill(&records));
    ck_assert_uint_eq(count_entries(scratch_path("")), 0);
    for (size_t record = records.count; record-- > 0;) {
        struct dc_byte_view rest;
        ASSERT_OK(dc_records_get(&records, record, (int)(record % 3), &rest, &error));
        ck_assert_uint_eq(rest.size, 8 * (record % 7));
        while (rest.size > 0)
            ck_assert_uint_eq(dc_unpack_size(&rest), record);
    }
    dc_records_free(&records);
}

TEST(a_full_folder_tells_the_space_that_is_needed)
{
    struct dc_records records;
    struct dc_storage storage = {scratch_path(""), 1 << 20};
    ASSERT_OK(dc_records_create(&records, 200000, 3, storage));
    struct rlimit before;
    ck_assert(getrlimit(RLIMIT_FSIZE, &before) == 0 && signal(SIGXFSZ, SIG_IGN) != SIG_ERR);
    enum dc_status status = DC_OK;
    /* Check writes to a file at each assertion, so there is none while the limit holds. */
    if (setrlimit(RLIMIT_FSIZE, &(struct rlimit){500000, before.rlim_max}) == 0)
        for (size_t record = 0; status == DC_OK && record < records.count; record++)
            status = dc_pack(dc_records_draft(&records, (int)(record % 3)),
                             "twenty-three bytes here", 24) == DC_OK
                         ? dc_records_put(&records, record, (int)(record % 3), &error)
                         : DC_ERROR_MEMORY;
    ck_assert_int_eq(setrlimit(RLIMIT_FSIZE, &before), 0);
    ck_assert_int_eq(status, DC_ERROR_OUTPUT);
    ck_assert_ptr_nonnull(strstr(error.message, "is full"));
    ck_assert_ptr_nonnull(strstr(error.message, "about 5 MB"));
    dc_records_free(&records);
}
