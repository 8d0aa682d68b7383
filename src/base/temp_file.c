#include "base/temp_file.h"

#include "base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

const char *dc_temp_folder(const char *chosen)
{
    const char *folder = chosen ? chosen : getenv("TMPDIR");
    return folder && *folder ? folder : "/tmp";
}

enum dc_status dc_temp_fail(const char *folder, const char *action, int cause, double needed_bytes,
                            struct dc_error *error)
{
    bool is_full = cause == ENOSPC || cause == EDQUOT || cause == EFBIG;
    if (is_full && needed_bytes > 0)
        return DC_FAIL(
            error, DC_ERROR_OUTPUT,
            "the temporary folder %s is full (%s). This stage needs about %.0f MB there, "
            "and the whole run a few times as much: choose another with --tmpdir or "
            "TMPDIR, or use a larger radius",
            folder, strerror(cause), ceil(needed_bytes / 1e6));
    if (is_full)
        return DC_FAIL(error, DC_ERROR_OUTPUT,
                       "the temporary folder %s is full (%s). A run needs up to 25 bytes a fix "
                       "there for the input, or 50 with a file for each time step, and `cluster` "
                       "about 25 more: choose another with --tmpdir or TMPDIR",
                       folder, strerror(cause));
    return DC_FAIL(error, DC_ERROR_OUTPUT,
                   "cannot %s a file in the temporary folder %s: %s. Choose another with --tmpdir "
                   "or TMPDIR",
                   action, folder, strerror(cause));
}

enum dc_status dc_temp_create(const char *folder, int *descriptor, char **path,
                              struct dc_error *error)
{
    char *name = dc_text_format("%s/driftcover-XXXXXX", folder);
    DC_TRY(DC_ALLOCATED(name));
    *descriptor = mkstemp(name);
    if (*descriptor < 0) {
        int cause = errno;
        free(name);
        return dc_temp_fail(folder, "create", cause, 0, error);
    }
    (void)fcntl(*descriptor, F_SETFD, FD_CLOEXEC);
    if (path) {
        *path = name;
    } else {
        (void)unlink(name);
        free(name);
    }
    return DC_OK;
}

int dc_write_all(int descriptor, const void *bytes, size_t size)
{
    for (size_t done = 0; done < size;) {
        ssize_t written = write(descriptor, (const char *)bytes + done, size - done);
        if (written > 0)
            done += (size_t)written;
        else if (written == 0 || errno != EINTR)
            return written == 0 ? ENOSPC : errno;
    }
    return 0;
}

enum dc_status dc_temp_append(const char *folder, int descriptor, const void *bytes, size_t size,
                              struct dc_error *error)
{
    int cause = dc_write_all(descriptor, bytes, size);
    return cause ? dc_temp_fail(folder, "write", cause, 0, error) : DC_OK;
}

enum dc_status dc_temp_read(const char *folder, int descriptor, uint64_t offset, void *bytes,
                            size_t size, struct dc_error *error)
{
    for (size_t done = 0; done < size;) {
        ssize_t got = pread(descriptor, (char *)bytes + done, size - done, (off_t)(offset + done));
        if (got > 0)
            done += (size_t)got;
        else if (got == 0 || errno != EINTR)
            return dc_temp_fail(folder, "read", got == 0 ? EIO : errno, 0, error);
    }
    return DC_OK;
}
