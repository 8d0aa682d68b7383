/* Finds Natural Earth's coastlines where Cartopy, Magics or QGIS has put them. */
#ifndef DC_EXPORT_PLOT_COASTLINES_H
#define DC_EXPORT_PLOT_COASTLINES_H

#include "base/status.h"

#include <stdbool.h>

/* Sets `*path` to the first file that can be read, or to NULL; the caller frees it. With
 * `in_detail` a finer one is preferred. */
DC_MUST_CHECK enum dc_status dc_coastlines_find(bool in_detail, char **path,
                                                struct dc_error *error);

#endif
