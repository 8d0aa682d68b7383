#include "base/memory.h"
#include "tests/text/suites.h"

int main(void)
{
    suite_maker *const makers[] = {date_suite,  time_units_suite, number_suite,   lines_suite,
                                   table_suite, faults_suite,     buoydata_suite, simulate_suite};
    return run_suites(makers, DC_COUNT(makers));
}
