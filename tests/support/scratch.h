/* A temporary folder for one test, removed when the test's process ends. */
#ifndef DC_TESTS_SCRATCH_H
#define DC_TESTS_SCRATCH_H

#include <stddef.h>

/* The path of `name` in that folder; "" gives the folder. Valid for the next 31 calls. */
const char *scratch_path(const char *name);

/* Writes a file there and returns its path. */
const char *scratch_write(const char *name, const void *bytes, size_t size);
const char *scratch_write_text(const char *name, const char *text);

/* The number of entries in a folder, hidden ones included: how a test sees litter. */
size_t count_entries(const char *folder);

#endif
