/* The file behind an @ argument: one item a line. */
#ifndef DC_INGEST_FILES_LIST_FILE_H
#define DC_INGEST_FILES_LIST_FILE_H

#include "base/monitor.h"

/* `item` is the visitor's to change. */
typedef enum dc_status dc_item_visitor(void *context, char *item, struct dc_error *error);

/* Visits each line without the blanks around it, except empty ones and those that start with #. */
DC_MUST_CHECK enum dc_status dc_list_file_read(const char *path, const struct dc_monitor *monitor,
                                               dc_item_visitor *visit, void *context,
                                               struct dc_error *error);

/* Cuts the blanks off the end of `text`, and returns what follows those at its start. */
char *dc_trim_blanks(char *text);

#endif
