/* Writes a small NetCDF file from a table, with none of the program's own writers. */
#ifndef DC_TESTS_CLI_NETCDF_FILE_H
#define DC_TESTS_CLI_NETCDF_FILE_H

#include <netcdf.h>

/* Attributes are lines of "name=text", or of "name:number" for an int. */
struct variable_text {
    const char *name;
    nc_type type;
    const char *dimension; /* as long as the first variable on it */
    const char *attributes;
    const char *values; /* separated by blanks */
};

/* `variables` is ended by zeros. `mode` is that of nc_create. */
void write_netcdf(const char *path, int mode, const char *attributes,
                  const struct variable_text *variables);

#endif
