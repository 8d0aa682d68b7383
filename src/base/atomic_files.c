#include "base/atomic_files.h"

#include "base/memory.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

struct dc_staged_file {
    char *path;
    char *folder;    /* of `path` */
    char *workspace; /* the hidden folder */
    char *temporary;
    char *backup; /* where the earlier file waits during the commit */
    bool written, backed_up, placed;
};

static enum dc_status fail_to_write(const char *path, int cause, struct dc_error *error)
{
    const char *remedy = "Choose another place";
    if (cause == ENOENT)
        remedy = "Create its folder first";
    if (cause == ENOSPC || cause == EDQUOT)
        remedy = "Free some space, or choose another place";
    return DC_FAIL(error, DC_ERROR_OUTPUT, "%s: cannot write it: %s. %s", path, strerror(cause),
                   remedy);
}

static enum dc_status check_replaceable(const char *path, bool overwrite, struct dc_error *error)
{
    struct stat info;
    if (!*path)
        return DC_FAIL(error, DC_ERROR_USAGE, "the name of an output is empty. Give a file name");
    if (lstat(path, &info) != 0)
        return errno == ENOENT ? DC_OK : fail_to_write(path, errno, error);
    if (stat(path, &info) == 0 && !S_ISREG(info.st_mode))
        return DC_FAIL(error, DC_ERROR_OUTPUT, "%s is %s. Give the name of a file", path,
                       S_ISDIR(info.st_mode) ? "a folder" : "a device or a pipe");
    if (!overwrite)
        return DC_FAIL(error, DC_ERROR_OUTPUT,
                       "%s exists already. Add --overwrite to replace it, or choose another name",
                       path);
    return DC_OK;
}

static const char *last_part(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

static enum dc_status find_folder(struct dc_staged_file *file, struct dc_error *error)
{
    int length = (int)(last_part(file->path) - file->path);
    char *given = dc_text_format("%.*s.", length, file->path);
    DC_TRY(DC_ALLOCATED(given));
    file->folder = realpath(given, NULL);
    int cause = errno;
    free(given);
    return file->folder ? DC_OK : fail_to_write(file->path, cause, error);
}

static enum dc_status find_workspace(const struct dc_staging *staging, struct dc_staged_file *file,
                                     struct dc_error *error)
{
    for (const struct dc_staged_file *other = staging->files; other != file; other++) {
        if (other->workspace && strcmp(other->folder, file->folder) == 0) {
            file->workspace = dc_text_copy(other->workspace);
            return DC_ALLOCATED(file->workspace);
        }
    }
    char *name = dc_text_format("%s/.driftcover-XXXXXX", file->folder);
    DC_TRY(DC_ALLOCATED(name));
    if (!mkdtemp(name)) {
        int cause = errno;
        free(name);
        return fail_to_write(file->path, cause, error);
    }
    file->workspace = name;
    return DC_OK;
}

enum dc_status dc_staging_add(struct dc_staging *staging, const char *path, const char **temporary,
                              struct dc_error *error)
{
    DC_TRY(check_replaceable(path, staging->overwrite, error));
    DC_TRY(DC_RESERVE(staging->files, staging->capacity, staging->count + 1));
    struct dc_staged_file *file = &staging->files[staging->count++];
    *file = (struct dc_staged_file){.path = dc_text_copy(path)};
    DC_TRY(DC_ALLOCATED(file->path));
    DC_TRY(find_folder(file, error));
    DC_TRY(find_workspace(staging, file, error));
    file->temporary = dc_text_format("%s/%s", file->workspace, last_part(path));
    file->backup = dc_text_format("%s/.earlier-%zu", file->workspace, staging->count);
    DC_TRY(DC_ALLOCATED(file->temporary && file->backup));
    for (const struct dc_staged_file *other = staging->files; other != file; other++)
        if (other->temporary && strcmp(other->temporary, file->temporary) == 0)
            return DC_FAIL(error, DC_ERROR_USAGE,
                           "%s is named for two outputs. Give each its own name", path);
    *temporary = file->temporary;
    return DC_OK;
}

enum dc_status dc_staging_make_folder(struct dc_staging *staging, const char *path,
                                      struct dc_error *error)
{
    struct stat info;
    if (stat(path, &info) == 0) {
        if (S_ISDIR(info.st_mode))
            return DC_OK;
        return DC_FAIL(error, DC_ERROR_OUTPUT, "%s is a file. Give the name of a folder", path);
    }
    free(staging->new_folder);
    staging->new_folder = dc_text_copy(path);
    DC_TRY(DC_ALLOCATED(staging->new_folder));
    return mkdir(path, 0777) == 0 ? DC_OK : fail_to_write(path, errno, error);
}

/* Returns 0 or the errno. Some file systems cannot sync, which is no fault of the file. */
static int flush_to_disk(const char *path)
{
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return errno;
    int cause = fsync(descriptor) == 0 || errno == EINVAL || errno == ENOTSUP ? 0 : errno;
    (void)close(descriptor);
    return cause;
}

static enum dc_status prepare(struct dc_staged_file *file, bool overwrite, struct dc_error *error)
{
    int cause = flush_to_disk(file->temporary);
    if (cause != 0 && cause != ENOENT)
        return fail_to_write(file->path, cause, error);
    file->written = cause == 0;
    /* Another job may have made the file since it was first checked. */
    return check_replaceable(file->path, overwrite, error);
}

static enum dc_status place(struct dc_staged_file *file, bool is_last, struct dc_error *error)
{
    /* An earlier file is kept as a backup in case a later rename fails, so the last needs none. The
     * backup is a hard link where possible: then not even a kill leaves the name without a file. */
    if (!is_last || !file->written) {
        file->backed_up = (file->written && link(file->path, file->backup) == 0) ||
                          rename(file->path, file->backup) == 0;
        if (!file->backed_up && errno != ENOENT)
            return fail_to_write(file->path, errno, error);
    }
    if (file->written && rename(file->temporary, file->path) != 0)
        return fail_to_write(file->path, errno, error);
    file->placed = file->written;
    return DC_OK;
}

static void put_back(const struct dc_staged_file *file)
{
    if (file->backed_up)
        (void)rename(file->backup, file->path);
    else if (file->placed)
        (void)unlink(file->path);
}

enum dc_status dc_staging_commit(struct dc_staging *staging, struct dc_error *error)
{
    for (size_t i = 0; i < staging->count; i++)
        DC_TRY(prepare(&staging->files[i], staging->overwrite, error));
    enum dc_status status = DC_OK;
    for (size_t i = 0; i < staging->count && status == DC_OK; i++)
        status = place(&staging->files[i], i + 1 == staging->count, error);
    for (size_t i = 0; i < staging->count; i++) {
        const struct dc_staged_file *file = &staging->files[i];
        if (status != DC_OK)
            put_back(file);
        else if (i == 0 || strcmp(file->folder, file[-1].folder) != 0)
            (void)flush_to_disk(file->folder);
    }
    if (status == DC_OK) {
        free(staging->new_folder);
        staging->new_folder = NULL;
    }
    return status;
}

/* Libraries leave journals and sidecars of their own beside the files that we name. */
static void remove_workspace(const char *path)
{
    DIR *folder = opendir(path);
    if (!folder)
        return;
    for (const struct dirent *entry = readdir(folder); entry; entry = readdir(folder))
        (void)unlinkat(dirfd(folder), entry->d_name, 0);
    (void)closedir(folder);
    (void)rmdir(path);
}

void dc_staging_discard(struct dc_staging *staging)
{
    for (size_t i = 0; i < staging->count; i++) {
        struct dc_staged_file *file = &staging->files[i];
        if (file->workspace)
            remove_workspace(file->workspace);
        free(file->path);
        free(file->folder);
        free(file->workspace);
        free(file->temporary);
        free(file->backup);
    }
    if (staging->new_folder)
        (void)rmdir(staging->new_folder);
    free(staging->new_folder);
    free(staging->files);
    *staging = (struct dc_staging){.overwrite = staging->overwrite};
}

enum dc_status dc_output_check(const char *path, bool overwrite, struct dc_error *error)
{
    /* Only a real attempt tells: permissions say nothing of quotas or read-only mounts. */
    struct dc_staging staging = {.overwrite = overwrite};
    const char *temporary = NULL;
    enum dc_status status = dc_staging_add(&staging, path, &temporary, error);
    dc_staging_discard(&staging);
    return status;
}

bool dc_same_file(const char *path, const char *other_path)
{
    struct stat one, other;
    return stat(path, &one) == 0 && stat(other_path, &other) == 0 && one.st_dev == other.st_dev &&
           one.st_ino == other.st_ino;
}
