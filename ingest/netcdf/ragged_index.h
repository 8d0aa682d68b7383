/* Finds the counts or the index of a ragged array. */
#ifndef DC_INGEST_NETCDF_RAGGED_INDEX_H
#define DC_INGEST_NETCDF_RAGGED_INDEX_H

#include "ingest/netcdf/layout.h"

/* For a grid of one column. Sets the layout's representation, if it is ragged. */
DC_MUST_CHECK enum dc_status dc_ragged_find(struct dc_layout *layout, struct dc_error *error);

/* A variable that must be the drifters' ids, and has several, along a dimension other than the
 * grid's. NULL if there is none. */
const struct dc_variable *dc_ragged_instance_ids(const struct dc_layout *layout);

/* Where each instance's slots end, with missing counts as 0. Fails if a count is not a whole
 * number from 0 up. The caller frees `*ends`, even after a failure. */
DC_MUST_CHECK enum dc_status dc_ragged_read_ends(const struct dc_layout *layout, double **ends,
                                                 struct dc_error *error);

/* Fails if a grid declares more slots than the file could hold. */
DC_MUST_CHECK enum dc_status dc_layout_check_size(const struct dc_layout *layout,
                                                  const struct dc_grid *grid,
                                                  struct dc_error *error);

#endif
