/* A feature's line as a map draws it: straight in longitude and latitude between vertices. */
#ifndef DC_TESTS_CLI_DRAWN_H
#define DC_TESTS_CLI_DRAWN_H

#include "cover/geometry/curves.h"

#include <ogr_api.h>

/* Asserts that the line is valid, within range and split at the antimeridian, and adds it to
 * `curves` in geocentric km. */
void add_drawn_line(struct dc_curves *curves, OGRFeatureH feature);

#endif
