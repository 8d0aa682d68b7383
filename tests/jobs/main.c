#include "base/memory.h"
#include "tests/jobs/suites.h"

int main(void)
{
    suite_maker *const makers[] = {radius_suite,  comm_suite,   tracing_suite,
                                   cluster_suite, verify_suite, ranks_suite};
    return run_suites(makers, DC_COUNT(makers));
}
