/* The launch of a build without MPI. */
#include "ranks/launch.h"

bool dc_launched_with_others(void)
{
    return false;
}

struct dc_comm *dc_comm_join(uint64_t job_hash, struct dc_comm *storage)
{
    (void)job_hash, (void)storage;
    return NULL;
}

void dc_comm_leave(struct dc_comm *comm)
{
    (void)comm;
}

const char *dc_comm_library(char *buffer, size_t size)
{
    if (size > 0)
        buffer[0] = '\0';
    return NULL;
}
