/* The baseline for a folder: opens each per-drifter file and reads its times and positions. */
#include <netcdf.h>
#include <stdio.h>
#include <stdlib.h>

static int read_series(int file, const char *name, double *values)
{
    int variable = 0;
    int status = nc_inq_varid(file, name, &variable);
    return status == NC_NOERR ? nc_get_var_double(file, variable, values) : status;
}

static int read_fixes(int file, size_t *count)
{
    static const char *const names[] = {"time", "longitude", "latitude"};
    int dimension = 0;
    int status = nc_inq_dimid(file, "obs", &dimension);
    if (status == NC_NOERR)
        status = nc_inq_dimlen(file, dimension, count);
    if (status != NC_NOERR)
        return status;
    double *values = malloc((*count + 1) * sizeof *values);
    if (!values)
        return NC_ENOMEM;
    for (size_t i = 0; i < sizeof names / sizeof *names && status == NC_NOERR; i++)
        status = read_series(file, names[i], values);
    free(values);
    return status;
}

int main(int argc, char **argv)
{
    size_t total = 0;
    for (int i = 1; i < argc; i++) {
        int file = 0;
        size_t count = 0;
        int status = nc_open(argv[i], NC_NOWRITE, &file);
        if (status == NC_NOERR)
            status = read_fixes(file, &count);
        if (status == NC_NOERR)
            status = nc_close(file);
        if (status != NC_NOERR) {
            (void)fprintf(stderr, "%s: %s\n", argv[i], nc_strerror(status));
            return EXIT_FAILURE;
        }
        total += count;
    }
    printf("%zu fixes in %d files\n", total, argc - 1);
    return EXIT_SUCCESS;
}
