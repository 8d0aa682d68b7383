/* What little the name of a file is trusted with. */
#ifndef DC_INGEST_FILES_FILE_NAMES_H
#define DC_INGEST_FILES_FILE_NAMES_H

#include "ingest/files/expand.h"

/* Whether `path`, without any .gz, ends in one of `extensions`, written as " .nc .nc4 ". */
bool dc_path_has_extension(const char *path, const char *extensions);

bool dc_path_is_url(const char *path);

/* Gives each file a default id: its name without the extension, with its folder in front if
 * another has the same, or else its whole path. */
DC_MUST_CHECK enum dc_status dc_inputs_name_drifters(struct dc_input_list *files,
                                                     struct dc_error *error);

#endif
