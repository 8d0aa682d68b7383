/* A communicator whose ranks are threads, so that the collective code is tested in builds without
 * MPI. */
#ifndef DC_TESTS_JOBS_THREAD_COMM_H
#define DC_TESTS_JOBS_THREAD_COMM_H

#include "ranks/comm.h"

enum {
    MOST_RANKS = 7
};

struct rank_outcome {
    enum dc_status status;
    struct dc_error error;
};

typedef enum dc_status rank_main(struct dc_comm *comm, void *context, struct dc_error *error);

/* Runs `body` on every rank. Ranks that fall out of step abort the test, or time it out. */
void run_ranks(int size, rank_main *body, void *context, struct rank_outcome outcomes[MOST_RANKS]);

#endif
