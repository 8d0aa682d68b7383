#ifndef DC_TESTS_CLI_SUITES_H
#define DC_TESTS_CLI_SUITES_H

#include "tests/support/runner.h"

suite_maker compatibility_suite, cover_suite, curves_suite, faults_suite, help_suite, inputs_suite,
    known_centers_suite, manners_suite, outputs_suite, printing_suite, samples_suite, usage_suite,
    verify_suite;

#endif
