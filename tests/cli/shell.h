/* Runs command lines as a user would, with the program on PATH. */
#ifndef DC_TESTS_CLI_SHELL_H
#define DC_TESTS_CLI_SHELL_H

#include "tests/support/runner.h"

#include <stdbool.h>
#include <sys/types.h>

/* Of the last command line. */
struct outcome {
    char line[2048];
    int status; /* 128 + the signal, if one ended it */
    char out[1 << 16], err[1 << 16];
};

extern struct outcome last;

/* For BEFORE_EACH. The test starts in an empty folder, with an empty TMPDIR, the program on PATH,
 * and $srcdir, $builddir and $DRIFTCOVER_TEST_DATA absolute. */
void enter_empty_folder(void);

/* Each of these also asserts that the output has no control character and no sanitizer's report,
 * and that TMPDIR is empty again. */
int run(const char *format, ...) DC_PRINTF(1, 2);

#define RUN_WITH_STATUS(expected, ...)                                                             \
    ck_assert_msg(run(__VA_ARGS__) == (expected), "%.600s: status %d: %.1200s", last.line,         \
                  last.status, last.err)
#define SUCCEEDS(...) RUN_WITH_STATUS(0, __VA_ARGS__)
#define FAILS(...) RUN_WITH_STATUS(1, __VA_ARGS__)
#define IS_WRONG_USAGE(...) RUN_WITH_STATUS(2, __VA_ARGS__)

#define ASSERT_HAS(text, part)                                                                     \
    ck_assert_msg(strstr((text), (part)), "%.600s: no '%s' in: %.1200s", last.line, (part), (text))
#define ASSERT_LACKS(text, part)                                                                   \
    ck_assert_msg(!strstr((text), (part)), "%.600s: '%s' in: %.1200s", last.line, (part), (text))

/* Options, with the status and the words on standard error that they must give. */
struct mistake {
    const char *options;
    int status;
    const char *words;
};

void assert_explained(const char *command, struct mistake mistake);

/* `input` is its standard input, or -1 for none. Start the line with `exec` to signal it. */
pid_t start(int input, const char *line);
void wait_until_it_says(const char *text);
int finish(pid_t child);

void write_file(const char *path, const char *text);
void read_file(const char *path, char *text, size_t size);
bool exists(const char *path);

#endif
