/* Values packed one after another, to pass between threads or between the ranks of one program.
 * Each is padded to 8 bytes, so arrays can be used where they lie. */
#ifndef DC_RANKS_PACKING_H
#define DC_RANKS_PACKING_H

#include "base/byte_buffer.h"
#include "ranks/team.h"

#include <stdbool.h>

/* These return false when there is no memory. */
DC_MUST_CHECK bool dc_pack(struct dc_parcel *parcel, const void *bytes, size_t size);
DC_MUST_CHECK bool dc_pack_size(struct dc_parcel *parcel, size_t value);
DC_MUST_CHECK bool dc_pack_text(struct dc_parcel *parcel, const char *text);

/* These take from the front of `rest` what was packed, in the same order and sizes. */
const void *dc_unpack(struct dc_block *rest, size_t size);
size_t dc_unpack_size(struct dc_block *rest);
const char *dc_unpack_text(struct dc_block *rest);

static inline struct dc_block dc_parcel_block(const struct dc_parcel *parcel)
{
    return (struct dc_block){parcel->bytes, parcel->size};
}

/* What came from all the ranks, in their order. */
static inline struct dc_block dc_blocks_joined(const struct dc_blocks *blocks,
                                               const struct dc_team *team)
{
    return (struct dc_block){blocks->bytes, blocks->first[dc_team_size(team)]};
}

#endif
