#include "export/plot/coastlines.h"

#include "base/memory.h"
#include "export/plot/plot.h"

#include <unistd.h>

/* Folders of shared data: the value of a variable, if one is named, and a path from there. */
static const char *const FOLDERS[][2] = {
    {"CARTOPY_DATA_DIR", ""},
    {"XDG_DATA_HOME", ""},
    {"HOME", "/.local/share"},
    {"CONDA_PREFIX", "/share"},
    {"MAGPLUS_HOME", "/share"},
    {NULL, "/usr/local/share"},
    {NULL, "/usr/share"},
    {NULL, "/Applications/QGIS.app/Contents"},
    {NULL, "/Applications/QGIS-LTR.app/Contents"},
};

#define AT_SCALE(scale)                                                                            \
    "shapefiles/natural_earth/physical/ne_" scale "_land.shp",                                     \
        "cartopy/shapefiles/natural_earth/physical/ne_" scale "_land.shp",                         \
        "cartopy/shapefiles/natural_earth/physical/ne_" scale "_coastline.shp",                    \
        "magics/" scale "/ne_" scale "_land.shp"
#define OF_QGIS "qgis/resources/data/world_map.gpkg", "Resources/resources/data/world_map.gpkg"

static const char *const COARSE_FIRST[] = {AT_SCALE("50m"), AT_SCALE("10m"), OF_QGIS,
                                           AT_SCALE("110m")};
static const char *const FINE_FIRST[] = {AT_SCALE("10m"), OF_QGIS, AT_SCALE("50m"),
                                         AT_SCALE("110m")};

enum dc_status dc_coastlines_find(bool in_detail, char **path, struct dc_error *error)
{
    for (size_t file = 0; file < DC_COUNT(FINE_FIRST); file++)
        for (size_t i = 0; i < DC_COUNT(FOLDERS); i++) {
            const char *start = FOLDERS[i][0] ? getenv(FOLDERS[i][0]) : "";
            if (!start)
                continue;
            *path = dc_text_format("%s%s/%s", start, FOLDERS[i][1],
                                   (in_detail ? FINE_FIRST : COARSE_FIRST)[file]);
            DC_TRY(DC_ALLOCATED(*path));
            enum dc_status status =
                access(*path, R_OK) == 0 ? dc_basemap_check(*path, error) : DC_ERROR_INPUT;
            if (status == DC_OK || status == DC_ERROR_MEMORY)
                return status;
            free(*path);
        }
    *path = NULL;
    return DC_OK;
}
