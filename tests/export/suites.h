#ifndef DC_TESTS_EXPORT_SUITES_H
#define DC_TESTS_EXPORT_SUITES_H

#include "tests/support/runner.h"

suite_maker staging_suite, projection_suite, drawing_suite, result_suite, result_faults_suite,
    given_centers_suite, frame_suite, plot_suite;

#endif
