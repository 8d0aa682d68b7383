#include "jobs/redistribute.h"

#include "base/memory.h"
#include "base/random.h"

/* What a rank sends in one round, which bounds the memory that dealing takes. */
static const size_t ROUND_BYTES = (size_t)16 << 20;

struct deal {
    struct dc_archive *archive;
    struct dc_team *team;
    size_t next, count;        /* of the drifters that this rank read */
    struct dc_parcel *parcels; /* for each rank */
    struct dc_block *blocks;
};

static uint64_t hash_text(uint64_t hash, const char *text)
{
    for (; *text; text++)
        hash = dc_hash(hash, (unsigned char)*text);
    return hash;
}

/* The first rank whose value is not `expected`, or -1. */
static enum dc_status find_dissenter(struct dc_team *team, uint64_t mine, uint64_t expected,
                                     int *dissenter, struct dc_error *error)
{
    struct dc_blocks all;
    enum dc_status status =
        dc_team_all_gather(team, (struct dc_block){&mine, sizeof mine}, &all, error);
    *dissenter = -1;
    for (int rank = dc_team_size(team) - 1; status == DC_OK && rank >= 0; rank--)
        if (*(const uint64_t *)dc_blocks_of_rank(&all, rank).bytes != expected)
            *dissenter = rank;
    dc_blocks_free(&all);
    return status;
}

enum dc_status dc_check_same_inputs(const struct dc_archive *archive, struct dc_team *team,
                                    struct dc_error *error)
{
    size_t count = dc_archive_input_count(archive);
    uint64_t hash = count;
    for (size_t input = 0; input < count; input++)
        hash = hash_text(hash, dc_archive_input_path(archive, input));
    int dissenter;
    DC_TRY(find_dissenter(team, hash, hash, &dissenter, error));
    if (dissenter >= 0)
        return DC_FAIL(error, DC_ERROR_INPUT,
                       "MPI ranks %d and %d found different input files. Put the inputs, and any "
                       "list of them, on a file system that all the nodes share",
                       dc_team_rank(team), dissenter);
    return DC_OK;
}

static enum dc_status unpack_others(const struct deal *deal, const struct dc_blocks *received,
                                    struct dc_error *error)
{
    for (int rank = 0; rank < dc_team_size(deal->team); rank++) {
        struct dc_block block = dc_blocks_of_rank(received, rank);
        if (rank != dc_team_rank(deal->team) && block.size > 0)
            DC_TRY(dc_archive_unpack(deal->archive, block.bytes, block.size, error));
    }
    return DC_OK;
}

static enum dc_status share_findings(const struct deal *deal, struct dc_error *error)
{
    struct dc_parcel *findings = &deal->parcels[0];
    DC_TRY(dc_archive_pack_findings(deal->archive, findings, error));
    struct dc_blocks received;
    enum dc_status status =
        dc_team_all_gather(deal->team, dc_parcel_block(findings), &received, error);
    if (status == DC_OK)
        status = unpack_others(deal, &received, error);
    dc_blocks_free(&received);
    return status;
}

static enum dc_status pack_round(struct deal *deal, struct dc_error *error)
{
    size_t ranks = (size_t)dc_team_size(deal->team);
    for (size_t rank = 0; rank < ranks; rank++)
        deal->parcels[rank].size = 0;
    for (size_t packed = 0; deal->next < deal->count && packed < ROUND_BYTES; deal->next++) {
        size_t owner = hash_text(0, dc_archive_drifter_id(deal->archive, deal->next)) % ranks;
        if (owner == (size_t)dc_team_rank(deal->team))
            continue;
        struct dc_parcel *parcel = &deal->parcels[owner];
        size_t before = parcel->size;
        DC_TRY(dc_archive_pack_drifter(deal->archive, deal->next, parcel, error));
        packed += parcel->size - before;
    }
    for (size_t rank = 0; rank < ranks; rank++)
        deal->blocks[rank] = dc_parcel_block(&deal->parcels[rank]);
    return DC_OK;
}

static enum dc_status deal_round(struct deal *deal, struct dc_error *error)
{
    DC_TRY(pack_round(deal, error));
    struct dc_blocks received;
    enum dc_status status = dc_team_exchange(deal->team, deal->blocks, &received, error);
    if (status == DC_OK)
        status = unpack_others(deal, &received, error);
    dc_blocks_free(&received);
    return status;
}

static enum dc_status deal_all(struct deal *deal, const struct dc_monitor *monitor,
                               struct dc_error *error)
{
    DC_TRY(share_findings(deal, error));
    for (int unfinished = 0; unfinished >= 0;) {
        double share = (double)deal->next / (double)DC_MAX(deal->count, 1);
        DC_TRY(dc_monitor_progress(monitor, "exchanging", share, error));
        DC_TRY(deal_round(deal, error));
        DC_TRY(find_dissenter(deal->team, deal->count - deal->next, 0, &unfinished, error));
    }
    return DC_OK;
}

enum dc_status dc_deal_drifters(struct dc_archive *archive, struct dc_team *team,
                                const struct dc_monitor *monitor, struct dc_error *error)
{
    size_t ranks = (size_t)dc_team_size(team);
    struct deal deal = {
        .archive = archive,
        .team = team,
        .count = dc_archive_drifter_count(archive),
        .parcels = dc_alloc_zero(ranks, sizeof *deal.parcels),
        .blocks = dc_alloc(ranks, sizeof *deal.blocks),
    };
    enum dc_status status =
        deal.parcels && deal.blocks ? deal_all(&deal, monitor, error) : DC_FAIL_MEMORY(error);
    for (size_t rank = 0; deal.parcels && rank < ranks; rank++)
        free(deal.parcels[rank].bytes);
    free(deal.parcels);
    free(deal.blocks);
    return status;
}
