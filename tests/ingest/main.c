#include "tests/ingest/fixtures.h"

int main(void)
{
    suite_maker *const makers[] = {options_suite, inputs_suite,  cleaning_suite, netcdf_suite,
                                   layouts_suite, sharing_suite, faults_suite};
    return run_suites(makers, DC_COUNT(makers));
}
