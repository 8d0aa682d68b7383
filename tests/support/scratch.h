/* A temporary folder for one test, removed when the test's process ends. */
#ifndef DC_TESTS_SCRATCH_H
#define DC_TESTS_SCRATCH_H

#include <stddef.h>

/* The path of `name` in that folder; "" gives the folder. Valid for the next 31 calls. */
const char *scratch_path(const char *name);

/* Writes a file there and returns its path. */
const char *scratch_write(const char *name, const void *bytes, size_t size);
const char *scratch_write_text(const char *name, const char *text);

/* The file with a NUL after it, to free. */
char *read_whole_file(const char *path);
void assert_file_holds(const char *path, const char *text);

/* The number of entries in a folder, hidden ones included: how a test sees litter. */
size_t count_entries(const char *folder);

/* For a test that ends early, which runs no exit handlers. */
void scratch_remove(void);

#endif
