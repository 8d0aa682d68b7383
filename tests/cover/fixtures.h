/* Made-up curves, and the checks that every cover must pass. */
#ifndef DC_TESTS_COVER_FIXTURES_H
#define DC_TESTS_COVER_FIXTURES_H

#include "base/memory.h"
#include "base/random.h"
#include "cover/solve/in_memory.h"
#include "cover/targets.h"
#include "tests/support/runner.h"

/* Walks with steps of about 1 that keep their heading for a while, sometimes rest, and start
 * within `spread` of the origin. They have from 1 to `longest` points. */
struct dc_curves random_walks(struct dc_random *random, size_t dim, size_t count, size_t longest,
                              double spread);

struct dc_cover_options options_for(double radius, size_t max_edges, enum dc_effort effort);

/* The curve that a vertex belongs to. */
size_t curve_of(const struct dc_curves *curves, size_t vertex);

/* Whether a piece of a curve is within the radius of a center, by the plain oracle. */
bool piece_is_within(const double *points, double from, double to, const double *center,
                     size_t center_size, size_t dim, double radius);

/* Clusters, and asserts the promise, and that the stretches and gaps make up the curves. */
struct dc_clustering checked_cluster(const struct dc_curves *curves,
                                     const struct dc_cover_options *options);

/* Simplifies each curve as a drifter of its own. */
struct dc_targets targets_of(const struct dc_curves *curves,
                             const struct dc_cover_options *options);

/* A store with a record for each curve. */
struct dc_target_store store_of(const struct dc_targets *targets,
                                const struct dc_cover_options *options);

/* The number of centers of a checked, whole cover. */
size_t whole_cover_size(const struct dc_curves *curves, const struct dc_cover_options *options);

bool same_result(const struct dc_clustering *a, const struct dc_clustering *b);

/* Clusters again and again, and makes each allocation fail in turn. Returns how many there are. */
long fail_each_allocation(const struct dc_curves *curves, const struct dc_cover_options *options);

/* Clusters again and again, and cancels at every `step`th check. Returns about how many there are.
 */
long cancel_at_checks(const struct dc_curves *curves, const struct dc_cover_options *options,
                      long step);

#endif
