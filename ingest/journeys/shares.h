/* The share of journeys that would reach each destination first if no drifter were lost. */
#ifndef DC_INGEST_JOURNEYS_SHARES_H
#define DC_INGEST_JOURNEYS_SHARES_H

#include "base/status.h"
#include "geo/journey.h"

/* Given the items, in order of their days, and the destinations' names: fills in all the rest.
 * Shares are NaN unless `has_shares`. False if there is no memory. */
DC_MUST_CHECK bool dc_journeys_sum_up(struct dc_journeys *journeys);

#endif
