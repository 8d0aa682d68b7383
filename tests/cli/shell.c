#include "tests/cli/shell.h"

#include "base/memory.h"
#include "tests/support/scratch.h"

#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

struct outcome last;

static bool make_absolute(const char *variable, const char *fallback)
{
    char path[PATH_MAX];
    const char *value = getenv(variable);
    return realpath(value ? value : fallback, path) && setenv(variable, path, 1) == 0;
}

static bool prepare_environment(void)
{
    (void)make_absolute("DRIFTCOVER_TEST_DATA", "../shared/data");
    if (!make_absolute("DRIFTCOVER", "driftcover") || !make_absolute("srcdir", ".."))
        return false;
    char folder[PATH_MAX];
    (void)snprintf(folder, sizeof folder, "%s", getenv("DRIFTCOVER"));
    *strrchr(folder, '/') = '\0';
    char *path = dc_text_format("%s:%s", folder, getenv("PATH"));
    bool done = path && setenv("PATH", path, 1) == 0 && setenv("builddir", folder, 1) == 0;
    free(path);
    /* Idle threads that spin take a third of a short run's processor time on a busy machine. */
    done = done && setenv("OMP_WAIT_POLICY", "passive", 1) == 0;
    /* The tests may run on a login node with hundreds of processors and a limit on threads. */
    return done && setenv("OMP_NUM_THREADS", "2", 1) == 0 && unsetenv("DRIFTCOVER_KERNEL") == 0;
}

void enter_empty_folder(void)
{
    ck_assert_msg(prepare_environment(), "Set DRIFTCOVER to the program and srcdir to its source.");
    ck_assert_int_eq(mkdir(scratch_path("work"), 0700), 0);
    ck_assert_int_eq(mkdir(scratch_path("tmp"), 0700), 0);
    ck_assert_int_eq(chdir(scratch_path("work")), 0);
    ck_assert_int_eq(setenv("TMPDIR", scratch_path("tmp"), 1), 0);
}

static void redirect(int stream, int file)
{
    if (file < 0 || dup2(file, stream) < 0)
        _exit(126);
}

pid_t start(int input, const char *line)
{
    ck_assert_uint_lt(strlen(line), sizeof last.line);
    memcpy(last.line, line, strlen(line) + 1);
    const char *out = scratch_write_text("out", "");
    const char *err = scratch_write_text("err", "");
    pid_t child = fork();
    ck_assert_int_ge(child, 0);
    if (child > 0)
        return child;
    redirect(STDIN_FILENO, input >= 0 ? input : open("/dev/null", O_RDONLY | O_CLOEXEC));
    redirect(STDOUT_FILENO, open(out, O_WRONLY | O_APPEND | O_CLOEXEC));
    redirect(STDERR_FILENO, open(err, O_WRONLY | O_APPEND | O_CLOEXEC));
    /* The tests themselves may be running under nohup or in the background. */
    static const int signals[] = {SIGINT, SIGTERM, SIGHUP, SIGPIPE};
    for (size_t i = 0; i < DC_COUNT(signals); i++)
        (void)signal(signals[i], SIG_DFL);
    execl("/bin/sh", "sh", "-c", line, (char *)NULL);
    _exit(127);
}

void wait_until_it_says(const char *text)
{
    const struct timespec pause = {.tv_nsec = 1000000};
    for (int tries = 0; tries < 120000; tries++) {
        read_file(scratch_path("err"), last.err, sizeof last.err);
        if (strstr(last.err, text) || strstr(last.err, "error:"))
            break;
        (void)nanosleep(&pause, NULL);
    }
    ASSERT_HAS(last.err, text);
}

static void assert_clean(const char *text)
{
    const char *next = text;
    while (*next == '\n' || ((unsigned char)*next >= ' ' && *next != '\x7f'))
        next++;
    ck_assert_msg(*next == '\0', "%.600s: control character %d in: %.1200s", last.line, *next,
                  text);
    /* The sanitizers exit with 1, as a clean failure does. */
    ASSERT_LACKS(text, "Sanitizer");
    ASSERT_LACKS(text, "runtime error");
}

int finish(pid_t child)
{
    int status;
    ck_assert_int_eq(waitpid(child, &status, 0), child);
    last.status = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
    read_file(scratch_path("out"), last.out, sizeof last.out);
    read_file(scratch_path("err"), last.err, sizeof last.err);
    assert_clean(last.out);
    assert_clean(last.err);
    ck_assert_msg(count_entries(scratch_path("tmp")) == 0, "%.600s: litter in TMPDIR", last.line);
    return last.status;
}

int run(const char *format, ...)
{
    char line[sizeof last.line + 1];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    return finish(start(-1, line));
}

void assert_explained(const char *command, struct mistake mistake)
{
    RUN_WITH_STATUS(mistake.status, "driftcover %s %s", command, mistake.options);
    ASSERT_HAS(last.err, mistake.words);
}

void write_file(const char *path, const char *text)
{
    char name[PATH_MAX];
    (void)snprintf(name, sizeof name, "work/%s", path);
    (void)scratch_write_text(name, text);
}

void read_file(const char *path, char *text, size_t size)
{
    FILE *file = fopen(path, "rb");
    ck_assert_msg(file, "no %s", path);
    size_t length = fread(text, 1, size, file);
    (void)fclose(file);
    ck_assert_msg(length < size, "%s is too long", path);
    text[length] = '\0';
}

bool exists(const char *path)
{
    return access(path, F_OK) == 0;
}
