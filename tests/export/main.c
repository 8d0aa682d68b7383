#include "base/memory.h"
#include "tests/export/suites.h"

int main(void)
{
    suite_maker *const suites[] = {staging_suite, projection_suite,    drawing_suite,
                                   result_suite,  result_faults_suite, given_centers_suite,
                                   frame_suite,   plot_suite};
    return run_suites(suites, DC_COUNT(suites));
}
