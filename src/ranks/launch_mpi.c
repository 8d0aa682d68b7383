/* The one file that knows MPI. An error of MPI itself ends all the ranks, as is its default. */
#include "ranks/launch.h"

#include "base/memory.h"
#include "base/monitor.h"

#include <limits.h>
#include <mpi.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

/* MPI counts in ints. */
static const size_t PIECE_BYTES = (size_t)1 << 26;

/* Messages up to this size need no attention while they travel. */
static const size_t SMALL_BYTES = 4096;

/* MPI waits by spinning. That would take cores from rank 0 while it chooses and writes alone, so
 * sleep instead, each time for a small part of the wait so far. */
static void doze_until_done(MPI_Request requests[2])
{
    double start_s = dc_clock_s();
    MPI_Status statuses[2];
    for (int done = 0; MPI_Testall(2, requests, &done, statuses), !done;) {
        double nap_s = DC_MIN((dc_clock_s() - start_s) / 16, 2e-3);
        if (nap_s > 2e-5)
            nanosleep(&(struct timespec){.tv_nsec = (long)(nap_s * 1e9)}, NULL);
    }
}

static void swap(void *context, int to, struct dc_byte_view out, int from, void *in, size_t in_size)
{
    MPI_Comm job = *(MPI_Comm *)context;
    for (size_t sent = 0, received = 0; sent < out.size || received < in_size;) {
        size_t out_piece = DC_MIN(out.size - sent, PIECE_BYTES);
        size_t in_piece = DC_MIN(in_size - received, PIECE_BYTES);
        MPI_Request requests[2];
        MPI_Irecv(in_piece ? (char *)in + received : NULL, (int)in_piece, MPI_BYTE,
                  in_piece ? from : MPI_PROC_NULL, 0, job, &requests[0]);
        MPI_Isend(out_piece ? (const char *)out.bytes + sent : NULL, (int)out_piece, MPI_BYTE,
                  out_piece ? to : MPI_PROC_NULL, 0, job, &requests[1]);
        if (out_piece <= SMALL_BYTES && in_piece <= SMALL_BYTES)
            doze_until_done(requests);
        MPI_Status statuses[2]; /* gcc takes MPICH's MPI_STATUSES_IGNORE for an empty array */
        MPI_Waitall(2, requests, statuses);
        sent += out_piece;
        received += in_piece;
    }
}

static bool is_one(const char *count)
{
    return count && strcmp(count, "1") == 0;
}

/* Starting MPI takes time, and fails on many login nodes, so the environment must tell. */
bool dc_launched_with_others(void)
{
    static const char *const SIZES[] = {"OMPI_COMM_WORLD_SIZE", "MV2_COMM_WORLD_SIZE", "PMI_SIZE"};
    static const char *const RANKS[] = {"PMI_RANK", "PMI_ID", "PALS_RANKID", "ALPS_APP_PE"};
    for (size_t i = 0; i < DC_COUNT(SIZES); i++)
        if (getenv(SIZES[i]))
            return !is_one(getenv(SIZES[i]));
    for (size_t i = 0; i < DC_COUNT(RANKS); i++)
        if (getenv(RANKS[i]))
            return true;
    /* Slurm's pmix plugin gives a rank to the only task of a step too, and never a size. */
    return getenv("PMIX_RANK") && !is_one(getenv("SLURM_STEP_NUM_TASKS"));
}

struct dc_comm *dc_comm_join(uint64_t job_hash, struct dc_comm *storage)
{
    static MPI_Comm job;
    if (!dc_launched_with_others())
        return NULL;
    int provided;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided);
    /* A split compares 31 bits, too few for thousands of tasks. It keeps the order of the ranks. */
    MPI_Comm alike;
    MPI_Comm_split(MPI_COMM_WORLD, (int)(job_hash & INT_MAX), 0, &alike);
    MPI_Comm_split(alike, (int)(job_hash >> 33), 0, &job);
    MPI_Comm_free(&alike);
    *storage = (struct dc_comm){.swap = swap, .context = &job};
    MPI_Comm_rank(job, &storage->rank);
    MPI_Comm_size(job, &storage->size);
    return storage;
}

void dc_comm_leave(struct dc_comm *comm)
{
    if (!comm)
        return;
    /* A launcher ends all tasks when one exits with a failure, perhaps before rank 0 says why, or
     * before another job is done. */
    MPI_Request requests[2] = {MPI_REQUEST_NULL, MPI_REQUEST_NULL};
    MPI_Ibarrier(MPI_COMM_WORLD, &requests[0]);
    doze_until_done(requests);
    MPI_Comm_free(comm->context);
    MPI_Finalize();
}

const char *dc_comm_library(char *buffer, size_t size)
{
    char version[MPI_MAX_LIBRARY_VERSION_STRING];
    int length;
    MPI_Get_library_version(version, &length);
    (void)snprintf(buffer, size, "%.*s", (int)strcspn(version, ",\n"), version);
    for (char *tab = buffer; (tab = strchr(tab, '\t')) != NULL;)
        *tab = ' ';
    return buffer;
}
