/* The fast method, which is the default. docs/method.md describes it. */
#ifndef DC_COVER_FAST_METHOD_H
#define DC_COVER_FAST_METHOD_H

#include "cover/targets.h"

/* Replaces `centers` by the given ones and those that it adds. Collective. */
DC_MUST_CHECK enum dc_status dc_fast_choose(const struct dc_target_store *store,
                                            const struct dc_cover_options *options,
                                            const struct dc_monitor *monitor,
                                            struct dc_curves *centers, struct dc_error *error);

#endif
