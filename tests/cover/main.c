#include "tests/cover/fixtures.h"

int main(void)
{
    suite_maker *const makers[] = {kernel_suite, sets_suite,  sweep_suite,  simplify_suite,
                                   search_suite, cover_suite, partial_suite};
    return run_suites(makers, DC_COUNT(makers));
}
