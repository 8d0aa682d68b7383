#include "jobs/redistribute.h"

#include "base/memory.h"
#include "base/random.h"
#include "base/sort.h"

/* What a rank sends in one round, which bounds the memory that the exchange takes. */
static const size_t ROUND_BYTES = (size_t)16 << 20;

/* Drifters stay where they were read only if no rank has more than this over its share. */
static const double MOST_IMBALANCE = 1.25;

struct exchange {
    struct dc_archive *archive;
    struct dc_comm *comm;
    size_t next, count;              /* of the drifters that this rank read */
    struct dc_byte_buffer *outgoing; /* for each rank */
    struct dc_byte_view *views;
    /* From the owner of each drifter that this rank read: a byte that is 1 if no other has it. */
    struct dc_received verdicts;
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
    DC_TRY(dc_archive_pack_notes(exchange->archive, notes));
    struct dc_received received;
    enum dc_status status =
        dc_comm_all_gather(exchange->comm, dc_byte_buffer_view(notes), &received, error);
    DC_THEN(status, unpack_others(exchange, &received, error));
    dc_received_free(&received);
    return status;
}

static uint64_t hash_of(const struct exchange *exchange, size_t drifter)
{
    const char *id = dc_archive_drifter_id(exchange->archive, drifter);
    return dc_hash_text(0, id, strlen(id));
}

/* Tells each rank which of the hashes that it asked about came from no other rank. */
static enum dc_status answer(struct exchange *exchange, const struct dc_received *asked,
                             struct dc_error *error)
{
    struct dc_byte_view all = dc_received_all(asked, exchange->comm);
    size_t count = all.size / sizeof(uint64_t);
    struct dc_keyed *order = dc_alloc(2 * count, sizeof *order);
    unsigned char *is_sole = dc_alloc(count, 1);
    enum dc_status status = DC_ALLOCATED(order && is_sole);
    if (status == DC_OK) {
        for (size_t i = 0; i < count; i++)
            order[i] = (struct dc_keyed){((const uint64_t *)all.bytes)[i], i};
        dc_sort_keyed(order, order + count, count);
        for (size_t i = 0; i < count; i++)
            is_sole[order[i].value] = (i == 0 || order[i - 1].key != order[i].key) &&
                                      (i + 1 == count || order[i + 1].key != order[i].key);
        for (int rank = 0; rank < dc_comm_size(exchange->comm); rank++)
            exchange->views[rank] =
                (struct dc_byte_view){is_sole + asked->first[rank] / sizeof(uint64_t),
                                      dc_received_from(asked, rank).size / sizeof(uint64_t)};
        status = dc_comm_exchange(exchange->comm, exchange->views, &exchange->verdicts, error);
    }
    free(order);
    free(is_sole);
    return status;
}

/* A drifter that one rank has read whole need not travel, nor take temporary space twice. The rank
 * that its hash names finds out. */
static enum dc_status find_sole_readers(struct exchange *exchange, struct dc_error *error)
{
    size_t ranks = (size_t)dc_comm_size(exchange->comm);
    uint64_t total = exchange->count, most = exchange->count;
    DC_TRY(dc_comm_sum(exchange->comm, &total, 1, error));
    DC_TRY(dc_comm_most(exchange->comm, &most, error));
    if ((double)most > MOST_IMBALANCE * (double)total / (double)ranks)
        return DC_OK;
    for (size_t rank = 0; rank < ranks; rank++)
        exchange->outgoing[rank].size = 0;
    for (size_t drifter = 0; drifter < exchange->count; drifter++) {
        uint64_t hash = hash_of(exchange, drifter);
        DC_TRY(dc_pack(&exchange->outgoing[hash % ranks], &hash, sizeof hash));
    }
    for (size_t rank = 0; rank < ranks; rank++)
        exchange->views[rank] = dc_byte_buffer_view(&exchange->outgoing[rank]);
    struct dc_received asked;
    enum dc_status status = dc_comm_exchange(exchange->comm, exchange->views, &asked, error);
    DC_THEN(status, answer(exchange, &asked, error));
    dc_received_free(&asked);
    return status;
}

static enum dc_status pack_round(struct exchange *exchange, struct dc_error *error)
{
    size_t ranks = (size_t)dc_comm_size(exchange->comm);
    for (size_t rank = 0; rank < ranks; rank++)
        exchange->outgoing[rank].size = 0;
    for (size_t sent = 0; exchange->next < exchange->count && sent < ROUND_BYTES;
         exchange->next++) {
        size_t owner = hash_of(exchange, exchange->next) % ranks;
        struct dc_received *verdicts = &exchange->verdicts;
        if ((verdicts->bytes && verdicts->bytes[verdicts->first[owner]++]) ||
            owner == (size_t)dc_comm_rank(exchange->comm))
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
    DC_THEN(status, unpack_others(exchange, &received, error));
    dc_received_free(&received);
    return status;
}

static enum dc_status exchange_all(struct exchange *exchange, const struct dc_monitor *monitor,
                                   struct dc_error *error)
{
    DC_TRY(share_notes(exchange, error));
    DC_TRY(find_sole_readers(exchange, error));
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
    enum dc_status status = DC_ALLOCATED(exchange.outgoing && exchange.views);
    DC_THEN(status, exchange_all(&exchange, monitor, error));
    for (size_t rank = 0; exchange.outgoing && rank < ranks; rank++)
        free(exchange.outgoing[rank].bytes);
    free(exchange.outgoing);
    free(exchange.views);
    dc_received_free(&exchange.verdicts);
    return status;
}
