/* What each command prints when its work is done: a few lines of text, or one JSON object. Only the
 * first rank prints, and with --quiet only JSON. */
#ifndef DC_CLI_SUMMARY_H
#define DC_CLI_SUMMARY_H

#include "cli/command.h"
#include "cli/print.h"
#include "jobs/curves/job.h"
#include "jobs/label.h"
#include "jobs/verify/job.h"

void summarize_cluster(struct invocation *invocation, const struct dc_cluster_report *report);
void summarize_verify(struct invocation *invocation, const struct dc_verify_report *report);
void summarize_label(struct invocation *invocation, const struct dc_label_report *report);
void summarize_curves(struct invocation *invocation, const struct dc_curves_summary *summary);
void summarize_simulate(struct invocation *invocation);

/* For `info`, `ingest` and `connect`. */
void summarize_input(struct invocation *invocation, const struct dc_input_report *report);

/* For `info --variables`. The names are packed as texts. */
void summarize_variables(struct invocation *invocation, struct dc_byte_view names);

/* These are the part of a summary that tells where the journeys went. There must be some. */
void print_arrivals(const struct dc_journeys *journeys);
void json_journeys(struct json *json, const struct dc_journeys *journeys);

#endif
