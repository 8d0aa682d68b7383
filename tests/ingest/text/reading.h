/* Reads an input as the commands do, and keeps all that came of it. */
#ifndef DC_TESTS_TEXT_READING_H
#define DC_TESTS_TEXT_READING_H

#include "ingest/archive.h"

struct reading {
    enum dc_status status;
    struct dc_error error;
    struct dc_summary summary;
    char fixes[4096]; /* as many as fit, each as "id time lon lat\n" */
    uint64_t hash;    /* of all of them */
    char notes[4096];
};

/* `option` is as "lon-var=x&lat-var=y", or NULL. The result is valid until the next call. */
const struct reading *read_path(const char *path, const char *option);

/* From a file named "buoy.txt". */
const struct reading *read_text(const char *text, const char *option);

/* Adds a gzip member to a scratch file, and returns its path. */
const char *scratch_append_gzip(const char *name, const char *text);

#endif
