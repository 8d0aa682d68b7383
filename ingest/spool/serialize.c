/* An archive packed for another process: records, each a header and the bytes that it counts. */
#include "ingest/archive_parts.h"

#include <string.h>

enum record_kind {
    RECORD_ID,         /* of the drifter whose runs follow */
    RECORD_RUN,        /* a dc_fix_run and its bytes */
    RECORD_STORED_RUN, /* a dc_fix_run alone */
    RECORD_TALLY,
    RECORD_REMARK, /* plus the remark's kind */
};

struct header {
    uint32_t kind;
    uint32_t input;
    uint64_t size;
};

static enum dc_status pack(struct dc_byte_buffer *packed, uint32_t kind, size_t input,
                           const void *bytes, size_t size, struct dc_error *error)
{
    const struct header header = {kind, (uint32_t)input, size};
    return dc_pack(packed, &header, sizeof header) && dc_pack(packed, bytes, size)
               ? DC_OK
               : DC_FAIL_MEMORY(error);
}

static enum dc_status pack_run(const struct dc_spool *spool, const struct dc_fix_run *run,
                               struct dc_byte_buffer *packed, struct dc_error *error)
{
    DC_TRY(pack(packed, RECORD_RUN, run->input, run, sizeof *run, error));
    unsigned char *bytes = dc_pack_blank(packed, dc_run_bytes(run));
    return bytes ? dc_spool_read_run(spool, run, bytes, error) : DC_FAIL_MEMORY(error);
}

enum dc_status dc_archive_pack_drifter(struct dc_archive *archive, size_t drifter,
                                       struct dc_byte_buffer *packed, struct dc_error *error)
{
    const struct dc_spool *spool = &archive->spool;
    struct dc_spooled_drifter *spooled = &spool->drifters[drifter];
    DC_TRY(pack(packed, RECORD_ID, 0, spooled->id, strlen(spooled->id), error));
    for (; spooled->first_run != DC_NO_RUN;
         spooled->first_run = spool->runs[spooled->first_run].next)
        DC_TRY(pack_run(spool, &spool->runs[spooled->first_run], packed, error));
    spooled->fix_count = 0;
    return DC_OK;
}

enum dc_status dc_archive_pack_findings(const struct dc_archive *archive,
                                        struct dc_byte_buffer *packed, struct dc_error *error)
{
    const struct dc_findings *findings = &archive->findings;
    const struct dc_input_tally nothing = {0};
    for (size_t input = 0; input < findings->input_count; input++)
        if (memcmp(&findings->tallies[input], &nothing, sizeof nothing) != 0)
            DC_TRY(pack(packed, RECORD_TALLY, input, &findings->tallies[input], sizeof nothing,
                        error));
    for (size_t i = 0; i < findings->remark_count; i++) {
        const struct dc_remark *remark = &findings->remarks[i];
        DC_TRY(pack(packed, (uint32_t)RECORD_REMARK + remark->kind, remark->input, remark->text,
                    strlen(remark->text) + 1, error));
    }
    return DC_OK;
}

enum dc_status dc_archive_pack_index(const struct dc_archive *archive, uint32_t store,
                                     struct dc_byte_buffer *packed, struct dc_error *error)
{
    const struct dc_spool *spool = &archive->spool;
    for (size_t i = 0; i < spool->drifter_count; i++) {
        const struct dc_spooled_drifter *drifter = &spool->drifters[i];
        DC_TRY(pack(packed, RECORD_ID, 0, drifter->id, strlen(drifter->id), error));
        for (uint32_t at = drifter->first_run; at != DC_NO_RUN; at = spool->runs[at].next) {
            struct dc_fix_run run = spool->runs[at];
            run.store = store;
            DC_TRY(pack(packed, RECORD_STORED_RUN, run.input, &run, sizeof run, error));
        }
    }
    return dc_archive_pack_findings(archive, packed, error);
}

static enum dc_status unpack_run(struct dc_spool *spool, uint32_t drifter,
                                 const struct dc_fix_run *run, struct dc_byte_view *rest,
                                 struct dc_error *error)
{
    unsigned char *blank = NULL;
    DC_TRY(dc_spool_add_run(spool, drifter, *run, &blank, error));
    memcpy(blank, dc_unpack(rest, dc_run_bytes(run)), dc_run_bytes(run));
    return DC_OK;
}

static enum dc_status unpack_record(struct dc_archive *archive, struct dc_byte_view *rest,
                                    uint32_t *drifter, struct dc_error *error)
{
    const struct header *header = dc_unpack(rest, sizeof *header);
    const void *bytes = dc_unpack(rest, header->size);
    switch (header->kind) {
    case RECORD_ID:
        return dc_spool_drifter(&archive->spool, bytes, header->size, drifter, error);
    case RECORD_RUN:
        return unpack_run(&archive->spool, *drifter, bytes, rest, error);
    case RECORD_STORED_RUN:
        return dc_spool_link_run(&archive->spool, *drifter, *(const struct dc_fix_run *)bytes,
                                 error);
    case RECORD_TALLY:
        dc_tally_merge(&archive->findings.tallies[header->input], bytes);
        return DC_OK;
    default:
        return dc_findings_remark(&archive->findings, header->input,
                                  (enum dc_remark_kind)(header->kind - RECORD_REMARK), bytes,
                                  error);
    }
}

enum dc_status dc_archive_unpack(struct dc_archive *archive, const void *bytes, size_t size,
                                 struct dc_error *error)
{
    uint32_t drifter = DC_NO_DRIFTER;
    for (struct dc_byte_view rest = {bytes, size}; rest.size > 0;)
        DC_TRY(unpack_record(archive, &rest, &drifter, error));
    return DC_OK;
}
