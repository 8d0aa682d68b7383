/* Brings each drifter's fixes, whichever ranks read them, to the one rank that owns it. */
#ifndef DC_JOBS_REDISTRIBUTE_H
#define DC_JOBS_REDISTRIBUTE_H

#include "ingest/archive.h"
#include "ranks/comm.h"

/* Fails unless every rank found the same files. Collective. */
DC_MUST_CHECK enum dc_status dc_check_same_inputs(const struct dc_archive *archive,
                                                  struct dc_comm *comm, struct dc_error *error);

/* Between reading and sealing. Also tells every rank what the others found out about their files.
 * Collective. */
DC_MUST_CHECK enum dc_status dc_redistribute_drifters(struct dc_archive *archive,
                                                      struct dc_comm *comm,
                                                      const struct dc_monitor *monitor,
                                                      struct dc_error *error);

#endif
