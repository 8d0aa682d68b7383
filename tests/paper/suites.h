#ifndef DC_TESTS_PAPER_SUITES_H
#define DC_TESTS_PAPER_SUITES_H

#include "tests/support/runner.h"

suite_maker good_suite, extremal_suite, candidates_suite, pick_suite, bound_suite, method_suite,
    memory_limit_suite;

#endif
