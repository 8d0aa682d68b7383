#include "tests/support/runner.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

int run_suites(suite_maker *const *makers, size_t count)
{
    SRunner *runner = srunner_create(NULL);
    for (size_t i = 0; i < count; i++)
        srunner_add_suite(runner, makers[i]());
    srunner_run_all(runner, CK_ENV);
    int failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    return failed == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}

Suite *make_suite(const char *name, TCase **tests)
{
    Suite *suite = suite_create(name);
    *tests = tcase_create(name);
    tcase_set_timeout(*tests, 600);
    suite_add_tcase(suite, *tests);
    return suite;
}

const char *test_data_path(const char *name)
{
    static char path[4096];
    const char *folder = getenv("DRIFTCOVER_TEST_DATA");
    (void)snprintf(path, sizeof path, "%s/%s", folder ? folder : "../shared/data", name);
    if (access(path, R_OK) == 0)
        return path;
    (void)fprintf(stderr, "skipped: no %s (set DRIFTCOVER_TEST_DATA)\n", path);
    return NULL;
}
