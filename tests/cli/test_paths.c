/* Paths that the libraries would misread. */
#include "tests/cli/reported.h"
#include "tests/cli/shell.h"

BEFORE_EACH(enter_empty_folder)

/* A file under 1 MiB is read from memory, so this one is larger. */
TEST(a_backslash_is_no_slash_in_a_netcdf_input)
{
    SUCCEEDS(
        "mkdir a 't\\mp' && driftcover simulate -o a/b.nc --drifters 2 --days 10 && "
        "driftcover simulate -o large.nc --drifters 300 --days 400 && mv large.nc 'a\\b.nc' && "
        "test $(wc -c < 'a\\b.nc') -gt 1048576");
    SUCCEEDS("driftcover info 'a\\b.nc' --json");
    ck_assert_int_eq(reported_count("drifters"), 300);
    SUCCEEDS("cat 'a\\b.nc' | driftcover info - --tmpdir 't\\mp' --json");
    ck_assert_int_eq(reported_count("drifters"), 300);
}

TEST(a_backslash_in_a_netcdf_output_is_named)
{
    FAILS("mkdir 'a\\b' && cd 'a\\b' && driftcover simulate -o out.nc --drifters 2");
    ASSERT_HAS(last.err, "backslash");
    SUCCEEDS("rmdir 'a\\b'");
}
