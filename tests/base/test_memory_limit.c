#include "base/memory.h"
#include "base/memory_limit.h"
#include "tests/support/runner.h"
#include "tests/support/scratch.h"

#include <math.h>
#include <sys/stat.h>

static double limit_in(const char *list)
{
    return dc_memory_limit_of_cgroups(scratch_write_text("list", list), scratch_path(""));
}

TEST(the_least_limit_of_a_group_and_those_above_it_counts)
{
    static const char *const FOLDERS[] = {"job", "job/step", "memory", "memory/job"};
    for (size_t i = 0; i < DC_COUNT(FOLDERS); i++)
        ck_assert_int_eq(mkdir(scratch_path(FOLDERS[i]), 0700), 0);
    scratch_write_text("job/memory.max", "8589934592\n");
    scratch_write_text("job/step/memory.max", "max\n");
    scratch_write_text("memory/memory.limit_in_bytes", "9223372036854771712\n");
    scratch_write_text("memory/job/memory.limit_in_bytes", "4000\n");
    ck_assert_double_eq(limit_in("0::/job/step\n"), 8589934592);
    ck_assert_double_eq(limit_in("5:cpu:/\n4:memory:/job/task\n0::/\n"), 4000);
    ck_assert(isinf(limit_in("0::/other\n")));
    ck_assert(isinf(dc_memory_limit_of_cgroups(scratch_path("none"), scratch_path(""))));
}
