/* Packing and unpacking: a parcel is a row of records, each a header and the bytes that it counts.
 */
#include "ingest/archive_parts.h"

#include <string.h>

enum record_kind {
    RECORD_ID,         /* of the drifter whose runs follow */
    RECORD_RUN,        /* a dc_run and its bytes */
    RECORD_STORED_RUN, /* a dc_run alone */
    RECORD_TALLY,
    RECORD_REMARK, /* plus the remark's kind */
};

struct header {
    uint32_t kind;
    uint32_t input;
    uint64_t size;
};

static enum dc_status pack(struct dc_parcel *parcel, uint32_t kind, size_t input, const void *bytes,
                           size_t size, struct dc_error *error)
{
    const struct header header = {kind, (uint32_t)input, size};
    DC_TRY(dc_parcel_add(parcel, &header, sizeof header, error));
    return dc_parcel_add(parcel, bytes, size, error);
}

static enum dc_status pack_run(const struct dc_spool *spool, const struct dc_fix_run *run,
                               struct dc_parcel *parcel, struct dc_error *error)
{
    const struct header header = {RECORD_RUN, run->input, sizeof *run + dc_run_bytes(run)};
    DC_TRY(dc_parcel_add(parcel, &header, sizeof header, error));
    DC_TRY(dc_parcel_add(parcel, run, sizeof *run, error));
    unsigned char *bytes = dc_parcel_extend(parcel, dc_run_bytes(run));
    return bytes ? dc_spool_read_run(spool, run, bytes, error) : DC_FAIL_MEMORY(error);
}

enum dc_status dc_archive_pack_drifter(struct dc_archive *archive, size_t drifter,
                                       struct dc_parcel *parcel, struct dc_error *error)
{
    const struct dc_spool *spool = &archive->spool;
    struct dc_spooled_drifter *packed = &spool->drifters[drifter];
    DC_TRY(pack(parcel, RECORD_ID, 0, packed->id, strlen(packed->id), error));
    for (; packed->first_run != DC_NO_RUN; packed->first_run = spool->runs[packed->first_run].next)
        DC_TRY(pack_run(spool, &spool->runs[packed->first_run], parcel, error));
    packed->fix_count = 0;
    return DC_OK;
}

enum dc_status dc_archive_pack_findings(const struct dc_archive *archive, struct dc_parcel *parcel,
                                        struct dc_error *error)
{
    const struct dc_findings *findings = &archive->findings;
    const struct dc_input_tally nothing = {0};
    for (size_t input = 0; input < findings->input_count; input++)
        if (memcmp(&findings->tallies[input], &nothing, sizeof nothing) != 0)
            DC_TRY(pack(parcel, RECORD_TALLY, input, &findings->tallies[input], sizeof nothing,
                        error));
    for (size_t i = 0; i < findings->remark_count; i++) {
        const struct dc_remark *remark = &findings->remarks[i];
        DC_TRY(pack(parcel, (uint32_t)RECORD_REMARK + remark->kind, remark->input, remark->text,
                    strlen(remark->text) + 1, error));
    }
    return DC_OK;
}

enum dc_status dc_archive_pack_index(const struct dc_archive *archive, uint32_t store,
                                     struct dc_parcel *parcel, struct dc_error *error)
{
    const struct dc_spool *spool = &archive->spool;
    for (size_t i = 0; i < spool->drifter_count; i++) {
        const struct dc_spooled_drifter *drifter = &spool->drifters[i];
        DC_TRY(pack(parcel, RECORD_ID, 0, drifter->id, strlen(drifter->id), error));
        for (uint32_t at = drifter->first_run; at != DC_NO_RUN; at = spool->runs[at].next) {
            struct dc_fix_run run = spool->runs[at];
            run.store = store;
            DC_TRY(pack(parcel, RECORD_STORED_RUN, run.input, &run, sizeof run, error));
        }
    }
    return dc_archive_pack_findings(archive, parcel, error);
}

static enum dc_status unpack_run(struct dc_spool *spool, uint32_t drifter, uint32_t kind,
                                 const unsigned char *bytes, struct dc_error *error)
{
    struct dc_fix_run run;
    memcpy(&run, bytes, sizeof run);
    if (kind == RECORD_STORED_RUN)
        return dc_spool_link_run(spool, drifter, run, error);
    unsigned char *room = NULL;
    DC_TRY(dc_spool_add_run(spool, drifter, run, &room, error));
    memcpy(room, bytes + sizeof run, dc_run_bytes(&run));
    return DC_OK;
}

static enum dc_status unpack_record(struct dc_archive *archive, struct header header,
                                    const unsigned char *bytes, uint32_t *drifter,
                                    struct dc_error *error)
{
    struct dc_input_tally tally;
    switch (header.kind) {
    case RECORD_ID:
        return dc_spool_drifter(&archive->spool, (const char *)bytes, header.size, drifter, error);
    case RECORD_RUN:
    case RECORD_STORED_RUN:
        return unpack_run(&archive->spool, *drifter, header.kind, bytes, error);
    case RECORD_TALLY:
        memcpy(&tally, bytes, sizeof tally);
        dc_tally_merge(&archive->findings.tallies[header.input], &tally);
        return DC_OK;
    default:
        return dc_findings_remark(&archive->findings, header.input,
                                  (enum dc_remark_kind)(header.kind - RECORD_REMARK),
                                  (const char *)bytes, error);
    }
}

enum dc_status dc_archive_unpack(struct dc_archive *archive, const void *bytes, size_t size,
                                 struct dc_error *error)
{
    uint32_t drifter = DC_NO_DRIFTER;
    for (const unsigned char *at = bytes; size > 0;) {
        struct header header = {.size = UINT64_MAX};
        if (size >= sizeof header)
            memcpy(&header, at, sizeof header);
        if (size < sizeof header || header.size > size - sizeof header)
            return DC_FAIL(error, DC_ERROR_INTERNAL, "a parcel of fixes was cut short");
        if (header.input >= archive->findings.input_count)
            return DC_FAIL(error, DC_ERROR_INPUT,
                           "the processes see different input files. Keep the inputs on a file "
                           "system that all nodes share, and do not change them during a run");
        DC_TRY(unpack_record(archive, header, at + sizeof header, &drifter, error));
        at += sizeof header + header.size;
        size -= sizeof header + header.size;
    }
    return DC_OK;
}
