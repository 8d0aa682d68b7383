/* Merges the ranks' sorted lists of ids in rounds, so that no rank holds them all. */
#include "jobs/cluster/stages.h"

#include "base/memory.h"
#include "base/sort.h"

#include <string.h>

/* The ids that the ranks together offer in one round: about a megabyte. */
enum {
    ROUND_IDS = 1 << 16
};

struct merge {
    const struct dc_archive *archive;
    struct dc_comm *comm;
    struct dc_roster *roster;
    size_t next; /* of this rank's drifters, the first without a number */
    struct dc_byte_buffer offer;
};

/* An offer says whether the rank leaves ids for later, and which is the first of them. The ids
 * that it offers now follow. */
static enum dc_status pack_offer(struct merge *merge)
{
    size_t count = merge->roster->own_count;
    size_t end = DC_MIN(merge->next + ROUND_IDS / (size_t)dc_comm_size(merge->comm) + 1, count);
    merge->offer.size = 0;
    DC_TRY(dc_pack_size(&merge->offer, end < count));
    DC_TRY(
        dc_pack_text(&merge->offer, end < count ? dc_archive_drifter_id(merge->archive, end) : ""));
    for (size_t drifter = merge->next; drifter < end; drifter++)
        DC_TRY(dc_pack_text(&merge->offer, dc_archive_drifter_id(merge->archive, drifter)));
    return DC_OK;
}

/* Every id before the first that any rank has left for later is on offer, and gets its number.
 * Returns whether some are left. */
static bool number_offers(struct merge *merge, const struct dc_received *offers)
{
    struct dc_roster *roster = merge->roster;
    const char *limit = NULL;
    for (int rank = 0; rank < dc_comm_size(merge->comm); rank++) {
        struct dc_byte_view rest = dc_received_from(offers, rank);
        if (dc_unpack_size(&rest) && (!limit || dc_id_compare(rest.bytes, limit) < 0))
            limit = rest.bytes;
    }
    size_t end;
    DC_BISECT(end, roster->own_count,
              !limit || dc_id_compare(dc_archive_drifter_id(merge->archive, end), limit) < 0);
    for (size_t own = merge->next; own < end; own++)
        roster->own[own].number = (uint32_t)roster->count;
    for (int rank = 0; rank < dc_comm_size(merge->comm); rank++) {
        struct dc_byte_view rest = dc_received_from(offers, rank);
        (void)dc_unpack_size(&rest);
        (void)dc_unpack_text(&rest);
        uint32_t before = 0;
        for (size_t own = merge->next; rest.size > 0 || own < end;) {
            const char *id = own < end ? dc_archive_drifter_id(merge->archive, own) : limit;
            if (rest.size > 0 && (!id || dc_id_compare(rest.bytes, id) < 0)) {
                size_t bytes = strlen(dc_unpack_text(&rest));
                roster->longest_id_bytes = DC_MAX(roster->longest_id_bytes, bytes);
                before++;
            } else if (own < end) {
                roster->own[own++].number += before;
            } else {
                break;
            }
        }
        roster->count += before;
    }
    merge->next = end;
    return limit != NULL;
}

enum dc_status dc_roster_make(const struct dc_reading *reading, struct dc_roster *roster,
                              struct dc_error *error)
{
    size_t count = dc_archive_drifter_count(reading->archive);
    *roster = (struct dc_roster){0, count, dc_alloc_zero(count, sizeof *roster->own), 0};
    struct merge merge = {reading->archive, reading->comm, roster, 0, {0}};
    enum dc_status status = DC_ALLOCATED(roster->own);
    for (bool has_more = true; status == DC_OK && has_more;) {
        struct dc_received offers = {0};
        status = pack_offer(&merge);
        DC_THEN(status,
                dc_comm_all_gather(merge.comm, dc_byte_buffer_view(&merge.offer), &offers, error));
        has_more = status == DC_OK && number_offers(&merge, &offers);
        dc_received_free(&offers);
    }
    free(merge.offer.bytes);
    if (status == DC_OK && roster->count >= UINT32_MAX)
        return DC_FAIL(error, DC_ERROR_INPUT,
                       "there are %zu drifters, and a run can number 4 billion. Select fewer",
                       roster->count);
    return status;
}
