/* Finds the files that the arguments of a command stand for. */
#ifndef DC_INGEST_FILES_INPUTS_H
#define DC_INGEST_FILES_INPUTS_H

#include "base/monitor.h"

#include <stdint.h>
#include <sys/types.h>

enum dc_input_kind {
    DC_INPUT_FILE,
    DC_INPUT_PIPE, /* standard input too: whatever can be read only once */
    DC_INPUT_ZARR,
    DC_INPUT_LIST,    /* only among the lists */
    DC_INPUT_MISSING, /* kept so that --skip-bad-files can list it */
};

struct dc_input {
    char *path;
    char *default_id; /* no two inputs share it */
    enum dc_input_kind kind;
    bool in_folder;  /* never named by itself, so it need not hold tracks */
    size_t argument; /* the number of the one that led to it, from 0 */
    uint64_t bytes;
    dev_t device;
    ino_t inode;
};

struct dc_input_list {
    struct dc_input *items;
    size_t count;
    size_t capacity;
};

struct dc_found_inputs {
    struct dc_input_list files; /* each once, sorted by path */
    struct dc_input_list lists;
};

struct dc_search_rules {
    bool keep_missing;                /* a path that does not exist is an input, and no error */
    bool by_argument;                 /* a file that two arguments lead to is two inputs */
    bool (*is_map)(const char *path); /* is asked about GIS files in folders */
};

/* Free `inputs`, which starts as all zeros, even after a failure. */
DC_MUST_CHECK enum dc_status dc_inputs_find(const char *const *arguments, size_t argument_count,
                                            struct dc_search_rules rules,
                                            const struct dc_monitor *monitor,
                                            struct dc_found_inputs *inputs, struct dc_error *error);
void dc_inputs_free(struct dc_found_inputs *inputs);

/* Returns the input or list that is the same file as `path`, or NULL. */
const struct dc_input *dc_inputs_holding(const struct dc_found_inputs *inputs, const char *path);

/* What messages call the input. */
const char *dc_input_name(const struct dc_input *input);

/* Whether `path`, without any .gz, ends in one of `extensions`, written as " .nc .nc4 ". */
bool dc_path_has_extension(const char *path, const char *extensions);

#endif
