/* The launch of a build without MPI. */
#include "ranks/launch.h"

struct dc_team *dc_team_join(struct dc_team *storage)
{
    (void)storage;
    return NULL;
}

void dc_team_leave(struct dc_team *team)
{
    (void)team;
}

const char *dc_team_library(char *buffer, size_t size)
{
    if (size > 0)
        buffer[0] = '\0';
    return NULL;
}
