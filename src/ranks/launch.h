/* Joins the processes that mpirun or srun started. Only the program links this. */
#ifndef DC_RANKS_LAUNCH_H
#define DC_RANKS_LAUNCH_H

#include "ranks/comm.h"

#include <stdint.h>

/* Whether a launcher started this process as one of several. False in a build without MPI. */
bool dc_launched_with_others(void);

/* Starts MPI, which a launcher allows once a task, and waits until all its tasks have done so.
 * Those that give the same `job_hash` become the ranks of one communicator. Returns `storage`,
 * filled in, or NULL unless dc_launched_with_others. */
struct dc_comm *dc_comm_join(uint64_t job_hash, struct dc_comm *storage);

/* Every rank calls it before it exits, after rank 0 has printed all it has to say. */
void dc_comm_leave(struct dc_comm *comm);

/* The MPI library's name and version, or NULL in a build without MPI. */
const char *dc_comm_library(char *buffer, size_t size);

#endif
