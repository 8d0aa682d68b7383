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

/* A test registers itself where it is written, and the tests of a file run in their order:
 *     TEST(name) { ... }                  runs once;
 *     TEST_LOOP(name, from, to) { ... }   runs for each `_i` with from <= _i < to;
 *     TEST_CASES(name, table) { ... }     runs for each index `_i` of an array.
 * Each run has a process of its own. */
#define TEST(name) TEST_LOOP(name, 0, 1)
#define TEST_CASES(name, table) TEST_LOOP(name, 0, DC_COUNT(table))
#define TEST_LOOP(name, from, to)                                                                  \
    static void name(int _i);                                                                      \
    __attribute__((constructor)) static void register_##name(void)                                 \
    {                                                                                              \
        register_test((TTest){#name, name, __FILE__, __LINE__}, (int)(from), (int)(to));           \
    }                                                                                              \
    static void name(int _i __attribute__((unused)))

/* Calls the function at the start of each run of each test in this file. */
#define BEFORE_EACH(function)                                                                      \
    __attribute__((constructor)) static void register_this_fixture(void)                           \
    {                                                                                              \
        register_fixture(__FILE__, function);                                                      \
    }

void register_test(TTest test, int from, int to);
void register_fixture(const char *file, void (*prepare)(void));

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
        ck_assert_msg(asserted_ == DC_OK, "%s: %s", #call, dc_error_text(asserted_, &error));      \
    } while (0)

#define ASSERT_FAILS(call, status, words)                                                          \
    do {                                                                                           \
        ck_assert_int_eq((call), (status));                                                        \
        ASSERT_CONTAINS(error.message, (words));                                                   \
    } while (0)

#endif
