#ifndef DC_CLI_OPTIONS_THREADS_H
#define DC_CLI_OPTIONS_THREADS_H

#include <stdbool.h>

enum {
    MAX_THREADS = 1024
};

/* For when --threads is not given: OMP_NUM_THREADS, or else as many as the affinity mask and
 * Slurm's allocation allow, and the other ranks on the machine leave. */
int default_thread_count(bool one_of_several_ranks);

#endif
