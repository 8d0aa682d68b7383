/* The one file that knows MPI. An error of MPI itself ends all the ranks, as is its default. */
#include "ranks/launch.h"

#include "base/clock.h"
#include "base/memory.h"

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
    for (int done = 0; MPI_Testall(2, requests, &done, MPI_STATUSES_IGNORE), !done;) {
        double nap_s = DC_MIN((dc_clock_s() - start_s) / 16, 2e-3);
        if (nap_s > 2e-5)
            nanosleep(&(struct timespec){.tv_nsec = (long)(nap_s * 1e9)}, NULL);
    }
}

static void swap(void *context, int to, struct dc_byte_view out, int from, void *in, size_t in_size)
{
    (void)context;
    for (size_t sent = 0, received = 0; sent < out.size || received < in_size;) {
        size_t out_piece = DC_MIN(out.size - sent, PIECE_BYTES);
        size_t in_piece = DC_MIN(in_size - received, PIECE_BYTES);
        MPI_Request requests[2];
        MPI_Irecv(in_piece ? (char *)in + received : NULL, (int)in_piece, MPI_BYTE,
                  in_piece ? from : MPI_PROC_NULL, 0, MPI_COMM_WORLD, &requests[0]);
        MPI_Isend(out_piece ? (const char *)out.bytes + sent : NULL, (int)out_piece, MPI_BYTE,
                  out_piece ? to : MPI_PROC_NULL, 0, MPI_COMM_WORLD, &requests[1]);
        if (out_piece <= SMALL_BYTES && in_piece <= SMALL_BYTES)
            doze_until_done(requests);
        MPI_Waitall(2, requests, MPI_STATUSES_IGNORE);
        sent += out_piece;
        received += in_piece;
    }
}

/* Starting MPI takes time, and fails on many login nodes, so only a launcher's child does it. */
static bool was_launched(void)
{
    static const char *const SIZES[] = {"OMPI_COMM_WORLD_SIZE", "MV2_COMM_WORLD_SIZE", "PMI_SIZE"};
    static const char *const RANKS[] = {"PMIX_RANK", "PMI_RANK", "PMI_ID", "PALS_RANKID",
                                        "ALPS_APP_PE"};
    for (size_t i = 0; i < DC_COUNT(SIZES); i++) {
        const char *size = getenv(SIZES[i]);
        if (size)
            return strcmp(size, "1") != 0;
    }
    for (size_t i = 0; i < DC_COUNT(RANKS); i++)
        if (getenv(RANKS[i]))
            return true;
    return false;
}

struct dc_comm *dc_comm_join(struct dc_comm *storage)
{
    if (!was_launched())
        return NULL;
    int provided;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided);
    *storage = (struct dc_comm){.swap = swap};
    MPI_Comm_rank(MPI_COMM_WORLD, &storage->rank);
    MPI_Comm_size(MPI_COMM_WORLD, &storage->size);
    return storage;
}

void dc_comm_leave(struct dc_comm *comm)
{
    if (!comm)
        return;
    /* A launcher ends all ranks when one exits with a failure, perhaps before rank 0 says why. */
    MPI_Barrier(MPI_COMM_WORLD);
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
