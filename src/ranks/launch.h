/* Joins the processes that mpirun or srun started. Only the program links this. */
#ifndef DC_RANKS_LAUNCH_H
#define DC_RANKS_LAUNCH_H

#include "ranks/comm.h"

/* Call once, early in main. Returns `storage`, filled in, or NULL for one process: in a build
 * without MPI, or when no launcher started this program. */
struct dc_comm *dc_comm_join(struct dc_comm *storage);

/* Every rank calls it before it exits, after rank 0 has printed all it has to say. */
void dc_comm_leave(struct dc_comm *comm);

/* The MPI library's name and version, or NULL in a build without MPI. */
const char *dc_comm_library(char *buffer, size_t size);

#endif
