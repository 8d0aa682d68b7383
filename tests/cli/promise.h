/* Holds a result against the fleet that it was made from. */
#ifndef DC_TESTS_CLI_PROMISE_H
#define DC_TESTS_CLI_PROMISE_H

/* Asserts that every subtrajectory is within the radius of its center, both as stored and as drawn;
 * that the subtrajectories and `uncovered` together make up every track; and that every field has
 * the value that it should. The result must be geocentric. Returns the share that is covered. */
double assert_promise(const char *result, double radius_km, long max_edges);

#endif
