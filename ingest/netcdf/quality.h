/* Quality flags of positions and times, where their meanings are known. */
#ifndef DC_INGEST_NETCDF_QUALITY_H
#define DC_INGEST_NETCDF_QUALITY_H

#include "ingest/netcdf/catalog.h"

#define DC_MOST_FLAG_MEANINGS 32

/* A flag is bad if for some i, its bits under masks[i] are values[i]. */
struct dc_bad_flags {
    uint32_t masks[DC_MOST_FLAG_MEANINGS];
    uint32_t values[DC_MOST_FLAG_MEANINGS];
    size_t count;
};

/* Whether its name is that of the flags of a position or a time, such as POSITION_QC. */
bool dc_quality_is_named(const char *name);

/* Whether `variable` is among the ancillary_variables of `owner`. */
bool dc_quality_is_ancillary(int group, const struct dc_variable *owner,
                             const struct dc_variable *variable);

/* By its flag_meanings (CF conventions, section 3.5). Without them, a variable with such a name is
 * on the scale of dc_fix_quality, and any other has no bad flag. */
struct dc_bad_flags dc_quality_read(int group, const struct dc_variable *variable);

bool dc_quality_is_bad(const struct dc_bad_flags *bad, double flag);

#endif
