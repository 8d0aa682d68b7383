/* A result's `run` table: how it was made, for people, for `verify` and for --centers. */
#ifndef DC_JOBS_RUN_TABLE_H
#define DC_JOBS_RUN_TABLE_H

#include "export/read/result_reader.h"
#include "ingest/archive.h"
#include "jobs/summary_keys.h"

DC_MUST_CHECK enum dc_status dc_run_table_write(struct dc_result_writer *writer,
                                                const struct dc_cluster_job *job,
                                                const struct dc_archive *archive,
                                                const struct dc_cluster_report *report,
                                                struct dc_error *error);

/* Writes the table of a result of `connect`. */
DC_MUST_CHECK enum dc_status
dc_run_table_write_links(struct dc_result_writer *writer, const char *command,
                         const struct dc_input_options *options, const struct dc_archive *archive,
                         const struct dc_input_report *report, struct dc_error *error);

/* `path` is for messages. A key that is missing or makes no sense is DC_ERROR_INPUT. */
DC_MUST_CHECK enum dc_status dc_run_table_read(const struct dc_result_reader *reader,
                                               const char *path, struct dc_recorded *recorded,
                                               struct dc_error *error);

/* Sets the input options that the result records, and then those of `own` over them. Free `options`
 * whatever the status. */
DC_MUST_CHECK enum dc_status dc_run_table_input_options(const struct dc_result_reader *reader,
                                                        const char *path,
                                                        const struct dc_input_options *own,
                                                        struct dc_input_options *options,
                                                        struct dc_error *error);

struct dc_library {
    const char *name;
    const char *key; /* of its version in the table */
    char version[64];
};

enum {
    DC_LIBRARY_COUNT = 3
};

/* Gives the versions of NetCDF, PROJ and GDAL that are loaded. */
void dc_library_versions(struct dc_library libraries[DC_LIBRARY_COUNT]);

#endif
