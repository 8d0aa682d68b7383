/* Atomic outputs. Files are written under temporary names and take their real ones together, so a
 * failure at any point leaves what was there before. A staging belongs to one thread at a time.
 *
 *     struct dc_staging staging = {.overwrite = overwrite};
 *     dc_staging_add(&staging, path, &temporary, error);   write and close `temporary`
 *     dc_staging_commit(&staging, error);                  only if all went well
 *     dc_staging_discard(&staging);                        always
 */
#ifndef DC_BASE_ATOMIC_FILES_H
#define DC_BASE_ATOMIC_FILES_H

#include "base/status.h"

#include <stdbool.h>
#include <stddef.h>

struct dc_staging {
    bool overwrite;
    struct dc_staged_file *files; /* private, as is the rest */
    size_t count, capacity;
    char *new_folder;
};

/* For before the long work: fails if `path` exists without `overwrite`, is not a regular file, or
 * is in a folder that cannot be written. Leaves nothing behind. */
DC_MUST_CHECK enum dc_status dc_output_check(const char *path, bool overwrite,
                                             struct dc_error *error);

/* Whether both exist and are one file, through any links. */
bool dc_same_file(const char *path, const char *other_path);

/* Gives the absolute name under which to write `path`; it lasts until dc_staging_discard. It has
 * the same last part, in a hidden folder beside `path` that all files bound for there share. The
 * file is not created, and if it never is, the commit removes an earlier `path`. */
DC_MUST_CHECK enum dc_status dc_staging_add(struct dc_staging *staging, const char *path,
                                            const char **temporary, struct dc_error *error);

/* Makes one folder for outputs, unless it exists. Without a commit it is removed again. */
DC_MUST_CHECK enum dc_status dc_staging_make_folder(struct dc_staging *staging, const char *path,
                                                    struct dc_error *error);

/* Flushes every file to disk and renames all of them, or none. */
DC_MUST_CHECK enum dc_status dc_staging_commit(struct dc_staging *staging, struct dc_error *error);

/* Removes whatever is still temporary, and frees the staging's memory. */
void dc_staging_discard(struct dc_staging *staging);

#endif
