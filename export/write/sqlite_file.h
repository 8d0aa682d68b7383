#ifndef DC_EXPORT_WRITE_SQLITE_FILE_H
#define DC_EXPORT_WRITE_SQLITE_FILE_H

#include <stdbool.h>

/* Whether a closed SQLite file, such as a GeoPackage, has the length that its header gives. A
 * commit writes the header first, so this finds any write after it that ran out of space. */
bool dc_sqlite_file_is_whole(const char *path);

#endif
