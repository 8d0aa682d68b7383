#ifndef DC_TESTS_TEXT_SUITES_H
#define DC_TESTS_TEXT_SUITES_H

#include "tests/support/runner.h"

suite_maker date_suite, time_units_suite, number_suite, lines_suite, table_suite, faults_suite,
    buoydata_suite, simulate_suite;

#define ADD_CASES(tests, test, cases) tcase_add_loop_test((tests), test, 0, (int)DC_COUNT(cases))

#define ASSERT_CONTAINS(text, part)                                                                \
    ck_assert_msg(strstr((text), (part)) != NULL, "\"%s\" is not in \"%s\"", (part), (text))

#endif
