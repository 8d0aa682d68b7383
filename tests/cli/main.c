#include "base/memory.h"
#include "tests/cli/shell.h"
#include "tests/cli/suites.h"

#include <stdio.h>

int main(void)
{
    static suite_maker *const makers[] = {
        printing_suite, usage_suite,   help_suite,          manners_suite, cover_suite,
        outputs_suite,  inputs_suite,  known_centers_suite, verify_suite,  faults_suite,
        curves_suite,   samples_suite, compatibility_suite,
    };
    if (!shell_prepare()) {
        (void)fputs("Set DRIFTCOVER to the program and srcdir to the source folder.\n", stderr);
        return EXIT_FAILURE;
    }
    return run_suites(makers, DC_COUNT(makers));
}
