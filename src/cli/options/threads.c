#include "cli/options/threads.h"

#include "base/memory.h"

#include <unistd.h>

#ifdef _OPENMP
#include <omp.h>
#endif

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

/* OpenMP is asked because, with OMP_PROC_BIND, it narrows this thread's own mask before main. */
static long processors_in_mask(void)
{
#ifdef _OPENMP
    return omp_get_num_procs();
#else
    return 1;
#endif
}

/* 0 outside Slurm. */
static long processors_from_slurm(bool one_of_several_ranks)
{
    long per_task = count_in("SLURM_CPUS_PER_TASK");
    if (per_task > 0)
        return per_task;
    long on_node = count_in("SLURM_CPUS_ON_NODE");
    return one_of_several_ranks ? DC_MIN(on_node, 1) : on_node;
}

/* Ranks that mpirun has not bound each see the whole machine. 0 if their number is unknown. */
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
    return (int)at_most(count, MAX_THREADS);
}
