/* The journeys' part of a summary. Both do nothing if there are none. */
#ifndef DC_CLI_PRINT_JOURNEYS_H
#define DC_CLI_PRINT_JOURNEYS_H

#include "cli/print/json.h"
#include "jobs/inputs.h"

void print_journeys(const struct dc_journeys *journeys);
void json_journeys(struct json *json, const struct dc_journeys *journeys);

#endif
