#include "jobs/redistribute.h"

#include "base/memory.h"
#include "base/random.h"

/* What a rank sends in one round, which bounds the memory that the exchange takes. */
static const size_t ROUND_BYTES = (size_t)16 << 20;

struct exchange {
    struct dc_archive *archive;
    struct dc_comm *comm;
    size_t next, count;              /* of the drifters that this rank read */
    struct dc_byte_buffer *outgoing; /* for each rank */
    struct dc_byte_view *views;
};

/* The first rank whose value is not `expected`, or -1. */
static enum dc_status find_differing_rank(struct dc_comm *comm, uint64_t mine, uint64_t expected,
                                          int *differing, struct dc_error *error)
{
    struct dc_received all;
    enum dc_status status =
        dc_comm_all_gather(comm, (struct dc_byte_view){&mine, sizeof mine}, &all, error);
    *differing = -1;
    for (int rank = dc_comm_size(comm) - 1; status == DC_OK && rank >= 0; rank--)
        if (*(const uint64_t *)dc_received_from(&all, rank).bytes != expected)
            *differing = rank;
    dc_received_free(&all);
    return status;
}

enum dc_status dc_check_same_inputs(const struct dc_archive *archive, struct dc_comm *comm,
                                    struct dc_error *error)
{
    size_t count = dc_archive_input_count(archive);
    uint64_t hash = count;
    for (size_t input = 0; input < count; input++) {
        const char *path = dc_archive_input_path(archive, input);
        hash = dc_hash_text(hash, path, strlen(path));
    }
    int differing;
    DC_TRY(find_differing_rank(comm, hash, hash, &differing, error));
    if (differing >= 0)
        return DC_FAIL(error, DC_ERROR_INPUT,
                       "MPI ranks %d and %d found different input files. Put the inputs, and any "
                       "list of them, on a file system that all the nodes share",
                       dc_comm_rank(comm), differing);
    return DC_OK;
}

static enum dc_status unpack_others(const struct exchange *exchange,
                                    const struct dc_received *received, struct dc_error *error)
{
    for (int rank = 0; rank < dc_comm_size(exchange->comm); rank++) {
        struct dc_byte_view view = dc_received_from(received, rank);
        if (rank != dc_comm_rank(exchange->comm) && view.size > 0)
            DC_TRY(dc_archive_unpack(exchange->archive, view.bytes, view.size, error));
    }
    return DC_OK;
}

static enum dc_status share_notes(const struct exchange *exchange, struct dc_error *error)
{
    struct dc_byte_buffer *notes = &exchange->outgoing[0];
    DC_TRY(dc_archive_pack_notes(exchange->archive, notes, error));
    struct dc_received received;
    enum dc_status status =
        dc_comm_all_gather(exchange->comm, dc_byte_buffer_view(notes), &received, error);
    if (status == DC_OK)
        status = unpack_others(exchange, &received, error);
    dc_received_free(&received);
    return status;
}

static enum dc_status pack_round(struct exchange *exchange, struct dc_error *error)
{
    size_t ranks = (size_t)dc_comm_size(exchange->comm);
    for (size_t rank = 0; rank < ranks; rank++)
        exchange->outgoing[rank].size = 0;
    for (size_t sent = 0; exchange->next < exchange->count && sent < ROUND_BYTES;
         exchange->next++) {
        const char *id = dc_archive_drifter_id(exchange->archive, exchange->next);
        size_t owner = dc_hash_text(0, id, strlen(id)) % ranks;
        if (owner == (size_t)dc_comm_rank(exchange->comm))
            continue;
        struct dc_byte_buffer *packed = &exchange->outgoing[owner];
        size_t before = packed->size;
        DC_TRY(dc_archive_pack_drifter(exchange->archive, exchange->next, packed, error));
        sent += packed->size - before;
    }
    for (size_t rank = 0; rank < ranks; rank++)
        exchange->views[rank] = dc_byte_buffer_view(&exchange->outgoing[rank]);
    return DC_OK;
}

static enum dc_status exchange_round(struct exchange *exchange, struct dc_error *error)
{
    DC_TRY(pack_round(exchange, error));
    struct dc_received received;
    enum dc_status status = dc_comm_exchange(exchange->comm, exchange->views, &received, error);
    if (status == DC_OK)
        status = unpack_others(exchange, &received, error);
    dc_received_free(&received);
    return status;
}

static enum dc_status exchange_all(struct exchange *exchange, const struct dc_monitor *monitor,
                                   struct dc_error *error)
{
    DC_TRY(share_notes(exchange, error));
    for (int unfinished = 0; unfinished >= 0;) {
        double share = (double)exchange->next / (double)DC_MAX(exchange->count, 1);
        DC_TRY(dc_monitor_progress(monitor, "exchanging", share, error));
        DC_TRY(exchange_round(exchange, error));
        DC_TRY(find_differing_rank(exchange->comm, exchange->count - exchange->next, 0, &unfinished,
                                   error));
    }
    return DC_OK;
}

enum dc_status dc_redistribute_drifters(struct dc_archive *archive, struct dc_comm *comm,
                                        const struct dc_monitor *monitor, struct dc_error *error)
{
    size_t ranks = (size_t)dc_comm_size(comm);
    struct exchange exchange = {
        .archive = archive,
        .comm = comm,
        .count = dc_archive_drifter_count(archive),
        .outgoing = dc_alloc_zero(ranks, sizeof *exchange.outgoing),
        .views = dc_alloc(ranks, sizeof *exchange.views),
    };
    enum dc_status status = exchange.outgoing && exchange.views
                                ? exchange_all(&exchange, monitor, error)
                                : DC_FAIL_MEMORY(error);
    for (size_t rank = 0; exchange.outgoing && rank < ranks; rank++)
        free(exchange.outgoing[rank].bytes);
    free(exchange.outgoing);
    free(exchange.views);
    return status;
}
