#include "config.h"

#include "cli/process.h"

#include "base/memory.h"
#include "base/random.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static const struct {
    int number;
    const char *name;
} stop_signals[] = {
    {SIGINT, "SIGINT"},
    {SIGTERM, "SIGTERM"},
    {SIGHUP, "SIGHUP"},
    {SIGXCPU, "SIGXCPU"},
};

static atomic_int received_signal;

/* A signal that comes just before a blocking call does not interrupt it. The alarms do. */
static void ring_again(int number)
{
    (void)number;
    (void)alarm(1);
}

/* Without SA_RESTART, so that a wait for a pipe ends. */
static void set_handler(int number, void (*handler)(int))
{
    struct sigaction action = {.sa_handler = handler};
    (void)sigemptyset(&action.sa_mask);
    (void)sigaction(number, &action, NULL);
}

static void ask_to_stop(int number)
{
    atomic_store(&received_signal, number);
    set_handler(SIGALRM, ring_again);
    ring_again(number);
}

static bool was_ignored[DC_COUNT(stop_signals)];

/* nohup, and shells for their background jobs, ignore signals on purpose. */
static void note_ignored_signals(void)
{
    for (size_t i = 0; i < DC_COUNT(stop_signals); i++) {
        struct sigaction inherited;
        if (sigaction(stop_signals[i].number, NULL, &inherited) == 0 &&
            inherited.sa_handler == SIG_IGN)
            was_ignored[i] = true;
    }
}

#ifdef __ELF__
/* Before the libraries start: UCX, which many MPI libraries use, takes SIGHUP over then. */
static void (*const note_first)(void)
    __attribute__((section(".preinit_array"), used)) = note_ignored_signals;
#endif

static void catch_signals(void)
{
    note_ignored_signals();
    for (size_t i = 0; i < DC_COUNT(stop_signals); i++)
        set_handler(stop_signals[i].number, was_ignored[i] ? SIG_IGN : ask_to_stop);
    /* The write then fails instead, and is reported and cleaned up after. */
    set_handler(SIGPIPE, SIG_IGN);
    set_handler(SIGXFSZ, SIG_IGN);
}

/* Otherwise an output would take the free number, and messages would be written into it. The
 * stand-in is open the wrong way round, so that using it still fails. */
static void fill_closed_streams(void)
{
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++)
        if (fcntl(stream, F_GETFD) < 0)
            (void)open("/dev/null", stream == STDIN_FILENO ? O_WRONLY : O_RDONLY);
}

enum dc_status process_prepare(struct dc_error *error)
{
    static char line[BUFSIZ];
    fill_closed_streams();
    /* One write a line, so that jobs which share a log do not cut into each other's lines. */
    (void)setvbuf(stderr, line, _IOLBF, sizeof line);
    catch_signals();
    /* HDF5 locks a file even to read it, which fails on some Lustre and NFS mounts. */
    if (setenv("HDF5_USE_FILE_LOCKING", "FALSE", 0) != 0)
        return DC_FAIL_MEMORY(error);
    return DC_OK;
}

static bool names_option(const char *word, const char *option)
{
    return strcspn(word, "=") == strlen(option) && strncmp(word, option, strlen(option)) == 0;
}

uint64_t process_job_hash(char *const *argv)
{
    uint64_t hash = dc_hash_text(0, PACKAGE_VERSION, strlen(PACKAGE_VERSION));
    char folder[PATH_MAX];
    if (getcwd(folder, sizeof folder))
        hash = dc_hash_text(hash, folder, strlen(folder));
    for (char *const *word = argv + 1; *word; word++) {
        if (!names_option(*word, "--threads") && !names_option(*word, "--tmpdir"))
            hash = dc_hash_text(hash, *word, strlen(*word));
        else if (!strchr(*word, '=') && word[1])
            word++;
    }
    return hash;
}

const char *process_stop_signal(void)
{
    int number = atomic_load(&received_signal);
    for (size_t i = 0; number != 0 && i < DC_COUNT(stop_signals); i++)
        if (stop_signals[i].number == number)
            return stop_signals[i].name;
    return NULL;
}

enum dc_status process_flush_output(struct dc_error *error)
{
    errno = 0;
    if (fflush(stdout) == 0 && !ferror(stdout))
        return DC_OK;
    return DC_FAIL(error, DC_ERROR_OUTPUT,
                   "standard output: %s. The work was done, but its report is lost; send it to a "
                   "place that can take it",
                   errno ? strerror(errno) : "a write failed");
}
