/* Usage: test_FOLDER [SUITE]
 * Runs all suites, or the one whose file's path ends in SUITE, and reports in the form that
 * tests/support/driver reads. CK_RUN_SUITE=usage also picks test_usage.c. */
#include "tests/support/runner.h"

#include "tests/support/scratch.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

/* Check knows no skips, so a skip is a failure whose message starts with this. */
#define SKIPPED "skipped: "

static struct {
    const char *file;
    void (*add_tests)(TCase *);
    char name[64];
} suites[256];
static size_t suite_count;

void register_suite(const char *file, void (*add_tests)(TCase *))
{
    if (suite_count == DC_COUNT(suites) ||
        sscanf(strrchr(file, '/'), "/test_%63[^.]", suites[suite_count].name) != 1)
        abort();
    suites[suite_count].file = file;
    suites[suite_count++].add_tests = add_tests;
}

void skip_test(const char *format, ...)
{
    char reason[1024];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(reason, sizeof reason, format, arguments);
    va_end(arguments);
    scratch_remove();
    ck_abort_msg(SKIPPED "%s", reason);
    abort();
}

void need_tool(const char *name)
{
    for (const char *folder = getenv("PATH"); folder && *folder; folder += *folder == ':') {
        char path[4096];
        size_t length = strcspn(folder, ":");
        (void)snprintf(path, sizeof path, "%.*s/%s", (int)length, folder, name);
        if (access(path, X_OK) == 0)
            return;
        folder += length;
    }
    skip_test("%s is missing", name);
}

const char *need_sample(const char *name)
{
    static char path[4096];
    const char *folder = getenv("DRIFTCOVER_TEST_DATA");
    (void)snprintf(path, sizeof path, "%s/%s", folder ? folder : "../shared/data", name);
    if (access(path, R_OK) != 0)
        skip_test("no sample %s (set DRIFTCOVER_TEST_DATA)", name);
    return path;
}

static bool ends_with(const char *text, const char *end)
{
    return strlen(text) >= strlen(end) && strcmp(text + strlen(text) - strlen(end), end) == 0;
}

/* Returns whether all is well. */
static bool report(SRunner *runner)
{
    int count = srunner_ntests_run(runner), failed = srunner_ntests_failed(runner), skipped = 0;
    TestResult **results = srunner_results(runner);
    for (int i = 0; i < count; i++) {
        const char *message = tr_msg(results[i]);
        if (strncmp(message, SKIPPED, strlen(SKIPPED)) == 0) {
            (void)puts(message);
            skipped++;
        }
    }
    free(results);
    if (failed > skipped)
        srunner_print(runner, CK_NORMAL);
    (void)printf("%d passed, %d failed, %d skipped\n", count - failed, failed - skipped, skipped);
    return count > 0 && failed == skipped;
}

int main(int argc, char **argv)
{
    SRunner *runner = srunner_create(NULL);
    for (size_t i = 0; i < suite_count; i++) {
        if (argc > 1 && !ends_with(suites[i].file, argv[1]))
            continue;
        Suite *suite = suite_create(suites[i].name);
        TCase *tests = tcase_create(suites[i].name);
        /* A loaded machine under sanitizers meets this. */
        tcase_set_timeout(tests, 600);
        suites[i].add_tests(tests);
        suite_add_tcase(suite, tests);
        srunner_add_suite(runner, suite);
    }
    srunner_run_all(runner, CK_SILENT);
    bool ok = report(runner);
    srunner_free(runner);
    return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
