#ifndef DC_TESTS_CURVES_SUITES_H
#define DC_TESTS_CURVES_SUITES_H

#include "tests/support/runner.h"

suite_maker read_suite, score_suite, job_suite;

#define ASSERT_FAILS(call, status, words)                                                          \
    do {                                                                                           \
        ck_assert_int_eq(call, status);                                                            \
        ck_assert_msg(strstr(error.message, words), "no \"%s\" in: %s", words, error.message);     \
    } while (0)

#endif
