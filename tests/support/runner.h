#ifndef DC_TESTS_RUNNER_H
#define DC_TESTS_RUNNER_H

#include "base/status.h"

#include <check.h>
#include <stddef.h>

typedef Suite *suite_maker(void);

/* The body of a test program's main. */
int run_suites(suite_maker *const *makers, size_t count);

/* A suite of one case with a time limit that a loaded machine under sanitizers meets. */
Suite *make_suite(const char *name, TCase **tests);

/* The path of a file of the real test data, valid until the next call. NULL, after saying that
 * the test is skipped, if there is none. */
const char *test_data_path(const char *name);

/* For calls that fill `struct dc_error error`. */
#define ASSERT_OK(call)                                                                            \
    do {                                                                                           \
        enum dc_status asserted_ = (call);                                                         \
        ck_assert_msg(asserted_ == DC_OK, "%s: %s", #call, error.message);                         \
    } while (0)

#endif
