/* What the user's choice of output means, and whether it can be written. */
#ifndef DC_EXPORT_WRITE_RESULT_TARGET_H
#define DC_EXPORT_WRITE_RESULT_TARGET_H

#include "export/result_files.h"
#include "export/write/result_writer.h"

#define DC_SHAPEFILE_TEXT_BYTES 254

DC_MUST_CHECK enum dc_status dc_target_files(struct dc_result_target target,
                                             struct dc_result_files *files, struct dc_error *error);

/* Refuses Shapefiles that the plan would take past the format's limits. */
DC_MUST_CHECK enum dc_status dc_target_check_size(struct dc_result_files files,
                                                  const struct dc_result_plan *plan,
                                                  struct dc_error *error);

/* The bytes that a field takes in each row of a Shapefile. `text_bytes` is 0 if unknown. */
int dc_shapefile_field_width(const struct dc_field *field, size_t text_bytes);

#endif
