/* Reads the JSON that the last command printed, after checking all of it against the grammar.
 * A path is the keys and indexes down to a value, as "dropped.filtered" or "bbox.0". */
#ifndef DC_TESTS_CLI_REPORTED_H
#define DC_TESTS_CLI_REPORTED_H

/* As it is spelt, with any quotes and escapes; "" if there is none. Valid until the next call. */
const char *reported(const char *path);

double reported_number(const char *path);
long reported_count(const char *path);

#endif
