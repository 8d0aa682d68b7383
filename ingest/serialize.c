/* Packs parts of an archive for another process. Each record is a header and the bytes that it
 * counts. */
#include "ingest/archive_parts.h"

#include <string.h>

enum record_kind {
    RECORD_ID,             /* of the drifter whose segments follow */
    RECORD_SEGMENT,        /* a dc_segment and its bytes */
    RECORD_STORED_SEGMENT, /* a dc_segment whose bytes are in a child's file */
    RECORD_COUNTS,
    RECORD_NOTE, /* plus the note's kind */
};

struct header {
    uint32_t kind;
    uint32_t input;
    uint64_t size;
};

static enum dc_status pack(struct dc_byte_buffer *packed, uint32_t kind, size_t input,
                           const void *bytes, size_t size)
{
    const struct header header = {kind, (uint32_t)input, size};
    DC_TRY(dc_pack(packed, &header, sizeof header));
    return dc_pack(packed, bytes, size);
}

enum dc_status dc_archive_pack_drifter(struct dc_archive *archive, size_t drifter,
                                       struct dc_byte_buffer *packed, struct dc_error *error)
{
    struct dc_spooled_drifter *spooled = &archive->spool.drifters[drifter];
    struct dc_gathered gathered = {0};
    enum dc_status status = dc_spool_gather(&archive->spool, drifter, &gathered, error);
    DC_THEN(status, pack(packed, RECORD_ID, 0, spooled->id, strlen(spooled->id)));
    for (size_t i = 0; i < gathered.count; i++) {
        const struct dc_segment *segment = &gathered.items[i].segment;
        DC_THEN(status, pack(packed, RECORD_SEGMENT, segment->input, segment, sizeof *segment));
        DC_THEN(status, dc_pack(packed, gathered.bytes.bytes + gathered.items[i].place,
                                dc_segment_bytes(segment)));
    }
    spooled->latest = (struct dc_segment){0};
    dc_gathered_free(&gathered);
    return status;
}

enum dc_status dc_archive_pack_notes(const struct dc_archive *archive,
                                     struct dc_byte_buffer *packed)
{
    const struct dc_file_notes *notes = &archive->notes;
    const struct dc_row_counts nothing = {0};
    for (size_t input = 0; input < notes->input_count; input++)
        if (memcmp(&notes->counts[input], &nothing, sizeof nothing) != 0)
            DC_TRY(pack(packed, RECORD_COUNTS, input, &notes->counts[input], sizeof nothing));
    for (size_t i = 0; i < notes->count; i++) {
        const struct dc_file_note *note = &notes->items[i];
        DC_TRY(pack(packed, (uint32_t)RECORD_NOTE + note->kind, note->input, note->text,
                    strlen(note->text) + 1));
    }
    return DC_OK;
}

enum dc_status dc_archive_pack_index(const struct dc_archive *archive, uint8_t store,
                                     struct dc_byte_buffer *packed)
{
    for (size_t i = 0; i < archive->spool.drifter_count; i++) {
        struct dc_spooled_drifter drifter = archive->spool.drifters[i];
        drifter.latest.store = store;
        if (!dc_spooled_has_fixes(&drifter))
            continue;
        DC_TRY(pack(packed, RECORD_ID, 0, drifter.id, strlen(drifter.id)));
        DC_TRY(pack(packed, RECORD_STORED_SEGMENT, 0, &drifter.latest, sizeof drifter.latest));
    }
    return dc_archive_pack_notes(archive, packed);
}

static enum dc_status unpack_segment(struct dc_spool *spool, uint32_t drifter,
                                     const struct dc_segment *segment, struct dc_byte_view *rest,
                                     struct dc_error *error)
{
    unsigned char *blank = NULL;
    DC_TRY(dc_spool_add(spool, drifter, *segment, &blank, error));
    memcpy(blank, dc_unpack(rest, dc_segment_bytes(segment)), dc_segment_bytes(segment));
    return DC_OK;
}

static enum dc_status unpack_record(struct dc_archive *archive, struct dc_byte_view *rest,
                                    uint32_t *drifter, struct dc_error *error)
{
    const struct header *header = dc_unpack(rest, sizeof *header);
    const void *bytes = dc_unpack(rest, header->size);
    switch (header->kind) {
    case RECORD_ID:
        return dc_spool_drifter(&archive->spool, bytes, header->size, drifter);
    case RECORD_SEGMENT:
        return unpack_segment(&archive->spool, *drifter, bytes, rest, error);
    case RECORD_STORED_SEGMENT:
        return dc_spool_adopt(&archive->spool, *drifter, *(const struct dc_segment *)bytes, error);
    case RECORD_COUNTS:
        dc_row_counts_merge(&archive->notes.counts[header->input], bytes);
        return DC_OK;
    default:
        return dc_file_notes_add(&archive->notes, header->input, header->kind - RECORD_NOTE, bytes);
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
