#include "ranks/comm.h"

#include "base/memory.h"

#include <string.h>

struct verdict {
    int rank; /* the number of ranks if nobody is known to have failed */
    enum dc_status status;
    struct dc_error error;
};

static void swap_at(const struct dc_comm *comm, int step, struct dc_byte_view out, void *in,
                    size_t in_size)
{
    comm->swap(comm->context, (comm->rank + step) % comm->size, out,
               (comm->rank + comm->size - step) % comm->size, in, in_size);
}

/* Each round doubles the number of ranks that this one has heard from. */
static void settle(struct dc_comm *comm, enum dc_status status, const struct dc_error *error)
{
    struct verdict lowest = {.rank = comm->size};
    if (status != DC_OK)
        lowest = (struct verdict){comm->rank, status, *error};
    for (int step = 1; step < comm->size; step *= 2) {
        struct verdict heard;
        swap_at(comm, step, (struct dc_byte_view){&lowest, sizeof lowest}, &heard, sizeof heard);
        if (heard.rank < lowest.rank)
            lowest = heard;
    }
    comm->failure = lowest.status;
    comm->failure_error = lowest.error;
}

enum dc_status dc_comm_agree(struct dc_comm *comm, enum dc_status status, struct dc_error *error)
{
    if (dc_comm_size(comm) == 1)
        return status;
    if (comm->failure == DC_OK)
        settle(comm, status, error);
    if (comm->failure == DC_OK)
        return status;
    *error = comm->failure_error;
    return comm->failure;
}

/* Leaves where each rank's bytes will start. */
static void exchange_sizes(const struct dc_comm *comm, const struct dc_byte_view *out,
                           size_t *first)
{
    int rank = dc_comm_rank(comm), size = dc_comm_size(comm);
    first[rank + 1] = out[rank].size;
    for (int step = 1; step < size; step++) {
        struct dc_byte_view announced = {&out[(rank + step) % size].size, sizeof(size_t)};
        swap_at(comm, step, announced, &first[(rank + size - step) % size + 1], sizeof(size_t));
    }
    for (int r = 0; r < size; r++)
        first[r + 1] += first[r];
}

enum dc_status dc_comm_exchange(struct dc_comm *comm, const struct dc_byte_view *out,
                                struct dc_received *received, struct dc_error *error)
{
    int rank = dc_comm_rank(comm), size = dc_comm_size(comm);
    size_t *first = dc_alloc_zero((size_t)size + 1, sizeof *first);
    *received = (struct dc_received){.first = first};
    DC_TRY(DC_ALLOCATED(first));
    DC_TRY(dc_comm_agree(comm, DC_OK, error));
    exchange_sizes(comm, out, first);

    received->bytes = dc_alloc(first[size], 1);
    DC_TRY(DC_ALLOCATED(received->bytes));
    DC_TRY(dc_comm_agree(comm, DC_OK, error));
    if (out[rank].size > 0)
        memcpy(received->bytes + first[rank], out[rank].bytes, out[rank].size);
    for (int step = 1; step < size; step++) {
        int from = (rank + size - step) % size;
        swap_at(comm, step, out[(rank + step) % size], received->bytes + first[from],
                first[from + 1] - first[from]);
    }
    return DC_OK;
}

static enum dc_status send_to_first(struct dc_comm *comm, int receivers, struct dc_byte_view mine,
                                    struct dc_received *received, struct dc_error *error)
{
    *received = (struct dc_received){0};
    struct dc_byte_view *out = dc_alloc_zero((size_t)dc_comm_size(comm), sizeof *out);
    DC_TRY(DC_ALLOCATED(out));
    for (int r = 0; r < receivers; r++)
        out[r] = mine;
    enum dc_status status = dc_comm_exchange(comm, out, received, error);
    free(out);
    return status;
}

enum dc_status dc_comm_all_gather(struct dc_comm *comm, struct dc_byte_view mine,
                                  struct dc_received *received, struct dc_error *error)
{
    return send_to_first(comm, dc_comm_size(comm), mine, received, error);
}

enum dc_status dc_comm_gather(struct dc_comm *comm, struct dc_byte_view mine,
                              struct dc_received *received, struct dc_error *error)
{
    return send_to_first(comm, 1, mine, received, error);
}

/* Each rank sums one slice for all, so none holds more than twice the numbers. */
enum dc_status dc_comm_sum(struct dc_comm *comm, uint64_t *numbers, size_t count,
                           struct dc_error *error)
{
    size_t size = (size_t)dc_comm_size(comm), slice = count / size + 1;
    if (size == 1 || count == 0)
        return DC_OK;
    struct dc_byte_view *out = dc_alloc(size, sizeof *out);
    DC_TRY(DC_ALLOCATED(out));
    for (size_t r = 0; r < size; r++) {
        size_t first = DC_MIN(r * slice, count);
        out[r] =
            (struct dc_byte_view){numbers + first, DC_MIN(slice, count - first) * sizeof *numbers};
    }
    struct dc_received parts, sums = {0};
    enum dc_status status = dc_comm_exchange(comm, out, &parts, error);
    free(out);
    if (status == DC_OK) {
        uint64_t *own = (void *)parts.bytes;
        size_t own_count = parts.first[1] / sizeof *own;
        for (size_t r = 1; r < size; r++)
            for (size_t i = 0; i < own_count; i++)
                own[i] += own[r * own_count + i];
        status = dc_comm_all_gather(comm, dc_received_from(&parts, 0), &sums, error);
    }
    if (status == DC_OK)
        memcpy(numbers, sums.bytes, count * sizeof *numbers);
    dc_received_free(&parts);
    dc_received_free(&sums);
    return status;
}

enum dc_status dc_comm_most(struct dc_comm *comm, uint64_t *number, struct dc_error *error)
{
    struct dc_received all;
    enum dc_status status =
        dc_comm_all_gather(comm, (struct dc_byte_view){number, sizeof *number}, &all, error);
    for (int rank = 0; status == DC_OK && rank < dc_comm_size(comm); rank++)
        *number = DC_MAX(*number, *(const uint64_t *)dc_received_from(&all, rank).bytes);
    dc_received_free(&all);
    return status;
}

void dc_received_free(struct dc_received *received)
{
    free(received->bytes);
    free(received->first);
    *received = (struct dc_received){0};
}
