/* What belongs to the whole process, and so cannot be left to the library. */
#ifndef DC_CLI_PROCESS_H
#define DC_CLI_PROCESS_H

#include "base/status.h"

#include <stdbool.h>
#include <stdint.h>

/* Sets up the standard streams, the signals and the environment. Call it first. */
DC_MUST_CHECK enum dc_status process_prepare(void);

/* A hash of the version, the working folder and the arguments: processes that differ in it were
 * not asked for the same result. --threads and --tmpdir are each process's own, and left out. */
uint64_t process_job_hash(char *const *argv);

/* The name of a signal that has asked the program to stop, or NULL. Thread-safe. */
const char *process_stop_signal(void);

/* Fails if anything written to standard output was lost. */
DC_MUST_CHECK enum dc_status process_flush_output(struct dc_error *error);

/* The threads to use when --threads is not given: OMP_NUM_THREADS, or else as many processors as
 * the affinity mask and Slurm allow, and the other ranks on the machine leave. */
int default_thread_count(bool one_of_several_ranks);

/* The most memory that was resident so far, in MiB. */
double process_peak_memory_mb(void);

#endif
