/* What every C test uses. runner.c has the main of each test program. */
#ifndef DC_TESTS_RUNNER_H
#define DC_TESTS_RUNNER_H

#include "base/memory.h"
#include "base/status.h"

#include <check.h>
#include <string.h>

/* Check writes the place of each passed assertion to a file, which is most of the time of a test
 * with many. Without that, a crash is still reported with the name of its test. */
#define _mark_point(file, line) ((void)0)

/* Each test_*.c ends with
 *     TEST_SUITE(TCase *tests) { tcase_add_test(tests, ...); }
 * which makes it a suite of the program that it is linked into. */
#define TEST_SUITE                                                                                 \
    static void add_tests(TCase *tests);                                                           \
    __attribute__((constructor)) static void register_this_suite(void)                             \
    {                                                                                              \
        register_suite(__FILE__, add_tests);                                                       \
    }                                                                                              \
    static void add_tests

void register_suite(const char *file, void (*add_tests)(TCase *));

#define ADD_CASES(tests, test, cases) tcase_add_loop_test((tests), test, 0, (int)DC_COUNT(cases))

/* Ends the test as skipped. CI counts that as a failure, unless the reason starts with
 * "no sample", "this build" or "this machine". */
_Noreturn void skip_test(const char *format, ...) DC_PRINTF(1, 2);

/* Skips the test if the program is not on PATH. */
void need_tool(const char *name);

/* The path of a file of the real test data, valid until the next call. Skips the test if it is
 * not there. */
const char *need_sample(const char *name);

#define ASSERT_CONTAINS(text, part)                                                                \
    ck_assert_msg(strstr((text), (part)) != NULL, "\"%s\" is not in \"%s\"", (part), (text))

/* These two are for calls that fill `struct dc_error error`. */
#define ASSERT_OK(call)                                                                            \
    do {                                                                                           \
        enum dc_status asserted_ = (call);                                                         \
        ck_assert_msg(asserted_ == DC_OK, "%s: %s", #call, error.message);                         \
    } while (0)

#define ASSERT_FAILS(call, status, words)                                                          \
    do {                                                                                           \
        ck_assert_int_eq((call), (status));                                                        \
        ASSERT_CONTAINS(error.message, (words));                                                   \
    } while (0)

#endif
