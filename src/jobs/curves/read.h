#ifndef DC_JOBS_CURVES_READ_H
#define DC_JOBS_CURVES_READ_H

#include "base/monitor.h"
#include "cover/geometry/curves.h"

/* Adds the curve in a file: a point a line. The first point of all sets curves->dim, which must be
 * 0 until then. `first_path` is for messages: the file that set it. */
DC_MUST_CHECK enum dc_status dc_curve_read(const char *path, const char *first_path,
                                           const struct dc_monitor *monitor,
                                           struct dc_curves *curves, struct dc_error *error);

#endif
