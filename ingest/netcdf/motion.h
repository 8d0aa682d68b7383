/* What the values say of a layout where shapes and names leave it open. */
#ifndef DC_INGEST_NETCDF_MOTION_H
#define DC_INGEST_NETCDF_MOTION_H

#include "ingest/netcdf/layout.h"

/* Whether the trajectories of a grid plainly are its columns, by a look at its first corner. */
DC_MUST_CHECK enum dc_status dc_motion_is_down_columns(const struct dc_layout *layout, bool *down,
                                                       struct dc_error *error);

/* Does for the first rows of a table what id_check.h says. Any other layout passes, as does a file
 * that plainly declares its ids. */
DC_MUST_CHECK enum dc_status dc_motion_check_ids(const struct dc_layout *layout,
                                                 struct dc_sink *sink, struct dc_error *error);

#endif
