#include "base/memory.h"
#include "tests/paper/suites.h"

int main(void)
{
    suite_maker *const suites[] = {good_suite,  extremal_suite, candidates_suite,  pick_suite,
                                   bound_suite, method_suite,   memory_limit_suite};
    return run_suites(suites, DC_COUNT(suites));
}
