#include "config.h"

#include "cli/process.h"

#include "base/memory.h"
#include "base/random.h"
#include "jobs/options.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#ifdef _OPENMP
#include <omp.h>
#endif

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

/* A signal that comes just before a blocking call does not interrupt it. So once the program is
 * asked to stop, an alarm interrupts it every second. */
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
/* This runs before the libraries start. UCX, which many MPI libraries use, then sets a handler for
 * SIGHUP, which would hide that it was ignored. */
static void (*const note_first)(void)
    __attribute__((section(".preinit_array"), used)) = note_ignored_signals;
#endif

static void catch_signals(void)
{
    note_ignored_signals();
    for (size_t i = 0; i < DC_COUNT(stop_signals); i++)
        set_handler(stop_signals[i].number, was_ignored[i] ? SIG_IGN : ask_to_stop);
    /* A closed pipe or a file over its limit then makes the write fail, which is reported and
     * cleaned up after like any other failure. */
    set_handler(SIGPIPE, SIG_IGN);
    set_handler(SIGXFSZ, SIG_IGN);
}

/* If a standard stream is closed, the next file to be opened gets its descriptor, and messages
 * would be written into that file. So /dev/null stands in, open the wrong way round so that using
 * the stream still fails. */
static void fill_closed_streams(void)
{
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++)
        if (fcntl(stream, F_GETFD) < 0)
            (void)open("/dev/null", stream == STDIN_FILENO ? O_WRONLY : O_RDONLY);
}

enum dc_status process_prepare(void)
{
    static char line[BUFSIZ];
    fill_closed_streams();
    /* One write a line, so that jobs which share a log do not cut into each other's lines. */
    (void)setvbuf(stderr, line, _IOLBF, sizeof line);
    catch_signals();
    /* HDF5 locks a file even to read it, which fails on some Lustre and NFS mounts. */
    return setenv("HDF5_USE_FILE_LOCKING", "FALSE", 0) == 0 ? DC_OK : DC_ERROR_MEMORY;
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

/* 0 unless the variable is a positive number, or a list that starts with one. */
static long count_in(const char *variable)
{
    const char *text = getenv(variable);
    if (!text)
        return 0;
    char *end;
    long count = strtol(text, &end, 10);
    return count > 0 && (*end == '\0' || *end == ',' || *end == ' ') ? count : 0;
}

/* The processors that the affinity mask allows. Only OpenMP still knows them: with OMP_PROC_BIND it
 * has narrowed this thread's own mask before main. */
static long processors_in_mask(void)
{
#ifdef _OPENMP
    return omp_get_num_procs();
#else
    return 1;
#endif
}

/* Gives 0 outside Slurm. Several ranks share the node's count, so each takes one unless Slurm says
 * how many a task has. */
static long processors_from_slurm(bool one_of_several_ranks)
{
    long per_task = count_in("SLURM_CPUS_PER_TASK");
    if (per_task > 0)
        return per_task;
    long on_node = count_in("SLURM_CPUS_ON_NODE");
    return one_of_several_ranks ? DC_MIN(on_node, 1) : on_node;
}

/* Ranks that mpirun has not bound each see the whole machine, so they divide it. Gives 0 if their
 * number is unknown. */
static long processors_a_rank(void)
{
    long ranks = DC_MAX(count_in("OMPI_COMM_WORLD_LOCAL_SIZE"), count_in("MPI_LOCALNRANKS"));
    return ranks > 0 ? DC_MAX(sysconf(_SC_NPROCESSORS_ONLN) / ranks, 1) : 0;
}

static long at_most(long count, long limit)
{
    return limit > 0 ? DC_MIN(count, limit) : count;
}

int default_thread_count(bool one_of_several_ranks)
{
    long count = count_in("OMP_NUM_THREADS");
    if (count == 0) {
        count = at_most(processors_in_mask(), processors_from_slurm(one_of_several_ranks));
        if (one_of_several_ranks)
            count = at_most(count, processors_a_rank());
    }
    return (int)at_most(count, DC_MOST_THREADS);
}

double process_peak_memory_mb(void)
{
#ifdef __APPLE__
    const double units_per_mb = 1024.0 * 1024.0;
#else
    const double units_per_mb = 1024.0;
#endif
    struct rusage usage;
    return getrusage(RUSAGE_SELF, &usage) == 0 ? (double)usage.ru_maxrss / units_per_mb : 0;
}
