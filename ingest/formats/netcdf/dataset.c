/* Opens NetCDF from a path, from memory or from a temporary copy. */
#include "ingest/formats/netcdf/reader.h"

#include "base/memory.h"
#include "base/temp_file.h"
#include "ingest/formats/formats.h"

#include <errno.h>
#include <fcntl.h>
#include <netcdf_mem.h>
#include <netcdf_meta.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Smaller files are read whole from the stream, which spares a parallel file system the library's
 * three further opens and many small reads. */
#define IMAGE_BYTES ((size_t)1 << 20)
#define COPY_BYTES ((size_t)128 << 10)
/* The library reads a classic header in pages, and fails if one passes the end of an image. */
#define CLASSIC_SLACK_BYTES ((size_t)8 << 10)
/* NetCDF 4.7 crashes on a truncated HDF5 file in memory. 4.9 is known not to. */
#define SURVIVES_HDF5_IMAGES (NC_VERSION_MAJOR * 100 + NC_VERSION_MINOR >= 409)

const char *dc_netcdf_version(void)
{
    return nc_inq_libvers();
}

enum dc_status dc_dataset_check(const struct dc_dataset *dataset, int code, const char *what,
                                struct dc_error *error)
{
    if (code == NC_NOERR)
        return DC_OK;
    /* HDF5 reports a failed allocation as it does a damaged file; only errno tells them apart. */
    if (code == NC_ENOMEM || code == ENOMEM || errno == ENOMEM)
        return DC_ERROR_MEMORY;
    const char *name = dataset->input->name;
    return DC_FAIL(error, DC_ERROR_INPUT, "%s: cannot read %s (%s). %s", name, what,
                   nc_strerror(code),
                   strstr(nc_strerror(code), "ilter")
                       ? "Set HDF5_PLUGIN_PATH to the plug-in for its compression, or rewrite it "
                         "with nccopy -d 1 where that is installed"
                       : "It is probably truncated or damaged: download or copy it again");
}

/* Closes `file`, which is NULL if opening it failed. */
static enum dc_status check_size(const struct dc_dataset *dataset, FILE *file,
                                 struct dc_error *error)
{
    if (!file)
        return dc_dataset_check(dataset, errno, "it", error);
    enum dc_status status = dc_classic_check(file, dataset->bytes, dataset->input->name, error);
    (void)fclose(file);
    return status;
}

static enum dc_status finish_opening(struct dc_dataset *dataset, int code, int root,
                                     struct dc_error *error)
{
    dataset->root = code == NC_NOERR ? root : -1;
    return dc_dataset_check(dataset, code, "it as NetCDF", error);
}

/* The library takes many names for URLs, but never an absolute path. It takes a backslash for a
 * slash, so such a file goes by the name of a descriptor. */
static int open_named(const char *absolute, int *root)
{
    if (!strchr(absolute, '\\'))
        return nc_open(absolute, NC_NOWRITE, root);
    int file = open(absolute, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return errno;
    char alias[32];
    (void)snprintf(alias, sizeof alias, "/dev/fd/%d", file);
    int code = nc_open(alias, NC_NOWRITE, root);
    (void)close(file);
    return code;
}

static enum dc_status open_path(struct dc_dataset *dataset, const char *path,
                                struct dc_error *error)
{
    DC_TRY(check_size(dataset, fopen(path, "rb"), error));
    char *absolute = realpath(path, NULL);
    int root = -1;
    int code = absolute ? open_named(absolute, &root) : errno;
    free(absolute);
    return finish_opening(dataset, code, root, error);
}

static enum dc_status open_image(struct dc_dataset *dataset, struct dc_error *error)
{
    struct dc_byte_buffer *image = &dataset->image;
    dataset->bytes = image->size;
    if (image->bytes[0] == 'C') {
        DC_TRY(check_size(dataset, fmemopen(image->bytes, image->size, "r"), error));
        size_t slack_bytes = image->size + CLASSIC_SLACK_BYTES;
        unsigned char *slack = dc_byte_buffer_extend(image, slack_bytes);
        DC_TRY(DC_ALLOCATED(slack));
        memset(slack, 0, slack_bytes);
    }
    int root = -1;
    int code = nc_open_mem("image", NC_NOWRITE, image->size, image->bytes, &root);
    return finish_opening(dataset, code, root, error);
}

/* Adds to the image until it has IMAGE_BYTES or the stream ends. */
static enum dc_status fill_image(struct dc_dataset *dataset, struct dc_error *error)
{
    struct dc_byte_buffer *image = &dataset->image;
    for (size_t got = 1; got > 0 && image->size < IMAGE_BYTES;) {
        unsigned char *blank = dc_byte_buffer_extend(image, COPY_BYTES);
        DC_TRY(DC_ALLOCATED(blank));
        DC_TRY(dc_stream_read(dataset->input->stream, blank, COPY_BYTES, &got, error));
        image->size -= COPY_BYTES - got;
    }
    return DC_OK;
}

static enum dc_status open_copy(struct dc_dataset *dataset, struct dc_error *error)
{
    char *path = NULL;
    enum dc_status status =
        dc_stream_save(dc_temp_folder(dataset->input->options->tmpdir), dataset->input->stream,
                       dc_byte_buffer_view(&dataset->image), &path, &dataset->bytes, error);
    DC_THEN(status, open_path(dataset, path, error));
    if (path)
        (void)unlink(path);
    free(path);
    return status;
}

enum dc_status dc_dataset_open(const struct dc_open_input *input, struct dc_dataset *dataset,
                               struct dc_error *error)
{
    *dataset = (struct dc_dataset){.input = input, .root = -1};
    errno = 0;
    if (!input->stream)
        return dc_zarr_open(dataset, error);
    struct stat status;
    bool is_file = dc_stream_is_plain_file(input->stream) && stat(input->path, &status) == 0;
    if (!is_file || (uint64_t)status.st_size < IMAGE_BYTES) {
        DC_TRY(fill_image(dataset, error));
        const struct dc_byte_buffer *image = &dataset->image;
        if (image->size < IMAGE_BYTES && (SURVIVES_HDF5_IMAGES || image->bytes[0] == 'C'))
            return open_image(dataset, error);
    }
    if (!is_file)
        return open_copy(dataset, error);
    dataset->bytes = (uint64_t)status.st_size;
    return open_path(dataset, input->path, error);
}

void dc_dataset_close(struct dc_dataset *dataset)
{
    if (dataset->root >= 0)
        (void)nc_close(dataset->root);
    dc_zarr_close(dataset->zarr);
    free(dataset->image.bytes);
}
