/* Goes over the slots of a layout, and puts a fix into the sink for each. */
#ifndef DC_INGEST_NETCDF_SCAN_H
#define DC_INGEST_NETCDF_SCAN_H

#include "ingest/netcdf/layout.h"

/* A trajectory with no id of its own is `default_id`, or that and its number if there are several.
 */
DC_MUST_CHECK enum dc_status dc_layout_scan(const struct dc_layout *layout, const char *default_id,
                                            struct dc_sink *sink, struct dc_error *error);

#endif
