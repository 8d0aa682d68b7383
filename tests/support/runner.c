/* Usage: test_core [FILE], test_program [FILE]
 * Runs all tests, or those of the file whose path ends in FILE, and reports in the form that
 * tests/support/driver reads. CK_RUN_CASE=NAME picks one test. */
#include "tests/support/runner.h"

#include "tests/support/scratch.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/times.h>
#include <unistd.h>

/* Check knows no skips, so a skip is a failure whose message starts with this. */
#define SKIPPED "skipped: "

static struct entry {
    TTest test;
    int from, to;
} tests[4096];
static size_t test_count;

static struct fixture {
    const char *file;
    void (*prepare)(void);
} fixtures[256];
static size_t fixture_count;

void register_test(TTest test, int from, int to)
{
    /* A loop that never runs would pass in silence. */
    if (test_count == DC_COUNT(tests) || from >= to)
        abort();
    tests[test_count++] = (struct entry){test, from, to};
}

void register_fixture(const char *file, void (*prepare)(void))
{
    if (fixture_count == DC_COUNT(fixtures))
        abort();
    fixtures[fixture_count++] = (struct fixture){file, prepare};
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

static int compare_places(const void *left, const void *right)
{
    const struct entry *a = left, *b = right;
    int order = strcmp(a->test.file, b->test.file);
    return order != 0 ? order : a->test.line - b->test.line;
}

/* That of the processes that have ended, and of the programs that they ran. */
static double processor_seconds(void)
{
    struct tms used;
    (void)times(&used);
    return (double)(used.tms_cutime + used.tms_cstime) / (double)sysconf(_SC_CLK_TCK);
}

static SRunner *make_runner(const struct entry *entry)
{
    TCase *runs = tcase_create(entry->test.name);
    /* A loaded machine under sanitizers meets this. */
    tcase_set_timeout(runs, 600);
    for (size_t i = 0; i < fixture_count; i++)
        if (strcmp(fixtures[i].file, entry->test.file) == 0)
            tcase_add_checked_fixture(runs, fixtures[i].prepare, NULL);
    tcase_add_loop_test(runs, &entry->test, entry->from, entry->to);
    Suite *suite = suite_create(entry->test.file);
    suite_add_tcase(suite, runs);
    return srunner_create(suite);
}

struct tally {
    int passed, failed, skipped;
};

static void run_test(const struct entry *entry, struct tally *tally)
{
    double started_s = processor_seconds();
    SRunner *runner = make_runner(entry);
    srunner_run_all(runner, CK_SILENT);
    if (srunner_ntests_run(runner) > 0)
        (void)printf("%6.2f s  %s\n", processor_seconds() - started_s, entry->test.name);
    TestResult **results = srunner_results(runner);
    for (int i = 0; i < srunner_ntests_run(runner); i++) {
        const char *message = tr_msg(results[i]);
        if (tr_rtype(results[i]) == CK_PASS) {
            tally->passed++;
        } else if (strncmp(message, SKIPPED, strlen(SKIPPED)) == 0) {
            tally->skipped++;
            (void)puts(message);
        } else {
            tally->failed++;
            (void)printf("%s:%d: FAILED with _i = %d: %s\n", tr_lfile(results[i]),
                         tr_lno(results[i]), entry->from + i, message);
        }
    }
    free(results);
    srunner_free(runner);
    /* The next test's process would otherwise print these lines again. */
    (void)fflush(stdout);
}

int main(int argc, char **argv)
{
    /* The compiler may run the constructors in any order. */
    qsort(tests, test_count, sizeof *tests, compare_places);
    struct tally tally = {0};
    for (size_t i = 0; i < test_count; i++)
        if (argc < 2 || ends_with(tests[i].test.file, argv[1]))
            run_test(&tests[i], &tally);
    (void)printf("%d passed, %d failed, %d skipped\n", tally.passed, tally.failed, tally.skipped);
    return tally.failed == 0 && tally.passed + tally.skipped > 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
