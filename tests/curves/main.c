#include "base/memory.h"
#include "tests/curves/suites.h"

int main(void)
{
    suite_maker *const suites[] = {read_suite, score_suite, job_suite};
    return run_suites(suites, DC_COUNT(suites));
}
